"""Write small inputs for the fuzzers to start from. Usage: write_seeds.py folder format..."""

import os
import struct
import sys
import tempfile
from pathlib import Path

import mne
import numpy as np
from fif_seeds import write_fif
from scipy.io import loadmat, savemat

from peers.forms import Signal, brainvision_files, edf_file, foreign_files

MARKER = b"\n--8<--\n"  # as in fuzz_reader.cpp
random = np.random.default_rng(0)

# Each function yields seeds, as {name: bytes} with the file to open first.


def each_alone(files):
    return ({name: contents} for name, contents in files.items())


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def small_raw():
    info = mne.create_info(["Fz", "Cz", "O1", "EOG"], 10, ["eeg", "eeg", "eeg", "eog"])
    raw = mne.io.RawArray(1e-5 * random.normal(size=(4, 30)), info)
    raw.set_montage(mne.channels.make_standard_montage("biosemi64"))
    notes = mne.Annotations([0.5, 1, 1.5, 2], [0, 0.3, 0, 0], ["a", "BAD_x", "boundary", "b"])
    return raw.set_annotations(notes)


def fif(scratch):
    write_fif(scratch)
    yield from each_alone(files_in(scratch))


def edf(scratch):
    small_raw().export(scratch / "exported.edf")
    yield files_in(scratch)
    rates = {"Fz": 8, "Cz": 8, "Cz ": 8, "ECG": 20, "Resp": 3, "Status": 4, "Trigger": 16}
    signals = [
        Signal(label, random.integers(-99, 99, (3, count)), filters="HP:0.1Hz LP:3Hz")
        for label, count in rates.items()
    ]
    lists = [b"+0.5\x14\x14\0+1\x152\x14bad\x14", b"+1.5\x14\x14a@@Fz\x14", b"+9\x14\x14\xe9\x14"]
    yield {"gaps.edf": edf_file(signals, lists, "EDF+D")}
    yield {"open.bdf": edf_file(signals, variant="24BIT", records=-1, width=3)}


def brainvision(_):
    stored = random.integers(0, 99, (4, 12))
    channels = ["Fz,,0.5,µV", "a\\1b,Cz,,mV", "GSR,,1,uS", "Trigger"]
    markers = [
        *("New Segment,,1,1,0", "Time 0,,3,1,0", "Stimulus,S  1,3,1,0"),
        *("New Segment,,7,1,0", "Time 0,,9,1,0", "Bad Interval,,4,2,0"),
    ]
    common = "DataType=TIMEDOMAIN\nDataPoints=12\nSegmentDataPoints=6"
    more = (
        "[Coordinates]\nCh1=1,45,90\nCh2=90,-45,0\n"
        "[Comment]\n#  Low Cutoff [s]  High Cutoff [Hz]\n1  10  70"
    )
    for form in ("INT_16", "UINT_16", "INT_32", "IEEE_FLOAT_32", ".", ","):
        for order in ("MULTIPLEXED", "VECTORIZED"):
            yield brainvision_files(stored / 2, channels, markers, form, order, common, more)


def cut_resources(whole, samples):
    """A .res4 with a few channels of each kind, and their count."""
    (count,) = struct.unpack_from(">h", whole, 1292)
    at = 1844 + struct.unpack_from(">i", whole, 1836)[0]  # past the run's description
    (filters,) = struct.unpack_from(">h", whole, at)
    at += 2
    for _ in range(filters):
        at += 18 + 8 * struct.unpack_from(">h", whole, at + 16)[0]
    head = bytearray(whole[:at])

    def table(first, size, rows):
        return [whole[first + size * row : first + size * (row + 1)] for row in range(rows)]

    names, sensors = table(at, 32, count), table(at + 32 * count, 1328, count)
    at += (32 + 1328) * count
    kinds = [sensor[:2] for sensor in sensors]
    kept = [row for row, kind in enumerate(kinds) if kinds[:row].count(kind) < 1]
    kept_names = [names[row].split(b"\0")[0] for row in kept]
    reference = names[kinds.index(b"\0\0")][:31]
    weights = [
        row[:40] + b"\0\1" + reference + row[73:]
        for row in table(at + 2, 1992, struct.unpack_from(">h", whole, at)[0])
        if row[:32].split(b"\0")[0] in kept_names and row[32:36] == b"G3BR"
    ]
    struct.pack_into(">ih", head, 1288, samples, len(kept))
    parts = [head, *(names[row] for row in kept), *(sensors[row] for row in kept)]
    return b"".join([*parts, struct.pack(">h", len(weights)), *weights]), len(kept)


