"""CTF datasets against MNE-Python: a real one of averages, and others that are built from it."""

import shutil
import struct

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from peers.ours import run_json

REAL = "somMDYO-18av"
CHANNELS, RATE = 181, 1250
NAMES_AT = 1865  # in the real header, after its one filter
SENSORS_AT = NAMES_AT + 32 * CHANNELS
SETUP = {
    "averages": (776, ">h"),
    "length": (1288, ">i"),
    "channels": (1292, ">h"),
    "rate": (1296, ">d"),
    "trials": (1312, ">h"),
    "pretrigger": (1316, ">i"),
    "description": (1836, ">i"),
}


def open_dataset(ours, folder):
    return ours.open(folder / f"{folder.stem}.res4").info


def change_header(folder, **values):
    path = folder / "run.res4"
    header = bytearray(path.read_bytes())
    for name, value in values.items():
        at, form = SETUP[name]
        struct.pack_into(form, header, at, value)
    path.write_bytes(header)


def change_sensor(folder, row, name, kind):
    path = folder / "run.res4"
    header = bytearray(path.read_bytes())
    struct.pack_into("32s", header, NAMES_AT + 32 * row, name.encode())
    struct.pack_into(">h", header, SENSORS_AT + 1328 * row, kind)
    struct.pack_into(">3d", header, SENSORS_AT + 1328 * row + 48, 1, 2, 11)  # cm
    # Its records of weights go to another channel, as MNE-Python needs them to name one.
    old = path.read_bytes()[NAMES_AT + 32 * row :].split(b"\0")[0]
    weights_at = SENSORS_AT + 1328 * CHANNELS + 2
    records = [header[at : at + 1992] for at in range(weights_at, len(header), 1992)]
    kept = [record for record in records if not record.startswith(old + b"\0")]
    path.write_bytes(header[: weights_at - 2] + struct.pack(">h", len(kept)) + b"".join(kept))


def write_samples(folder, stored, trials_in_part):
    for part, first in enumerate(range(0, len(stored), trials_in_part)):
        name = f"run.{part}_meg4" if part else "run.meg4"
        trials = stored[first : first + trials_in_part].astype(">i4")
        (folder / name).write_bytes(b"MEG41CP\0" + trials.tobytes())


def write_lists(path, what, lists):
    kind = "MARKERS" if what == "SAMPLES" else "CLASSES"
    text = f"PATH OF DATASET:\n/data/run.ds\n\n\nNUMBER OF {kind}:\n{len(lists)}\n\n\n"
    for name, rows in lists.items():
        text += f"CLASSGROUPID:\n3\nNAME:\n{name}\nCOMMENT:\n\nCOLOR:\nred\n"
        text += f"NUMBER OF {what}:\n{len(rows)}\nLIST OF {what}:\nTRIAL NUMBER\n"
        text += "".join(
            "\t\t".join(f"{x:+20}" for x in np.array(row, object, ndmin=1)) + "\n" for row in rows
        )
        text += "\n\n"
    path.write_text(text)


def build(data, tmp_path, trials=5, length=500, trials_in_part=2, **setup):
    folder = tmp_path / "run.ds"
    folder.mkdir()
    for suffix in (".res4", ".hc"):
        shutil.copyfile(data / f"{REAL}.ds" / f"{REAL}{suffix}", folder / f"run{suffix}")
    change_header(folder, **{"averages": 0, "pretrigger": 0, **setup}, trials=trials, length=length)
    stored = np.random.default_rng(0).integers(-(2**23), 2**23, (trials, CHANNELS, length))
    stored[:, 0] = 0  # the trigger
    write_samples(folder, stored, trials_in_part)
    return folder, stored


def studied(ours, path):
    info = ours.call("open", {"recording": path, "keepGain": True})
    return info, ours.call("matrices")["gain"], [ours.call("condition", c)["data"] for c in (0, 1)]


