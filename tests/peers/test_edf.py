"""EDF, EDF+ and BDF as we read them, against MNE-Python."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from opening import annotated_raw

from peers.forms import Signal, edf_file

pytestmark = pytest.mark.xdist_group("edf")


@pytest.fixture
def saved(tmp_path):
    def save(contents, name="a.edf"):
        (tmp_path / name).write_bytes(contents)
        return tmp_path / name

    return save


def noise(label, records=4, samples=50, **fields):
    digital = np.random.default_rng(list(label.encode())).integers(-2048, 2048, (records, samples))
    return Signal(label, digital, **fields)


@pytest.mark.parametrize(
    "name", ["test.edf", "test.bdf", "duplicate_channel_labels.edf", "test_utf8_annotations.edf"]
)
def test_real_files(ours, data, name):
    ours.open(data / "edf" / name).agrees_with(mne.io.read_raw(data / "edf" / name))


def test_real_file_of_uneven_rates(ours, data):
    path = data / "edf" / "test_uneven_samp.edf"
    ours.open(path).agrees_with(mne.io.read_raw(path, preload=True), rows=[0])
    slow = mne.io.read_raw_edf(path, exclude=ours.names[:1])
    times = np.arange(ours.info["samples"]) / ours.info["sampleRate"]
    assert_allclose(ours.samples()[1], np.interp(times, slow.times, slow.get_data()[0]), atol=1e-12)
    assert "mixed-rates" in ours.codes


@pytest.mark.parametrize("name", ["a.edf", "a.bdf"])
def test_exports_of_several_blocks(ours, tmp_path, name):
    raw = annotated_raw(channels=64, seconds=20, rate=1000)
    raw.annotations.append(7, 0, "local", ch_names=[raw.ch_names[:2]])
    raw.export(tmp_path / name)
    ours.open(tmp_path / name).agrees_with(mne.io.read_raw(tmp_path / name))
    assert ours.info["badSpans"] == [[2000, 2500]]


def test_one_long_record(ours, saved):
    path = saved(edf_file([noise(label, 1, 400_000) for label in ("Fz", "Cz", "Pz")], seconds=400))
    ours.open(path).agrees_with(mne.io.read_raw(path))


def test_scaling_units_and_duplicates(ours, saved):
    signals = [
        noise("Fz", physical=(300, -700)),
        noise("Cz", unit="mV", physical=("-0,5", "1,5")),
        noise("Cz", unit="µV", physical=("-1e+03", "1E3"), limits=(0, 4095)),
        noise("Cz-1", unit="V"),
        noise("Belt", unit="%"),
        noise("EOG left"),
        noise("Pz", physical=(0, 0)),
    ]
    path = saved(edf_file(signals))
    ours.open(path).agrees_with(mne.io.read_raw(path))
    assert ours.types[4:] == ["other", "eog", "eeg"]
    assert [channel["name"] for channel in ours.info["channels"] if channel["isBad"]] == ["Pz"]


def test_missing_units_are_assumed(ours, saved):
    theirs = mne.io.read_raw(saved(edf_file([noise("Fz")]), "b.edf")).get_data()
    assert_allclose(ours.open(saved(edf_file([noise("Fz", unit="")]))).samples(), theirs, rtol=1e-6)
    assert "unit-assumed" in ours.codes


def test_faster_channels_leave_the_eeg_alone(ours, saved):
    eeg = [noise(label) for label in ("Fz", "Cz", "Pz")]
    ramp = Signal("Microphone", np.arange(2000).reshape(4, 500))
    pulse = Signal("Trigger", np.zeros((4, 500)), "", (0, 255), (0, 255))
    pulse.digital[1, 33] = 7
    slow = Signal("Status", np.zeros((4, 5)), "", (0, 255), (0, 255))
    slow.digital[2, 1] = 9
    path = saved(edf_file([*eeg, ramp, pulse, slow]))
    samples = ours.open(path).samples()
    assert ours.info["sampleRate"] == 50
    assert_allclose(samples[:3], mne.io.read_raw_edf(path, include=".z").get_data(), rtol=1e-6)
    fast = mne.io.read_raw_edf(path, include="Microphone").get_data()[0]
    assert_allclose(samples[3, 1:], fast[10::10], rtol=1e-5)
    assert_array_equal(samples[4], 7 * (np.arange(200) == 53))
    assert_array_equal(samples[5], 9 * (np.arange(200) // 10 == 11))


@pytest.mark.parametrize("records", [-1, 0, 2])
def test_recording_that_was_not_stopped(ours, saved, records):
    path = saved(edf_file([noise("Fz"), noise("Cz")], records=records) + bytes(30))
    ours.open(path).agrees_with(mne.io.read_raw(path))
    assert "length-from-size" in ours.codes


def test_biosemi_status_bits(ours, saved):
    codes = np.zeros((4, 50), int)
    codes[1, 10:20], codes[3, 5:9] = 3, 0xFFFF
    state = np.random.default_rng(0).integers(256, size=codes.shape) << 16
    status = Signal("Status", codes | state, "Boolean", (-262144, 262143), (-8388608, 8388607))
    path = saved(edf_file([noise("Fz"), status], variant="24BIT", width=3), "a.bdf")
    theirs = mne.io.read_raw(path).get_data("Status")[0].astype(int) & 0xFFFF
    assert_array_equal(ours.open(path).samples()[1], theirs)
    assert_array_equal(theirs, codes.ravel())


@pytest.mark.parametrize("encoding", ["utf8", "latin1"])
def test_annotations(ours, saved, encoding):
    lists = [
        "+0.25|| +0.75|süß|two| ",
        "+1.25|| +1.25:0.5|bAd blink| +3.25|early| ",
        "+2.25|| +2.25|EDGE boundary| +2.25|BAD boundary| +1.05|late| ",
        "+3.25|| +3.75|boundary| +9|outside| ",
    ]
    stored = [text.translate(str.maketrans("|: ", "\x14\x15\0")) for text in lists]
    stored = [text.replace("\0b", " b").encode(encoding) for text in stored]
    path = saved(edf_file([noise("Fz")], stored, "EDF+C"))
    ours.open(path).agrees_with(mne.io.read_raw_edf(path, encoding=encoding))
    assert (25, "süß") in ours.events()
    assert (ours.info["badSpans"], ours.info["breaks"]) == ([[50, 75]], [100, 175])


def test_a_skip_lies_between_breaks(ours, saved):
    lists = [b"+0\x14\x14\0+0.5\x150.2\x14BAD_ACQ_SKIP\x14\0", b"+1\x14\x14\0"]
    ours.open(saved(edf_file([noise("Fz", 2)], lists, "EDF+C")))
    assert (ours.info["badSpans"], ours.info["breaks"]) == ([[25, 35]], [25, 35])


def test_gaps(ours, saved):
    """MNE-Python takes no notice of gaps, so the times are worked out here."""
    lists = [
        b"+0\x14\x14\0+0.5\x14before\x14\0",
        b"+1\x14\x14\0+5\x14within\x14\0+1.8\x158.4\x14bad\x14\0",
        b"+10\x14\x14\0+10\x14first\x14\0",
        b"+11\x14\x14\0+11.5\x14after\x14\0",
    ]
    ours.open(saved(edf_file([noise("Fz")], lists, "EDF+D")))
    assert ours.events() == [(25, "before"), (100, "first"), (175, "after")]
    assert (ours.info["badSpans"], ours.info["breaks"]) == ([[90, 110]], [100])


@pytest.mark.parametrize("name", ["test.edf", "test.bdf"])
@pytest.mark.parametrize("kept", [100, 1000, 40_000, -1])
def test_truncated(ours, data, saved, name, kept):
    ours.refuses(saved((data / "edf" / name).read_bytes()[:kept], name), "truncated")


@pytest.mark.parametrize(
    ("place", "field", "message"),
    [
        (252, b"1025", "1025 channels, and the limit is 1024"),
        (252, b"2   ", "header's length"),
        (244, b"0       ", "record lasts 0 s"),
        (244, b"1e-30   ", "sample rate"),
        (256 + 216, b"9e9     ", "the limit is 2000000000"),
        (256 + 104, b"low     ", "range of Fz"),
    ],
)
def test_faulty_headers(ours, saved, place, field, message):
    sound = edf_file([noise("Fz")])
    ours.refuses(saved(sound[:place] + field + sound[place + len(field) :]), message)


def test_annotations_alone(ours, saved):
    path = saved(edf_file([], [b"+0\x14\x14\0+0\x1530\x14Sleep stage W\x14\0"], "EDF+C", seconds=0))
    ours.refuses(path, "annotations without signals")