def ctf(_):
    if "QUBO_MEG_DATA" not in os.environ:
        sys.exit("CTF's seeds are cut from a real recording. Set QUBO_MEG_DATA to its folder.")
    stem, samples, trials = "somMDYO-18av", 5, 2
    files = files_in(Path(os.environ["QUBO_MEG_DATA"]) / f"{stem}.ds")
    resources, channels = cut_resources(files.pop(f"{stem}.res4"), samples)
    stream, trial = files.pop(f"{stem}.meg4"), 4 * channels * samples
    files["bad.segments"] = b"1 0.0 0.002\n"
    files["MarkerFile.mrk"] = (
        b"PATH OF DATASET:\na.ds\n\n\nNUMBER OF MARKERS:\n1\n\n\nCLASSGROUPID:\n3\nNAME:\nTr1\n"
        b"COMMENT:\n\nCOLOR:\nblue\nEDITABLE:\nYes\nCLASSID:\n1\nNUMBER OF SAMPLES:\n1\n"
        b"LIST OF SAMPLES:\nTRIAL NUMBER\t\tTIME FROM SYNC POINT (in seconds)\n  +1\t\t+0.001\n\n\n"
    )
    header = {f"{stem}.res4": resources}
    yield {**header, **files, f"{stem}.meg4": stream[: 8 + trials * trial]}
    yield {
        **header,
        **files,
        **{f"{stem}.{end}": stream[: 8 + trial] for end in ("meg4", "1_meg4")},
    }


def eeglab(scratch):
    raw = small_raw()
    raw.export(scratch / "raw.set")
    mne.make_fixed_length_epochs(raw, 0.5, preload=True).export(scratch / "epochs.set")
    for name in ("raw", "epochs"):
        fields = loadmat(scratch / f"{name}.set", appendmat=False)
        fields = {key: value for key, value in fields.items() if not key.startswith("__")}
        samples = fields["data"].astype("<f4").tobytes("F")
        apart = {"EEG": {**fields, "data": "a.fdt"}}
        for is_packed in (False, True):
            for contents, beside in ((fields, {}), (apart, {"a.fdt": samples})):
                savemat(scratch / "a.set", contents, appendmat=False, do_compression=is_packed)
                yield {"a.set": (scratch / "a.set").read_bytes(), **beside}


def positions(_):
    rows = [
        *(("Nz", 0, 95, 0), ("LPA", -80, 0, 0), ("RPA", 80, 0, 0), ("Cz", 0, 0, 130)),
        *(("Fz", 0, 60, 110), ("C3", -65, 0, 100), ("C4", 65, 0, 100), ("Oz", 0, -95, 45)),
    ]

    def table(line):
        return "".join(line.format(*row, n=n) for n, row in enumerate(rows, 1))

    electrode = "<Electrode><Name>{0}</Name><Theta>{1}</Theta><Phi>{2}</Phi><Radius>1</Radius>"
    texts = {
        "a.sfp": table("{} {} {} {}\n"),
        "a.locs": table("{n}\t{1}\t0.{3}\t{0}\n"),
        "a_electrodes.tsv": "name\tx\ty\tz\n" + table("{}\t{}\t{}\t{}\n") + "EOG\tn/a\tn/a\tn/a\n",
        "a.csv": "\ufefflabel;x;y;z\r\n" + table('"{}";{},5;{};{}\r\n'),
        "a.elc": "# ASA electrode file\nUnitPosition mm\nNumberPositions= 8\nPositions\n"
        + table("{1} {2} {3}\n")
        + "Labels\n"
        + table("{}\n"),
        "a.bvef": '<?xml version="1.0"?>\n<Electrodes>\n'
        + table(electrode + "<Number>{n}</Number></Electrode>\n")
        + "</Electrodes>",
    }
    yield from each_alone({name: text.encode() for name, text in texts.items()})
    yield {"wide.csv": texts["a.csv"].encode("utf-16-le")}


def foreign(_):
    yield from each_alone(foreign_files())
    yield {"a.dip": b"# begin end X (mm) Qx(nAm)\n1 2 3 4\n"}
    yield {"a.json": b' {"a": 1}'}
    yield {"a.md": b"## A heading\n"}
    yield {"a.zip": b"PK\3\4"}
    yield {"a-lh.stc": struct.pack(">2f3If", 0, 1, 1, 7, 1, 0.5)}


mne.set_log_level("error")
writers = {f.__name__: f for f in (fif, edf, brainvision, ctf, eeglab, positions, foreign)}
for target in sys.argv[2:]:
    corpus = Path(sys.argv[1]) / target
    corpus.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for number, seed in enumerate(writers[target](Path(scratch))):
            joined = MARKER.join(name.encode() + b"\n" + part for name, part in seed.items())
            (corpus / f"seed-{number}").write_bytes(joined)