def test_averages_equal_their_fif_copy(ours, data):
    info, gain, averages = studied(ours, data / f"{REAL}.ds" / f"{REAL}.res4")
    copy, copy_gain, copy_averages = studied(ours, data / f"{REAL}.ds_raw.fif")
    assert [c["name"] for c in info["channels"]] == [c["name"] for c in copy["channels"]]
    assert info["dropped"] == copy["dropped"]
    # The gain depends on every coil's type, place and axes, on the weights and on the fiducials.
    assert_allclose(gain, copy_gain, atol=1e-4 * np.abs(gain).max())
    # Offsets of up to 0.6 nT leave 0.1 fT of single precision.
    assert_allclose(averages, copy_averages, atol=1.5e-16)
    assert [(c["name"], c["nave"], c["isPlusMinus"]) for c in info["conditions"]] == [
        ("Average", 302, False),
        ("PlusMinus", 302, True),
    ]
    assert [c["firstTime"] for c in info["conditions"]] == pytest.approx([-62 / RATE] * 2)

    expected = ours.call("localize", 0, {"sources": 1, "tmin": 0.03, "tmax": 0.05})["sources"]
    window = ["--sources", 1, "--tmin", 0.03, "--tmax", 0.05]
    found = run_json("localize", "--evoked", data / f"{REAL}.ds", *window)["results"][0]["sources"]
    assert len(found) > 0
    assert [source["index"] for source in found] == [source["index"] for source in expected]


def test_classes_name_averages_and_leave_out_deviations(ours, data, tmp_path):
    folder, _ = build(data, tmp_path, trials=4, averages=30, pretrigger=100)
    classes = {"Average": [0, 2], "left": [0], "StdDev": [1], "PlusMinus": [3]}
    write_lists(folder / "ClassFile.cls", "TRIALS", classes)
    conditions = open_dataset(ours, folder)["conditions"]
    assert [c["name"] for c in conditions] == ["Average/left", "Average", "PlusMinus"]


def test_continuous_in_parts(ours, data, tmp_path):
    folder, _ = build(data, tmp_path)
    markers = {"tone high": [(0, 0.1), (3, 0.2504)], "press": [(1, 0.0), (4, 0.3992)]}
    write_lists(folder / "MarkerFile.mrk", "SAMPLES", markers)
    write_lists(folder / "ClassFile.cls", "TRIALS", {"BAD": [2]})
    (folder / "bad.segments").write_text("1\t0.04\t0.08\n4\t0.2\t0.24\n")
    (folder / "BadChannels").write_text("MLC11\nMRT22\n")
    theirs = mne.io.read_raw_ctf(folder)
    info = open_dataset(ours, folder)

    assert (info["kind"], info["samples"], info["sampleRate"]) == ("continuous", 2500, RATE)
    assert [c["name"] for c in info["channels"]] == theirs.ch_names
    kinds = {"stim": "trigger", "ref_meg": "reference", "mag": "mag"}
    assert [c["type"] for c in info["channels"]] == [kinds[k] for k in theirs.get_channel_types()]
    assert [c["name"] for c in info["channels"] if c["isBad"]] == theirs.info["bads"]
    meg = mne.pick_types(theirs.info, meg=True, ref_meg=False, exclude=[])
    places = [theirs.info["chs"][c]["loc"][:3] for c in meg]
    places = 1000 * mne.transforms.apply_trans(theirs.info["dev_head_t"], places)
    assert_allclose([info["channels"][c]["positionMm"] for c in meg], places, atol=0.01)
    fiducials = [1000 * p["r"] for p in sorted(theirs.info["dig"], key=lambda p: p["ident"])]
    assert_allclose(np.reshape(info["fiducialsMm"], (3, 3)), fiducials, atol=0.01)

    for first, end in [(0, 2500), (999, 1001), (1730, 2100), (3, 4)]:
        assert_allclose(ours.samples(first, end - first), theirs.get_data(None, first, end), 1e-6)
    events, codes = mne.events_from_annotations(theirs)
    assert [(e["sample"], codes[e["name"]]) for e in ours.call("events")] == [
        (sample, code) for sample, _, code in events
    ]
    # MNE-Python ignores a segment's trial, and classes.
    assert info["badSpans"] == [[50, 100], [1000, 1500], [1750, 1800]]


