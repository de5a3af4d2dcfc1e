"""Events, filters, epochs, rejection and the covariance, against MNE-Python."""

import mne
import numpy as np
import pytest

from peers.ours import Recording, run_json

SIGNALS = ["meg", "eeg", "eog"]


@pytest.fixture(scope="module")
def bridge(data):
    return Recording(recording=data / "sample_audvis_5s_raw.fif")


@pytest.fixture
def average(bridge, tmp_path):
    """Saves a recording, and averages it. What is not given averages the last one again."""

    def run(recording=None, **options):
        if recording is not None:
            is_raw = isinstance(recording, mne.io.BaseRaw)
            path = tmp_path / ("saved_raw.fif" if is_raw else "saved-epo.fif")
            recording.save(path, overwrite=True, split_size=options.pop("split_size", "2GB"))
            bridge.call("openRecording", {"recording": path})
        made = bridge.call("average", options)
        (tmp_path / "made-ave.fif").write_bytes(made["evoked"].tobytes())
        made["evoked"] = mne.read_evokeds(tmp_path / "made-ave.fif", proj=False)
        if made["covariance"] is not None:
            (tmp_path / "made-cov.fif").write_bytes(made["covariance"].tobytes())
            made["covariance"] = mne.read_cov(tmp_path / "made-cov.fif")
        made["tallies"] = {tally["name"]: tally for tally in made["averaging"]["events"]}
        made["codes"] = [found["code"] for found in made["diagnostics"]]
        return made

    return run


@pytest.fixture(scope="module")
def visual_as_read(data):
    raw = mne.io.read_raw_eeglab(data / "eeglab" / "eeglab_data.set", preload=True)
    return raw.set_channel_types({"EOG1": "eog", "EOG2": "eog"})


@pytest.fixture
def visual(visual_as_read):
    return visual_as_read.copy()


@pytest.fixture
def auditory(data):
    return mne.io.read_raw_fif(data / "sample_audvis_5s_raw.fif", preload=True)


def their_epochs(raw, events, band=(1, 40), notch=None, times=(-0.2, 0.5), reject=None):
    """Judged after the projectors and the average reference, but returned without them."""
    raw = raw.copy()
    if notch:
        raw.notch_filter(notch, picks=SIGNALS, skip_by_annotation=("edge", "bad_acq_skip"))
    raw.filter(*band, picks=SIGNALS).set_eeg_reference(projection=True)
    return mne.Epochs(raw, events, None, *times, reject=reject, proj="delayed", preload=True)


def squares_in(raw):
    return mne.events_from_annotations(raw, {"square": 1})[0]


def assert_same_data(ours, theirs, tolerance=1e-3):
    np.testing.assert_allclose(ours.times, theirs.times, atol=1e-6)
    assert ours.nave == theirs.nave
    for kind in {"mag", "grad", "eeg", "eog"} & set(theirs.get_channel_types()):
        picks = mne.channel_indices_by_type(theirs.info)[kind]
        error = np.abs(ours.data[picks] - theirs.data[picks]).max()
        assert error < tolerance * np.abs(theirs.data[picks]).max()


def assert_same(made, name, epochs, raw, tolerance=1e-3):
    assert made["tallies"][name]["keptSamples"] == list(epochs.events[:, 0] - raw.first_samp)
    ours = next(evoked for evoked in made["evoked"] if evoked.comment == name)
    theirs = mne.EvokedArray(epochs._data.mean(0), epochs.info, epochs.tmin, nave=len(epochs))
    assert_same_data(ours, theirs, tolerance)


def noise_raw(seconds=20, rate=100, triggers=None):
    data = np.random.default_rng(0).normal(0, 1e-5, (9, seconds * rate))
    data[-1] = 0 if triggers is None else triggers
    names = [*(f"E{i}" for i in range(8)), "STI101"]
    return mne.io.RawArray(data, mne.create_info(names, rate, ["eeg"] * 8 + ["stim"]))


