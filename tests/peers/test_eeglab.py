"""EEGLAB datasets against MNE-Python: real ones, its exports, and what SciPy saves."""

import shutil
import struct
import zlib
from collections import Counter

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import loadmat, savemat
from scipy.linalg import orthogonal_procrustes

NAMES = ["Fp1", "Fp2", "F7", "Fz", "F8", "T7", "C3", "Cz", "C4", "T8", "P7", "Pz", "P8", "O1", "O2"]
SAMPLES = 400


def open_set(ours, path):
    return ours.open(path).info


def assert_similar(found, expected):
    """But for a scale, a shift and the tilt that levels the fiducials."""
    a, b = (np.array(points) - np.mean(points, axis=0) for points in (found, expected))
    a, b = a / np.linalg.norm(a), b / np.linalg.norm(b)
    turn, _ = orthogonal_procrustes(b, a)
    assert_allclose(a, b @ turn, atol=1e-5)
    assert np.diag(turn).min() > 0.9


def assert_as_mne_reads(ours, path, theirs, has_positions=True):
    info = open_set(ours, path)
    assert [c["name"] for c in info["channels"]] == theirs.ch_names
    assert info["sampleRate"] == theirs.info["sfreq"]
    is_raw = isinstance(theirs, mne.io.BaseRaw)
    assert info["kind"] == ("continuous" if is_raw else "epochs")
    expected = theirs.get_data() if is_raw else np.hstack(theirs.get_data())
    assert_allclose(ours.samples(), expected, rtol=1e-6)
    if is_raw:
        events, codes = mne.events_from_annotations(theirs, regexp="(?i)^(?!bad|edge|boundary)")
        found = [(e["sample"], codes[e["name"]]) for e in ours.call("events")]
        assert found == [(sample, code) for sample, _, code in events]
    places = np.array([channel["loc"][:3] for channel in theirs.info["chs"]])
    eeg = [c for c, channel in enumerate(info["channels"]) if channel["type"] == "eeg"]
    assert np.isfinite(places[eeg]).all() == has_positions
    if has_positions:
        assert_similar([info["channels"][c]["positionMm"] for c in eeg], places[eeg])
    return info


def example_raw():
    values = 1e-5 * np.random.default_rng(0).standard_normal((len(NAMES), SAMPLES))
    raw = mne.io.RawArray(values, mne.create_info(NAMES, 100, "eeg"))
    return raw.set_montage("easycap-M1")


def records(**columns):
    made = np.empty(len(next(iter(columns.values()))), [(name, object) for name in columns])
    for name, values in columns.items():
        for index, value in enumerate(values):
            made[name][index] = value
    return made


def example_places():
    return 1000 * np.array([channel["loc"][:3] for channel in example_raw().info["chs"]]).T


def dataset(**changes):
    right, nose, up = example_places()
    return {
        "nbchan": float(len(NAMES)),
        "pnts": float(SAMPLES),
        "trials": 1.0,
        "srate": 100.0,
        "xmin": 0.0,
        "data": (1e6 * example_raw().get_data()).astype("f4"),
        "chanlocs": records(labels=NAMES, X=nose, Y=-right, Z=up),
        "event": records(type=["Ton höher", "音", "S  1"], latency=[1.0, 20.6, 400.0]),
        "etc": {"nested": {"deeper": np.array([1j, "x"], object)}},
    } | changes


def save(tmp_path, **changes):
    savemat(tmp_path / "a.set", {"EEG": dataset(**changes)})
    return tmp_path / "a.set"


def test_real_continuous(ours, data):
    path = data / "eeglab" / "eeglab_data.set"
    info = assert_as_mne_reads(ours, path, mne.io.read_raw_eeglab(path))
    assert [c["name"] for c in info["channels"] if c["type"] == "eog"] == ["EOG1", "EOG2"]
    assert {e["name"]: e["count"] for e in info["events"]} == {"square": 80, "rt": 74}


def test_real_fiducials(ours, data):
    path = data / "eeglab" / "test_raw_chanloc_fids.set"
    info = assert_as_mne_reads(ours, path, mne.io.read_raw_eeglab(path))
    # MNE-Python neither turns nor scales the fiducials with the electrodes.
    eeg = loadmat(path, simplify_cells=True)["EEG"]
    nasion, left, right = eeg["chaninfo"]["nodatchans"]
    stored = [[-p["Y"], p["X"], p["Z"]] for p in [left, nasion, right, *eeg["chanlocs"]]]
    found = [*np.reshape(info["fiducialsMm"], (3, 3)), *(c["positionMm"] for c in info["channels"])]
    assert_similar(found, stored)


