"""The header of a written average, as MNE-Python and our own reader get it back."""

import html

import mne
import numpy as np
import pytest

from peers.ours import Recording


@pytest.fixture(scope="module")
def bridge(data):
    return Recording(recording=data / "sample_audvis_5s_raw.fif")


def written(bridge, raw, folder):
    """The saved recording's header and the average's, by MNE-Python, and the covariance."""
    raw.set_annotations(mne.Annotations([0.2], 0, "töne: 音")).save(folder / "saved_raw.fif")
    before = bridge.call("openRecording", {"recording": folder / "saved_raw.fif"})
    options = {"events": ["töne: 音"], "epochFrom": -0.1, "epochTo": 0.1}
    made = bridge.call("average", options)
    (folder / "made-ave.fif").write_bytes(made["evoked"].tobytes())
    (folder / "made-cov.fif").write_bytes(made["covariance"].tobytes())

    after = bridge.call("openRecording", {"recording": folder / "made-ave.fif"})
    for key in ("name", "type", "positionMm"):
        assert [each[key] for each in after["channels"]] == [
            each[key] for each in before["channels"]
        ]
    assert after["fiducialsMm"] == before["fiducialsMm"]
    assert [condition["name"] for condition in after["conditions"]] == ["töne: 音"]

    (evoked,) = mne.read_evokeds(folder / "made-ave.fif", proj=False, allow_maxshield="yes")
    assert html.unescape(evoked.comment) == "töne: 音"
    saved = mne.io.read_raw_fif(folder / "saved_raw.fif", allow_maxshield="yes").info
    return saved, evoked.info, mne.read_cov(folder / "made-cov.fif")


def points_of(info, kind):
    return np.array([point["r"] for point in info["dig"] if point["kind"] == kind])


def test_channels_projectors_and_digitised_points(bridge, data, tmp_path):
    raw = mne.io.read_raw_fif(data / "sample_audvis_5s_raw.fif", preload=True)
    raw.info["chs"][raw.ch_names.index("EEG 001")]["kind"] = 402
    raw.info["chs"][raw.ch_names.index("EEG 002")]["kind"] = 502
    raw.info["chs"][raw.ch_names.index("EEG 003")]["coil_type"] = 5
    raw.info["chs"][raw.ch_names.index("EEG 004")].update(coil_type=6, unit=117)
    long = "A name: far too long for a record "
    raw.rename_channels({"MEG 0111": long + "1", "MEG 0121": long + "2", "EEG 010": "a:b"})
    raw.info["bads"] += [long + "2", "a:b"]
    saved, info, covariance = written(bridge, raw, tmp_path)

    assert info.ch_names == saved.ch_names
    assert info.get_channel_types() == saved.get_channel_types()
    for index in mne.pick_types(saved, meg=True, eeg=True, csd=True, exclude=[]):
        ours, theirs = info["chs"][index], saved["chs"][index]
        assert (ours["unit"], ours["coil_type"]) == (theirs["unit"], theirs["coil_type"])
        count = 12 if theirs["kind"] == 1 else 3
        np.testing.assert_array_equal(ours["loc"][:count], theirs["loc"][:count])
    np.testing.assert_array_equal(info["dev_head_t"]["trans"], saved["dev_head_t"]["trans"])
    for kind in (1, 4):
        np.testing.assert_array_equal(points_of(info, kind), points_of(saved, kind))
    assert len(points_of(info, 3)) == 56
    assert 0 < covariance["nfree"] < 31
    for holder in (info, covariance):
        assert set(holder["bads"]) == set(saved["bads"])
        for ours, theirs in zip(holder["projs"], saved["projs"], strict=True):
            assert (ours["desc"], ours["kind"]) == (theirs["desc"], theirs["kind"])
            assert ours["data"]["col_names"] == theirs["data"]["col_names"]
            np.testing.assert_array_equal(ours["data"]["data"], theirs["data"]["data"])


def test_names_beyond_ascii(bridge, tmp_path):
    names = ["Стимул один", "Стимул два", "Fpü", "Cz"]
    data = np.random.default_rng(0).normal(0, 1e-5, (4, 400))
    # MNE-Python can write such names only beside a record that holds something else.
    stand_ins = [f"{i:015d}{name}" for i, name in enumerate(names)]
    raw = mne.io.RawArray(data, mne.create_info(stand_ins, 200, "eeg"))
    saved, info, covariance = written(bridge, raw, tmp_path)
    assert info.ch_names == covariance.ch_names == saved.ch_names
    assert [html.unescape(name) for name in info.ch_names] == stand_ins


def test_ctf_compensation(bridge, data, tmp_path):
    raw = mne.io.read_raw_fif(data / "somMDYO-18av.ds_raw.fif")
    saved, info, _ = written(bridge, raw, tmp_path)
    assert info.get_channel_types() == saved.get_channel_types()
    assert mne._fiff.compensator.get_current_comp(info) == 3
    np.testing.assert_allclose(
        mne._fiff.compensator.make_compensator(info, 3, 1),
        mne._fiff.compensator.make_compensator(saved, 3, 1),
        atol=1e-6,
    )


def test_maxwell_rank_and_active_shielding(bridge, data, tmp_path):
    raw = mne.io.read_raw_fif(data / "sample_audvis_trunc_raw_sss.fif")
    with raw.info._unlock():
        raw.info["maxshield"] = True
    _, info, _ = written(bridge, raw, tmp_path)
    assert mne.rank._get_rank_sss(info) == 69
    assert info["maxshield"]