def whitened_variance(covariance, epochs):
    whitener, _ = mne.cov.compute_whitener(covariance, epochs.info, pca=True)
    return np.mean((whitener @ epochs.get_data("data", tmax=1e-6)) ** 2)


def test_the_documented_77_epochs_stay(average, visual):
    options = {"lowpass": 30, "epochTo": 0.6, "reject": "eeg=150"}
    made = average(visual, events=["square"], **options)
    epochs = their_epochs(visual, squares_in(visual), (1, 30), None, (-0.2, 0.6), {"eeg": 150e-6})
    assert len(epochs) == 77
    assert_same(made, "square", epochs, visual)
    assert made["codes"].count("averaged") == 1
    assert (made["evoked"][0].info["highpass"], made["evoked"][0].info["lowpass"]) == (1, 30)


@pytest.mark.parametrize(
    ("highpass", "lowpass", "notch"),
    [(0.1, None, None), (None, 63, None), (12, 20, None), (None, None, 50), (0.5, 60, 60)],
)
def test_filters_agree_despite_large_offsets(average, visual, highpass, lowpass, notch):
    offsets = np.random.default_rng(0).uniform(-0.03, 0.03, (32, 1))
    visual.apply_function(lambda x: x + offsets, "all", channel_wise=False)
    made = average(visual, highpass=highpass or 0, lowpass=lowpass or 0, notch=notch, reject="none")
    epochs = their_epochs(visual, squares_in(visual), (highpass, lowpass), notch)
    assert_same(made, "square", epochs, visual)


def test_bad_spans_joins_splits_and_a_late_first_sample(average, visual):
    visual.annotations.append([30.2, 31, 100], [9, 1, 0.5], "BAD_movement")
    later = visual.copy().crop(121.9).apply_function(lambda x: x + 1e-3, "all")
    raw = mne.concatenate_raws([visual.copy().crop(10, 62.1), visual.crop(90, 111), later])
    made = average(raw, split_size="2MB", reject="eeg=120,eog=150")
    epochs = their_epochs(raw, squares_in(raw), reject={"eeg": 120e-6, "eog": 150e-6})
    assert_same(made, "square", epochs, raw)
    tally = made["tallies"]["square"]
    assert min(tally["outside"], tally["inBadSpan"], tally["tooLarge"]) > 0


def test_no_filter_reaches_into_a_skip_that_is_stored_as_zeros(average):
    raw = noise_raw().apply_function(lambda x: x + 0.02, "eeg")
    raw._data[:, 825:950] = 0
    names = ["square", "BAD_ACQ_SKIP", "square"]
    raw.set_annotations(mne.Annotations([7.5, 8.25, 10], [0, 1.25, 0], names))
    # MNE-Python writes a skip as zeros unless it fills whole buffers, which last a second here.
    made = average(raw, reject="none")
    assert_same(made, "square", their_epochs(raw, squares_in(raw)), raw)


def test_meg_is_judged_after_its_projectors(average, auditory):
    events = mne.make_fixed_length_events(auditory, duration=0.1, start=0.05)
    auditory.set_annotations(
        mne.Annotations((events[:, 0] - auditory.first_samp) / auditory.info["sfreq"], 0, "tick")
    )
    projected = their_epochs(auditory, events).apply_proj().get_data("mag")
    limit = round(1e15 * np.quantile(np.ptp(projected, axis=2).max(1), 0.6)) + 1
    made = average(auditory, events=["tick"], reject=f"mag={limit}")
    epochs = their_epochs(auditory, events, reject={"mag": limit * 1e-15})
    assert 0 < len(epochs) < len(projected)
    assert_same(made, "tick", epochs, auditory)