def test_real_epochs(ours, data):
    path = data / "eeglab" / "test_epochs_onefile.set"
    theirs = mne.io.read_epochs_eeglab(path)
    info = assert_as_mne_reads(ours, path, theirs, has_positions=False)
    # MNE-Python joins the names of all events in an epoch. Ours is the one at time zero.
    names = [
        np.atleast_1d(epoch["eventtype"])[list(np.atleast_1d(epoch["eventlatency"])).index(0)]
        for epoch in loadmat(path, simplify_cells=True)["EEG"]["epoch"]
    ]
    assert {e["name"]: e["count"] for e in info["events"]} == Counter(names)


def test_exported_raw(ours, tmp_path):
    raw = example_raw()
    names = ["go", "BAD_blink", "BAD boundary", "EDGE boundary", "stop"]
    raw.set_annotations(mne.Annotations([0.5, 1, 2, 2, 3.21], [0, 0.25, 0, 0, 0], names))
    raw.export(tmp_path / "a.set")
    info = assert_as_mne_reads(ours, tmp_path / "a.set", mne.io.read_raw_eeglab(tmp_path / "a.set"))
    assert (info["badSpans"], list(info["breaks"])) == ([[100, 125]], [200])


def test_exported_epochs(ours, tmp_path):
    events = np.array([[50, 0, 1], [150, 0, 2], [250, 0, 1]])
    epochs = mne.Epochs(example_raw(), events, {"a": 1, "b": 2}, -0.2, 0.5, preload=True)
    epochs.export(tmp_path / "a.set")
    theirs = mne.io.read_epochs_eeglab(tmp_path / "a.set")
    info = assert_as_mne_reads(ours, tmp_path / "a.set", theirs)
    assert {e["name"]: e["count"] for e in info["events"]} == {"a": 2, "b": 1}
    made = ours.call("average", {"events": ["a"], "reject": "none", "highpass": 0, "lowpass": 0})
    (tmp_path / "a-ave.fif").write_bytes(made["evoked"].tobytes())
    (evoked,) = mne.read_evokeds(tmp_path / "a-ave.fif", proj=False)
    assert_allclose(evoked.times, theirs.times, atol=1e-6)
    assert_allclose(evoked.data, theirs["a"].average().data, atol=1e-10)


@pytest.mark.parametrize("is_compressed", [False, True])
@pytest.mark.parametrize("is_wrapped", [False, True])
@pytest.mark.parametrize("is_inside", [False, True])
def test_saved_forms(ours, tmp_path, is_compressed, is_wrapped, is_inside):
    eeg = dataset()
    if not is_inside:
        eeg["data"].T.tofile(tmp_path / "samples.fdt")
        eeg["data"] = "samples.fdt"
    path = tmp_path / "a.set"
    savemat(path, {"EEG": eeg} if is_wrapped else eeg, do_compression=is_compressed)
    assert_as_mne_reads(ours, path, mne.io.read_raw_eeglab(path))


