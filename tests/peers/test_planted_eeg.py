"""From continuous EEG without positions to a planted source, in each format."""

import mne
import numpy as np
import pytest

from peers.ours import run_json

# Under the left hand's area, in the head coordinates of the template, and tilted to the surface.
POSITION_MM = np.array([-38.0, 12.0, 92.0])
ORIENTATION = np.array([-0.5, 0.7, 0.5]) / np.linalg.norm([-0.5, 0.7, 0.5])
PEAK_AM = 80e-9
SECONDS = 120


@pytest.fixture(scope="module")
def planted(data):
    """A real background, whose own events are dropped, with a response once a second or so."""
    raw = mne.io.read_raw_eeglab(data / "eeglab" / "eeglab_data.set").crop(0, SECONDS, False)
    names = np.loadtxt(data / "eeglab" / "eeglab_chan32.locs", str, usecols=3).tolist()
    rows = [row for row, name in enumerate(names) if not name.startswith("EOG")]
    rate, samples = raw.info["sfreq"], raw.get_data(rows)
    bare = mne.create_info([names[row] for row in rows], rate, "eeg")

    info = bare.copy().set_montage("colin27_1005", match_case=False)
    dipole = mne.Dipole([0], [POSITION_MM / 1000], [1], [ORIENTATION], [100])
    forward, _ = mne.make_forward_dipole(dipole, mne.make_sphere_model("auto", "auto", info), info)
    onsets = np.arange(2, SECONDS - 2) + np.random.default_rng(0).uniform(0, 0.2, SECONDS - 4)
    onsets = np.round(onsets * rate) / rate
    course = np.exp(-0.5 * ((raw.times - onsets[:, None] - 0.1) / 0.02) ** 2).sum(axis=0)
    samples += PEAK_AM * forward["sol"]["data"] * course
    return mne.io.RawArray(samples, bare).set_annotations(mne.Annotations(onsets, 0, "touch"))


@pytest.mark.parametrize("name", ["eeg_raw.fif", "eeg.edf", "eeg.vhdr", "eeg.set"])
def test_a_planted_source_is_found_by_the_electrodes_names(planted, name, tmp_path):
    path = tmp_path / name
    if path.suffix == ".fif":
        planted.save(path)
    else:
        planted.export(path)
    report = run_json("localize", "--evoked", path, "--sources", 1)
    (source,) = report["results"][0]["sources"]
    assert np.linalg.norm(source["position_mm"] - POSITION_MM) < 20
    assert "electrodes-by-name" in [each["code"] for each in report["diagnostics"]]