def test_found_thresholds_drop_blinks_and_keep_the_rest(average, visual):
    clean = set(average(visual, events=["square"])["tallies"]["square"]["keptSamples"])
    assert len(clean) >= 74
    blinks = squares_in(visual)[::4, 0]
    for sample in blinks:
        visual._data[0, sample + 10 : sample + 50] += 300e-6 * np.hanning(40)
    kept = set(average(visual, events=["square"])["tallies"]["square"]["keptSamples"])
    assert not kept & set(blinks)
    assert kept >= clean - set(blinks)


def test_bad_channels_are_found_before_they_reject_epochs(average, visual):
    visual["Cz"] = 0.01
    visual["P3"] = np.nan
    visual["O2"] = 20 * visual.get_data("O2")
    visual._data[visual.ch_names.index("T8"), ::50] += 1e-3
    for reject in ("auto", "eeg=150"):
        made = average(visual, events=["square"], reject=reject, exclude=["Fz"])
        assert set(made["evoked"][0].info["bads"]) == {"Cz", "P3", "O2", "T8", "Fz"}
        assert set(made["covariance"]["bads"]) == {"Cz", "P3", "O2", "T8", "Fz"}
        assert made["codes"].count("bad-channel") == 4
        assert made["tallies"]["square"]["kept"] >= 74
        assert np.isfinite(made["covariance"].data).all()
    with pytest.raises(RuntimeError, match=r"No epoch .* 80 too large.*T8.*raise the limits"):
        average(events=["square"], reject="eeg=150", keep=["T8"])


def test_a_stretch_of_nan_costs_only_the_epochs_within_the_filters_reach(average, visual):
    visual._data[:, 12800:12900] = np.nan
    made = average(visual, events=["square"], reject="none")
    assert made["evoked"][0].info["bads"] == []
    assert 1 <= made["tallies"]["square"]["inBadSpan"] <= 2
    assert "missing-samples" in made["codes"]
    assert np.isfinite(made["evoked"][0].data).all()


def test_triggers_are_found_as_in_mne(average, bridge):
    codes = [3, 3, 0, 1, 0, 0, 2, 2, 6, 6, 2, 2, 0, 1, 5, 5, 0, -32767, -32767, 0, 0, 4, 4]
    raw = noise_raw(triggers=np.repeat(codes, [1, 1, 1000, *[1] * 19, 979]))
    average(raw)
    theirs = mne.find_events(raw, uint_cast=True, shortest_event=1)
    # Of the step through 1 to 5, only the final code is an event.
    expected = [{"sample": at, "name": str(code)} for at, _, code in np.delete(theirs, 3, 0)]
    assert bridge.call("events") == expected


def test_events_are_matched_ordered_and_subtracted(average):
    names = ["Response/R  1", "Stimulus/S 12", "Stimulus/S  1"]
    texts = ["Start", *names, *names, names[2]]
    raw = noise_raw().set_annotations(mne.Annotations(np.arange(8) * 2, 0, texts))
    made = average(raw, difference=["s1", "12"])
    assert list(made["tallies"]) == [names[2], names[0], names[1], "Start"]
    first, _, second, difference = made["evoked"]
    assert difference.comment == "Stimulus/S  1 - Stimulus/S 12"
    theirs = mne.combine_evoked([first, second], [1, -1])
    theirs.nave = round(theirs.nave)
    assert_same_data(difference, theirs)
    assert [each.comment for each in average(events=["R  1", "stimulus/s1"])["evoked"]] == names[
        ::2
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"events": ["1"]}, 'any of "S 1", "R 1"'),
        ({"events": ["tone"]}, 'no event "tone". Choose from "Start", "S 1", "R 1"'),
        ({"events": ["start", "S1"]}, 'No epoch of "Start" .* past an end'),
        ({"lowpass": 50}, "under 50 Hz"),
        ({"notch": 49.5}, "notch at 49.5 Hz"),
        ({"highpass": 1e-5}, "over a million samples"),
        ({"reject": "mag=4000"}, "no channel of the types"),
        ({"exclude": ["Cz"]}, 'no channel "Cz"'),
    ],
)
def test_refusals_name_the_cause(average, options, message):
    raw = noise_raw().set_annotations(mne.Annotations([0, 5, 9], 0, ["Start", "S 1", "R 1"]))
    with pytest.raises(RuntimeError, match=message):
        average(raw, **options)