@pytest.mark.parametrize("kind", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f8"])
def test_storage_types(ours, tmp_path, kind):
    values = np.random.default_rng(1).integers(-100, 100, (len(NAMES), SAMPLES)).astype(kind)
    open_set(ours, save(tmp_path, data=values))
    assert_allclose(ours.samples(), 1e-6 * values, rtol=1e-6)


def element(kind, contents):
    if 0 < len(contents) <= 4:
        return struct.pack(">HH4s", len(contents), kind, contents)
    return struct.pack(">II", kind, len(contents)) + contents + bytes(-len(contents) % 8)


def big_endian(value, name=""):
    if isinstance(value, dict):
        kind, shape = 2, (1, 1)
        contents = element(5, struct.pack(">i", 16))
        contents += element(1, b"".join(key.encode().ljust(16, b"\0") for key in value))
        contents += b"".join(big_endian(field) for field in value.values())
    elif isinstance(value, str):
        kind, shape, contents = 4, (1, len(value)), element(4, value.encode("utf-16-be"))
    else:  # doubles, which MATLAB stores in a smaller type where they fit
        value = np.atleast_2d(value)
        kind, shape, contents = 6, value.shape, element(3, value.astype(">i2").tobytes("F"))
    head = element(6, struct.pack(">II", kind, 0)) + element(5, struct.pack(">2i", *shape))
    return element(14, head + element(1, name.encode()) + contents)


BIG_ENDIAN_HEADER = b"MATLAB 5.0 MAT-file".ljust(124) + b"\1\0MI"


def test_big_endian(ours, tmp_path):
    eeg = {"nbchan": 2, "pnts": 300, "trials": 1, "srate": 500, "xmin": 0}
    eeg |= {"data": np.arange(-300, 300).reshape(2, 300), "event": {"type": "Tön", "latency": 290}}
    (tmp_path / "a.set").write_bytes(BIG_ENDIAN_HEADER + big_endian(eeg, "EEG"))
    theirs = loadmat(tmp_path / "a.set", simplify_cells=True, uint16_codec="utf-16-be")["EEG"]
    info = open_set(ours, tmp_path / "a.set")
    assert_allclose(ours.samples(), 1e-6 * theirs["data"], rtol=1e-6)
    assert ours.call("events") == [{"sample": 289, "name": theirs["event"]["type"]}]
    assert [c["name"] for c in info["channels"]] == ["EEG 000", "EEG 001"]
    assert "channels-unnamed" in [d["code"] for d in info["diagnostics"]]


def test_boundaries_and_numbered_events(ours, tmp_path):
    types = ["boundary", 7.0, "boundary", -99.0, 8.0]
    event = records(type=types, latency=[0.5, 11.0, 100.5, 201.5, 401.0], duration=[50.0] * 5)
    info = open_set(ours, save(tmp_path, event=event))
    assert (list(info["breaks"]), info["badSpans"]) == ([100, 201], [])
    assert ours.call("events") == [{"sample": 10, "name": "7"}]


@pytest.mark.parametrize("form", ["+X", "-X", "+Y", "-Y", "polar"])
def test_nose_directions(ours, tmp_path, form):
    right, nose, up = places = example_places()
    if form == "polar":
        tilt = np.arctan2(np.hypot(right, nose), up)
        columns = {"theta": np.degrees(np.arctan2(right, nose)), "radius": tilt / np.pi}
        places = places / np.linalg.norm(places, axis=0)
    else:
        axes = {"+X": (nose, -right), "-X": (-nose, right), "+Y": (right, nose)}
        x, y = axes.get(form, (-right, -nose))
        columns = {"X": x, "Y": y, "Z": up}
    chaninfo = {"nosedir": "+X" if form == "polar" else form}
    path = save(tmp_path, chanlocs=records(labels=NAMES, **columns), chaninfo=chaninfo)
    info = open_set(ours, path)
    assert_similar([c["positionMm"] for c in info["channels"]], places.T)
    assert "electrodes-turned" not in [d["code"] for d in info["diagnostics"]]


def test_fiducials_among_the_channels(ours, tmp_path):
    places = np.hstack(
        [np.transpose([[-80, 0, -30], [0, 95, -25], [80, 0, -30]]), example_places()]
    )
    right, nose, up = places
    chanlocs = records(labels=["LPA", "Nz", "RPA", *NAMES], X=nose, Y=-right, Z=up)
    info = open_set(ours, save(tmp_path, chanlocs=chanlocs))
    assert [c["name"] for c in info["channels"]] == NAMES
    found = [*np.reshape(info["fiducialsMm"], (3, 3)), *(c["positionMm"] for c in info["channels"])]
    assert_similar(found, places.T)


def test_channel_types(ours, tmp_path):
    labels = ["left", "HEOG", "chest", "arm", "Status", "Cz", "Cz", *NAMES[:7], "O2"]
    types = ["EOG", "EEG", "ecg", "EMG", "", *[np.empty(0)] * 10]
    channels = open_set(ours, save(tmp_path, chanlocs=records(labels=labels, type=types)))[
        "channels"
    ]
    assert [c["type"] for c in channels[:6]] == ["eog", "eog", "ecg", "other", "trigger", "eeg"]
    assert [c["name"] for c in channels[5:7]] == ["Cz-0", "Cz-1"]


def test_rank_lost_to_ica(ours, data, tmp_path):
    eeg = loadmat(data / "eeglab" / "eeglab_data.set")["EEG"][0, 0]
    eeg = {name: eeg[name] for name in eeg.dtype.names}
    values = np.fromfile(data / "eeglab" / "eeglab_data.fdt", "<f4").reshape(-1, 32).T
    mixing = np.linalg.qr(np.random.default_rng(2).standard_normal((32, 32)))[0][:, :24]
    eeg |= {"data": (mixing @ mixing.T @ values).astype("f4"), "icaweights": mixing.T}
    savemat(tmp_path / "a.set", eeg)
    info = ours.call("open", {"recording": tmp_path / "a.set", "events": ["square"]})
    assert "ica-components" in [d["code"] for d in info["diagnostics"]]
    assert info["rank"]["eeg"] in (23, 24)  # the average reference may take one more


def test_renamed_pair(ours, data, tmp_path):
    for suffix in (".set", ".fdt"):
        shutil.copyfile(data / "eeglab" / f"test_raw_chanloc_fids{suffix}", tmp_path / f"b{suffix}")
    info = open_set(ours, tmp_path / "b.set")
    assert "companion-renamed" in [d["code"] for d in info["diagnostics"]]
    (tmp_path / "b.fdt").write_bytes((tmp_path / "b.fdt").read_bytes()[:-4])
    with pytest.raises(RuntimeError, match=r"b\.fdt .* truncated"):
        open_set(ours, tmp_path / "b.set")
    (tmp_path / "b.fdt").unlink()
    with pytest.raises(RuntimeError, match=r"needs test_raw_chanloc_fids\.fdt"):
        open_set(ours, tmp_path / "b.set")


def test_a_header_cannot_leave_its_folder(ours, tmp_path):
    dataset()["data"].T.tofile(tmp_path / "outside.fdt")
    (tmp_path / "inner").mkdir()
    for name in ["../outside.fdt", "..\\outside.fdt", str(tmp_path / "outside.fdt")]:
        with pytest.raises(RuntimeError, match=r"needs outside\.fdt"):
            open_set(ours, save(tmp_path / "inner", data=name))


@pytest.mark.parametrize("is_compressed", [False, True])
def test_truncation(ours, tmp_path, is_compressed):
    path = tmp_path / "a.set"
    savemat(path, dataset(), do_compression=is_compressed)
    whole = path.read_bytes()
    for size in [132, 1000, len(whole) // 2, len(whole) - 1]:
        path.write_bytes(whole[:size])
        with pytest.raises(RuntimeError, match="truncated"):
            open_set(ours, path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"nbchan": 5000}, "5000 channels, and the limit"),
        ({"pnts": 1e9, "trials": 3}, "samples, and the limit"),
        ({"pnts": SAMPLES + 1}, "damaged"),
        ({"pnts": -1}, "damaged"),
        ({"srate": np.nan}, "sample rate"),
        ({"data": np.ones((SAMPLES, len(NAMES)))}, "damaged"),
        ({"data": "a.dat"}, r"\.dat file"),
    ],
)
def test_refusals(ours, tmp_path, changes, message):
    with pytest.raises(RuntimeError, match=message):
        open_set(ours, save(tmp_path, **changes))


def test_a_changed_byte_in_compressed_samples(ours, tmp_path):
    savemat(tmp_path / "a.set", {"EEG": dataset()}, do_compression=True)
    contents = bytearray((tmp_path / "a.set").read_bytes())
    contents[len(contents) // 2] ^= 1
    (tmp_path / "a.set").write_bytes(contents)
    ours.refuses(tmp_path / "a.set", "damaged")


def test_a_small_file_cannot_fill_the_memory(ours, tmp_path):
    packed = zlib.compress(bytes(80_000_000))
    (tmp_path / "a.set").write_bytes(
        BIG_ENDIAN_HEADER + struct.pack(">II", 15, len(packed)) + packed
    )
    with pytest.raises(RuntimeError, match=r"unpacks to over 7\d MiB"):
        open_set(ours, tmp_path / "a.set")


def test_other_matlab_files(ours, tmp_path):
    savemat(tmp_path / "a.mat", {"data": {"trial": np.ones((2, 9)), "label": ["a", "b"]}})
    with pytest.raises(RuntimeError, match="FieldTrip"):
        open_set(ours, tmp_path / "a.mat")