def test_one_long_trial_that_was_stopped_early(ours, data, tmp_path):
    folder, stored = build(data, tmp_path, trials=1, length=25_000)  # over one window of 16 MB
    change_sensor(folder, 180, "SCLK01-177", 17)
    stored[0, 180] = np.arange(1, 25_001)
    stored[0, :, 24_000:] = 0
    write_samples(folder, stored, 1)
    theirs = mne.io.read_raw_ctf(folder)
    assert open_dataset(ours, folder)["samples"] == theirs.n_times == 24_000
    assert_allclose(ours.samples(23_000, 1000), theirs.get_data(start=23_000), rtol=1e-6)


@pytest.mark.parametrize("has_file", [False, True])
def test_electrodes(ours, data, tmp_path, has_file):
    folder, _ = build(data, tmp_path, trials=1)
    change_sensor(folder, 180, "EEG001", 9)
    if has_file:
        (folder / "run.eeg").write_text("1\tEEG001\t5.5\t-3.0\t9.0\n2\tnasion\t9.3\t0\t0\n")
    theirs = mne.io.read_raw_ctf(folder).info["chs"][180]
    channel = open_dataset(ours, folder)["channels"][180]
    assert channel["type"] == "eeg"
    assert_allclose(channel["positionMm"], 1000 * theirs["loc"][:3], atol=0.01)


def test_trials_cut_around_a_trigger(ours, data, tmp_path):
    folder, _ = build(data, tmp_path, pretrigger=100)
    markers = {"early": [(0, -0.04)], "tone": [(0, 0.0), (2, 0.0), (3, 0.0)]}
    write_lists(folder / "MarkerFile.mrk", "SAMPLES", markers)
    write_lists(folder / "ClassFile.cls", "TRIALS", {"BAD": [2], "odd": [1]})
    info = open_dataset(ours, folder)
    assert info["kind"] == "epochs"
    assert {e["name"]: e["count"] for e in info["events"]} == {"tone": 3, "odd": 1, "Trial": 1}

    run_json("average", folder, "--events", "tone", "--reject", "none", "--out", tmp_path / "out")
    (evoked,) = mne.read_evokeds(next((tmp_path / "out").glob("*ave.fif")), proj=False)
    assert (evoked.nave, evoked.first) == (2, -100)


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])


FAULTS = {
    "header cut in its setup": (lambda f: cut(f / "run.res4", 1000), "truncated"),
    "header cut in its weights": (lambda f: cut(f / "run.res4", -1), "truncated"),
    "samples cut": (lambda f: cut(f / "run.1_meg4", -4), r"run\.1_meg4 .* truncated"),
    "no samples": (lambda f: (f / "run.meg4").unlink(), r"needs run\.meg4"),
    "no middle part": (lambda f: (f / "run.1_meg4").unlink(), r"needs run\.1_meg4"),
    "no last part": (lambda f: (f / "run.2_meg4").unlink(), r"needs run\.2_meg4"),
    "channels": (lambda f: change_header(f, channels=2000), "2000 channels, and the limit"),
    "samples": (lambda f: change_header(f, length=2**31 - 1), "samples, and the limit"),
    "length": (lambda f: change_header(f, length=-1), "damaged"),
    "rate": (lambda f: change_header(f, rate=np.nan), "sample rate"),
    "description": (lambda f: change_header(f, description=-1), "truncated"),
    "markers cut": (lambda f: cut(f / "MarkerFile.mrk", -47), r"MarkerFile\.mrk"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_refusals(ours, data, tmp_path, fault):
    folder, _ = build(data, tmp_path, length=20)
    write_lists(folder / "MarkerFile.mrk", "SAMPLES", {"tone": [(0, 0.0), (1, 0.0)]})
    spoil, message = FAULTS[fault]
    spoil(folder)
    with pytest.raises(RuntimeError, match=message):
        open_dataset(ours, folder)


def test_missing_head_coils_are_named(ours, data, tmp_path):
    folder, _ = build(data, tmp_path, length=20)
    (folder / "run.hc").unlink()
    messages = {d["code"]: d["message"] for d in open_dataset(ours, folder)["diagnostics"]}
    assert "run.hc is missing" in messages["head-coils-missing"]


def test_samples_alone_ask_for_the_folder(ours, data, tmp_path):
    shutil.copyfile(data / f"{REAL}.ds" / f"{REAL}.meg4", tmp_path / "run.meg4")
    with pytest.raises(RuntimeError, match=r"\.ds folder"):
        ours.open(tmp_path / "run.meg4")
