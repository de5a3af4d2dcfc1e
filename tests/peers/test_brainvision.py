"""BrainVision files as we read them, against MNE-Python."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from opening import annotated_raw
from scipy.linalg import orthogonal_procrustes

from peers.forms import brainvision_files

pytestmark = pytest.mark.xdist_group("brainvision")

STORED = np.random.default_rng(0).integers(0, 3000, (4, 1500))
CHANNELS = ["Fz,,0.5,µV", "Süd\\1 links,Cz,0.001,mV", "Skin,,2,µS", "Pz,,"]
MARKERS = ["New Segment,,1,1,0", "Stimulus,S  1,11,1,0", "Comment,grün\\1 hell,1500,1,0"]


@pytest.fixture
def saved(tmp_path):
    def save(files, folder="given"):
        (tmp_path / folder).mkdir(exist_ok=True)
        for name, contents in files.items():
            (tmp_path / folder / name).write_bytes(contents)
        return tmp_path / folder / next(iter(files))

    return save


def plain(**options):
    return brainvision_files(STORED, CHANNELS, MARKERS, **options)


def edited(files, old, new):
    assert old.encode() in files["a.vhdr"]
    return {**files, "a.vhdr": files["a.vhdr"].replace(old.encode(), new.encode())}


@pytest.fixture
def reference(saved):
    return mne.io.read_raw(saved(plain(), "reference"))


@pytest.mark.parametrize(
    "stem", ["test", "test_old_layout_latin1_software_filter", "Analyzer_nV_Export"]
)
def test_real_files(ours, data, stem):
    path = data / "brainvision" / f"{stem}.vhdr"
    ours.open(path).agrees_with(mne.io.read_raw(path))
    assert ours.info["breaks"] == ([1] if "old" in stem else [])
    assert ("ends-early" in ours.codes) == ("Analyzer" in stem)


def test_coordinates(ours, data):
    """MNE-Python leaves the origin at the cap's centre. We move the cap onto the head, whole."""
    path = data / "brainvision" / "Analyzer_nV_Export.vhdr"
    theirs = np.array([1000 * channel["loc"][:3] for channel in mne.io.read_raw(path).info["chs"]])
    placed = np.array([channel["positionMm"] for channel in ours.open(path).info["channels"]])
    theirs, placed = theirs - theirs.mean(0), placed - placed.mean(0)
    turn, _ = orthogonal_procrustes(theirs, placed)
    scale = np.linalg.norm(placed) / np.linalg.norm(theirs)
    assert np.trace(turn) > 1 + 2 * np.cos(np.radians(25))
    assert scale == pytest.approx(1, abs=0.15)
    assert_allclose(placed, scale * theirs @ turn, atol=0.01)


def test_export_of_several_blocks(ours, tmp_path):
    annotated_raw(channels=64, seconds=20, rate=1000).export(tmp_path / "a.vhdr")
    ours.open(tmp_path / "a.vhdr").agrees_with(mne.io.read_raw(tmp_path / "a.vhdr"))
    assert ours.info["badSpans"] == [[2000, 2500]]


@pytest.mark.parametrize("order", ["MULTIPLEXED", "VECTORIZED"])
@pytest.mark.parametrize("form", ["INT_16", "UINT_16", "INT_32", "IEEE_FLOAT_32", ".", ","])
def test_layouts(ours, saved, form, order):
    """Where MNE-Python cannot read a layout, it gets the same numbers in another."""
    stored = {"UINT_16": 20 * STORED, "INT_16": STORED - 999, "INT_32": -999 * STORED}.get(
        form, STORED / 8 - 99
    )
    is_known = form != "UINT_16" and (order == "MULTIPLEXED" or form not in ".,")
    known = (form, order) if is_known else ("IEEE_FLOAT_32",)
    theirs = mne.io.read_raw(saved(brainvision_files(stored, CHANNELS, MARKERS, *known), "known"))
    ours.open(saved(brainvision_files(stored, CHANNELS, MARKERS, form, order))).agrees_with(theirs)
    assert ours.types == ["eeg", "eeg", "other", "eeg"]


def test_text_with_a_column_of_names(ours, saved, reference):
    files = edited(plain(form=".", order="VECTORIZED"), "SkipColumns=0", "SkipColumns=1")
    files["a.eeg"] = files["a.eeg"].rstrip().replace(b"\n", b"\nname\t")
    ours.open(saved(files)).agrees_with(reference)


def test_big_endian_with_an_offset(ours, saved, reference):
    files = edited(plain(), "INT_16", "INT_16\nUseBigEndianOrder=YES\nDataOffset=3")
    files["a.eeg"] = b"abc" + STORED.T.astype(">i2").tobytes()
    ours.open(saved(files)).agrees_with(reference)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_encodings(ours, saved, reference, encoding):
    ours.open(saved(plain(encoding=encoding))).agrees_with(reference)