def test_no_events_and_too_many_are_refused_and_a_low_rate_is_not(average):
    with pytest.raises(RuntimeError, match="no events"):
        average(noise_raw())
    texts = [f"word {i}" for i in range(1500)]
    raw = noise_raw(rate=64).set_annotations(mne.Annotations(np.linspace(1, 19, 1500), 0, texts))
    with pytest.raises(RuntimeError, match=r"1500 different events.*Name the events"):
        average(raw)
    assert average(events=["word 7"])["averaging"]["applied"]["lowpass"] == 0


def test_stored_epochs_are_only_averaged_unless_more_is_asked(average, visual):
    events, codes = mne.events_from_annotations(visual)
    epochs = mne.Epochs(visual, events, codes, -0.5, 1, baseline=None, preload=True)
    made = average(epochs)
    assert [evoked.comment for evoked in made["evoked"]] == ["rt", "square"]
    assert_same_data(made["evoked"][1], epochs["square"].average("all"), 1e-6)
    assert made["covariance"] is not None

    made = average(lowpass=20, epochFrom=0.1, epochTo=3)
    epochs.filter(None, 20, picks="all").crop(0.1)
    assert_same_data(made["evoked"][1], epochs["square"].average("all"))
    assert made["covariance"] is None


@pytest.mark.parametrize("count", [4, 12, 40])
def test_the_covariance_whitens_epochs_that_it_has_not_seen(average, visual, count):
    epochs = their_epochs(visual, squares_in(visual), reject={"eeg": 150e-6})
    seen = np.random.default_rng(0).permutation(len(epochs))[:count]
    onsets = epochs.events[seen, 0] / visual.info["sfreq"]
    made = average(visual.set_annotations(mne.Annotations(onsets, 0, "seen")), reject="none")
    assert whitened_variance(made["covariance"], epochs.drop(seen)) == pytest.approx(1, abs=0.25)


def test_the_covariance_keeps_the_rank_that_maxwell_filtering_and_ica_leave(average, visual, data):
    lost = np.linalg.qr(np.random.default_rng(0).normal(size=(30, 5)))[0]
    visual.apply_function(lambda x: x - lost @ (lost.T @ x), "eeg", channel_wise=False)
    sss = mne.io.read_raw_fif(data / "sample_audvis_trunc_raw_sss.fif").pick("meg")
    sss.set_annotations(mne.Annotations([0.25, 0.5], 0, "tick"))
    for raw, rank in ((visual, 25), (sss, 69)):
        covariance = average(raw, epochTo=0.4)["covariance"]
        scales = np.sqrt(np.diag(covariance.data))
        assert np.linalg.matrix_rank(covariance.data / np.outer(scales, scales), 1e-9) == rank


@pytest.mark.parametrize("channels", ["meg", "eeg"])
def test_the_written_files_localize_as_the_recording_does(data, tmp_path, channels):
    path = data / "sample_audvis_5s_raw.fif"
    flags = ["--lowpass=30"]
    common = ["--forward", data / "subject-fwd.fif"] if channels == "meg" else ["--channels=eeg"]
    run_json("average", path, *flags, "--out", tmp_path)
    files = ["--evoked", tmp_path / "average-ave.fif", "--cov", tmp_path / "average-cov.fif"]
    (direct,) = run_json("localize", "--evoked", path, *flags, *common)["results"]
    (written,) = run_json("localize", *files, *common)["results"]
    assert len(direct["sources"]) > 0
    for ours, wanted in zip(written["sources"], direct["sources"], strict=True):
        assert ours["index"] == wanted["index"]
        assert ours["peak_nam"] == pytest.approx(wanted["peak_nam"], rel=1e-3)
