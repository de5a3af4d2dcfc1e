"""Data, covariance and gain as we read them, against MNE-Python's readers."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from peers.ours import Study

RECORDINGS = [
    "test-ave.fif.gz",
    "test_elekta-ave.fif",
    "level2_raw-ave.fif",
    "sample_audvis_trunc_raw_sss.fif",
    "somMDYO-18av.ds_raw.fif",
]


@pytest.mark.parametrize("name", RECORDINGS)
def test_recordings(data, name, tmp_path):
    # With a covariance, nothing is subtracted from the data.
    mne.make_ad_hoc_cov(mne.io.read_info(data / name)).save(tmp_path / "flat-cov.fif")
    unmarked = ["MEG 2443", "EEG 053"] if name == "test-ave.fif.gz" else []
    study = Study(
        recording=data / name, covariance=tmp_path / "flat-cov.fif", channels="all", keep=unmarked
    )
    is_evoked = "-ave" in name
    stored = (
        mne.read_evokeds(data / name, proj=False, allow_maxshield="yes")
        if is_evoked
        else [mne.io.read_raw(data / name)]
    )
    if "som" in name:  # an average, and then its plus-minus average
        stored = [stored[0].copy().crop(*stored[0].times[ends]) for ends in ([0, 312], [313, 625])]
    assert len(study.info["conditions"]) == len(stored)
    for index, theirs in enumerate(stored):
        good = mne.pick_types(theirs.info, meg=True, eeg=True, ref_meg=False)
        assert study.channels == [theirs.ch_names[pick] for pick in good]
        ours = study.call("condition", index)
        assert_allclose(ours["data"], theirs.get_data(good).ravel(), rtol=1e-6)
        assert ours["sampleRate"] == theirs.info["sfreq"]
        if is_evoked:
            assert (ours["name"], ours["nave"]) == (theirs.comment, theirs.nave)
            assert ours["firstTime"] == pytest.approx(theirs.times[0], abs=1e-6)


@pytest.mark.parametrize("name", ["sample_audvis-cov.fif", "test_erm-cov.fif"])
def test_covariance_gain_and_whitener(data, name):
    files = {"recording": data / "test-ave.fif.gz", "forward": data / "subject-fwd.fif"}
    study = Study(**files, covariance=data / name, exclude=["MEG 2443"], keepGain=True)
    ours = study.call("matrices")
    forward = mne.pick_channels_forward(
        mne.read_forward_solution(files["forward"]), study.channels, ordered=True
    )
    covariance = mne.pick_channels_cov(mne.read_cov(data / name), study.channels, ordered=True)
    assert_allclose(ours["covariance"], covariance.data.ravel(), rtol=1e-12)
    assert_allclose(study.gain(), forward["sol"]["data"], rtol=1e-6)
    assert_allclose(
        study.call("geometry")["positionsMm"], 1000 * forward["source_rr"].ravel(), atol=1e-3
    )

    # Whiteners agree up to a rotation, so the inner products of whitened fields are compared.
    info = mne.read_evokeds(files["recording"], 0).pick(study.channels).info
    fields = study.gain()[:, ::100]
    theirs = mne.cov.compute_whitener(covariance, info, pca=True)[0] @ fields
    white = ours["whitener"].reshape(-1, len(study.channels)) @ fields
    assert len(white) == len(theirs) == 302
    assert np.linalg.norm(white.T @ white - theirs.T @ theirs) < 1e-4 * np.linalg.norm(
        theirs.T @ theirs
    )