def test_renamed_files(ours, saved, reference):
    renamed = {name.replace("a.", "sub-01.eeg."): part for name, part in plain().items()}
    ours.open(saved(renamed)).agrees_with(reference)
    assert "companion-renamed" in ours.codes


def test_segments_and_bad_intervals(ours, saved):
    markers = [*MARKERS, "Bad Interval,Userdefined,101,50,0", "New Segment,,701,1,0"]
    path = saved(brainvision_files(STORED, CHANNELS, markers))
    ours.open(path).agrees_with(mne.io.read_raw(path))
    assert (ours.info["badSpans"], ours.info["breaks"]) == ([[100, 150]], [700])


def test_segmented_and_averaged_exports(ours, saved):
    markers = [
        f"{marker},{500 * epoch + place},1,0"
        for epoch, name in enumerate(["S  1", "S  2", "S  1"])
        for marker, place in (("New Segment,", 1), (f"Stimulus,{name}", 51), ("Time 0,", 51))
    ]
    common = "SegmentationType=MARKERBASED\nSegmentDataPoints=500"
    info = ours.open(saved(brainvision_files(STORED, CHANNELS, markers, common=common))).info
    assert info["kind"] == "epochs"
    counts = {event["name"]: event["count"] for event in info["events"]}
    assert counts == {"Stimulus/S  1": 2, "Stimulus/S  2": 1}

    common += "\nAveraged=YES\nAveragedSegments=40"
    path = saved(brainvision_files(STORED[:, :500], CHANNELS, markers[:3], common=common))
    info = ours.open(path).info
    assert info["kind"] == "evoked"
    assert [(one["nave"], one["firstTime"]) for one in info["conditions"]] == [(40, -0.2)]


def test_the_study_of_an_average_says_what_its_reader_found(ours, saved):
    channels = [f"{name},,0.01,µV" for name in ("Fz", "C3", "C4", "Pz")]
    common = "SegmentDataPoints=500\nAveraged=YES\nDataPoints=1000"
    files = brainvision_files(STORED[:, :500], channels, ["Time 0,,51,1,0"], common=common)
    found = ours.call("open", {"recording": saved(files)})["diagnostics"]
    assert [each["code"] for each in found].count("ends-early") == 1


@pytest.mark.parametrize("name", ["a.eeg", "a.vmrk"])
def test_missing_companion(ours, saved, name):
    files = plain()
    del files[name]
    ours.refuses(saved(files), f"needs {name}.*missing")


@pytest.mark.parametrize("name", ["a.eeg", "a.vmrk"])
@pytest.mark.parametrize("path", ["../other", "..\\other", "{}/other", "below"])
def test_header_cannot_leave_its_folder(ours, saved, tmp_path, name, path):
    files = edited(plain(), f"={name}", f"={path.format(tmp_path)}/{name}")
    elsewhere = {name: files.pop(name)}
    header = saved(files)
    saved(elsewhere, "other")
    saved(elsewhere, "given/below")
    ours.refuses(header, f"needs {name}.*missing")
    saved(elsewhere)
    assert ours.open(header).info["samples"] == 1500


@pytest.mark.parametrize(
    ("options", "lost"),
    [
        ({}, 1),
        ({}, 2),
        ({}, 12_000),
        ({"order": "VECTORIZED", "common": "DataPoints=1500"}, 8),
        ({"form": "."}, 8),
    ],
)
def test_truncated(ours, saved, options, lost):
    files = plain(**options)
    ours.refuses(saved({**files, "a.eeg": files["a.eeg"][:-lost]}), "a.eeg.*truncated")


def test_samples_that_end_before_the_markers(ours, saved):
    assert "ends-early" in ours.open(saved({**plain(), "a.eeg": plain()["a.eeg"][:800]})).codes


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Channels=4", "Channels=1025", "1025 channels, and the limit is 1024"),
        ("Channels=4", "Channels=5", "lacks channel 5"),
        ("Channels=4", "Channels=3", "lists others"),
        ("Interval=4000", "Interval=0", "sample rate"),
        ("INT_16", "INT_24", "INT_24"),
        ("DataFormat", "DataType=FREQUENCYDOMAIN\nDataFormat", "not samples in time"),
    ],
)
def test_faulty_headers(ours, saved, old, new, message):
    ours.refuses(saved(edited(plain(), old, new)), message)


def test_markers_alone(ours, data):
    ours.refuses(data / "brainvision" / "test.vmrk", r"giving its \.vhdr")
