"""Each kind of fault, planted at random in real responses, is harmless or is named.

QUBO_MEG_FAULT_SEEDS, such as "100:150", runs other seeds than the usual ones.
"""

import os
from dataclasses import dataclass

import mne
import numpy as np
import pytest
from mne.io.constants import FIFF
from scipy.spatial.transform import Rotation

from peers.ours import Study

SEEDS = range(*map(int, os.environ.get("QUBO_MEG_FAULT_SEEDS", "0:2").split(":")))
HARMLESS_MM = 10


@dataclass
class Case:
    evoked: mne.Evoked
    cov: mne.Covariance | None
    forward: object = None

    def copy(self):
        return Case(self.evoked.copy(), self.cov and self.cov.copy(), self.forward)

    def scale_covariance(self, rows, factor):
        if self.cov:
            chosen = np.isin(self.cov.ch_names, np.array(self.evoked.ch_names)[rows])
            factors = np.where(chosen, factor, 1)
            self.cov["data"] = self.cov.data * np.outer(factors, factors)

    def sizes(self):
        """For each channel, the largest value of its type."""
        types = np.array(self.evoked.get_channel_types())
        return np.array([abs(self.evoked.data[types == kind]).max() for kind in types])


@pytest.fixture(scope="module")
def solve(tmp_path_factory):
    study, folder = Study(), tmp_path_factory.mktemp("faults")

    def solve(case, **options):
        files = {"recording": folder / "a-ave.fif"}
        case.evoked.save(files["recording"], overwrite=True)
        if case.cov:
            files["covariance"] = folder / "a-cov.fif"
            case.cov.save(files["covariance"], overwrite=True)
        if case.forward:
            files["forward"] = case.forward
        info = study.call("open", files | options)
        estimates = [study.call("localize", 0, {"method": name}) for name in ("qubo", "refined")]
        return [
            (
                np.array([source["positionMm"] for source in estimate["sources"]]),
                info["diagnostics"] + estimate["diagnostics"],
            )
            for estimate in estimates
        ]

    return solve


@pytest.fixture(scope="module")
def visual(data):
    raw = mne.io.read_raw_eeglab(data / "eeglab" / "eeglab_data.set", preload=True)
    raw.drop_channels(["EOG1", "EOG2"]).filter(1, 30)
    events, ids = mne.events_from_annotations(raw)
    return mne.Epochs(raw, events, ids["square"], -0.2, 0.6, preload=True)


@pytest.fixture(scope="module")
def clean(data, visual, solve, tmp_path_factory):
    """By name, a sound case and its results."""
    auditory = mne.read_evokeds(data / "left-auditory-ave.fif", 0).crop(None, 0.3)
    meg, eeg = (auditory.copy().pick(kind, exclude="bads") for kind in ("meg", "eeg"))
    cov = mne.read_cov(data / "sample_audvis-cov.fif")
    cases = {
        "meg": Case(meg, cov, data / "subject-fwd.fif"),
        "meg alone": Case(meg, None, data / "subject-fwd.fif"),
        "eeg": Case(eeg, cov),
        "visual": Case(visual.average(), mne.compute_covariance(visual, tmax=0, method="shrunk")),
        "visual alone": Case(visual.average(), None),
    }
    return {name: (case, solve(case)) for name, case in cases.items()}


def bad_channel(case, random):
    row = random.integers(len(case.evoked.data))
    signal = case.evoked.data[row]
    places = random.choice(["data", "covariance", "both"]) if case.cov else "data"
    factor = random.choice([0, 10 ** random.uniform(-3, -0.7), 10 ** random.uniform(0.8, 2)])
    if places != "covariance":
        is_noise = random.random() < 0.5
        signal[:] = factor * (
            signal.std() * random.normal(size=len(signal)) if is_noise else signal
        )
    if places != "data":
        case.scale_covariance([row], factor)
    return lambda found: case.evoked.ch_names[row] in found["channels"]


def add_artefact(case, random, course, pattern=None):
    if pattern is None:
        pattern = random.normal(size=len(case.evoked.data))
    size = 10 ** random.uniform(0, 1.5)
    case.evoked.data += size * np.outer(case.sizes() * pattern / abs(pattern).max(), course)
    return lambda found: found["code"] in ("artefact", "blink", "early-peak", "eye-source")


def pulse(case, random):
    times = case.evoked.times
    start = times[np.searchsorted(times, random.uniform(0, 0.005))]
    course = (times >= start) & (times <= start + 10 ** random.uniform(-3, -1.3))
    positions = np.array([channel["loc"][:3] for channel in case.evoked.info["chs"]])
    smooth = positions @ random.normal(size=3)
    return add_artefact(case, random, course, smooth if random.random() < 0.5 else None)


def jump(case, random):
    return add_artefact(case, random, case.evoked.times > random.uniform(0, 0.28))


def blink(case, random):
    """Dipoles in the eyes, by MNE-Python's sphere for MEG, and a falling potential for EEG."""
    info, times = case.evoked.info, case.evoked.times
    eyes = np.array([[-0.03, 0.08, -0.005], [0.03, 0.08, -0.005]])
    if "eeg" in case.evoked:
        positions = np.array([channel["loc"][:3] for channel in info["chs"]])
        distances = np.linalg.norm(positions[:, None] - eyes, axis=2)
        pattern = (distances**-2).sum(axis=1)
    else:
        space = mne.setup_volume_source_space(pos={"rr": eyes, "nn": eyes})
        sphere = mne.make_sphere_model((0, 0.01, 0.04), None)
        gain = mne.make_forward_solution(info, None, space, sphere)["sol"]["data"]
        pattern = gain @ [0, 0.5, 1, 0, 0.5, 1] / case.sizes()
    course = np.exp(-0.5 * ((times - random.uniform(0.1, 0.28)) / random.uniform(0.03, 0.06)) ** 2)
    return add_artefact(case, random, course, pattern)


def lost_rank(case, random):
    evoked = case.evoked
    if random.random() < 0.5:
        evoked.info["bads"] = random.choice(evoked.ch_names, random.integers(1, 6), False).tolist()
        evoked.interpolate_bads(origin=(0, 0, 0.0))
    else:
        components = np.linalg.svd(evoked.data)[0][:, random.choice(np.arange(3, 12), 3, False)]
        evoked.data -= components @ (components.T @ evoked.data)
    return lambda found: found["code"] == "rank-reduced"


def other_frame(case, random):
    change = [
        Rotation.from_euler("z", random.uniform(20, 340), degrees=True).as_matrix(),
        np.diag(random.permutation([-1, 1, 1])),
        np.eye(3)[[[1, 0, 2], [0, 2, 1], [2, 0, 1]][random.integers(3)]],
    ][random.integers(3)]
    for channel in case.evoked.info["chs"]:
        channel["loc"][:3] = change @ channel["loc"][:3]
    return lambda found: found["code"] == "electrode-frame"


def other_unit(case, random):
    types = np.array(case.evoked.get_channel_types())
    kind = random.choice(types)
    factor = random.choice({"eeg": [1e3, 1e6], "mag": [1e12, 1e15], "grad": [1e13, 1e15]}[kind])
    factor **= random.choice([1, -1])
    case.evoked.data[types == kind] *= factor
    if random.random() < 0.5:
        case.scale_covariance(types == kind, factor)
    return lambda found: found["code"] == "units" and found["severity"] == "doubt"


def no_baseline(case, random):
    case.evoked.crop(random.uniform(0, 0.05))
    return lambda found: found["code"] == "noise-assumed"


EVERY = ["meg", "meg alone", "eeg", "visual", "visual alone"]
FAULTS = {
    bad_channel: EVERY,
    pulse: ["meg", "eeg", "visual alone"],
    jump: ["meg alone", "visual"],
    blink: ["meg", "eeg", "visual alone"],
    lost_rank: ["visual", "visual alone"],
    other_frame: ["visual"],
    other_unit: ["meg", "eeg"],
    no_baseline: ["meg", "meg alone", "visual alone"],
}


def farthest(found, expected):
    if len(found) == 0:
        return np.inf
    distances = np.linalg.norm(found[:, None] - expected, axis=2)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())


@pytest.mark.xdist_group("faults")
class TestFaults:
    @pytest.mark.parametrize("seed", SEEDS)
    @pytest.mark.parametrize(
        ("fault", "name"), [(fault, name) for fault, names in FAULTS.items() for name in names]
    )
    def test_harmless_or_named(self, fault, name, seed, clean, solve):
        sound, expected = clean[name]
        case = sound.copy()
        names_cause = fault(case, np.random.default_rng([seed, EVERY.index(name)]))
        for (found, said), (before, said_before) in zip(solve(case), expected, strict=True):
            new = [each for each in said if each not in said_before]
            assert farthest(found, before) <= HARMLESS_MM or any(map(names_cause, new)), [
                each["message"] for each in new
            ]

    def test_the_sound_cases_raise_no_alarm(self, clean):
        alarms = {"bad-channel", "artefact", "blink", "units", "electrode-frame", "rank-reduced"}
        for name, (_, results) in clean.items():
            for _, said in results:
                assert not alarms & {each["code"] for each in said}, name

    def test_a_recorded_blink_is_taken_out(self, visual, clean, solve):
        frontal = visual.get_data("FPz")[:, 0, visual.times > 0.1]
        case = clean["visual"][0].copy()
        case.evoked.data += 0.3 * visual.get_data()[frontal.max(axis=1).argmax()]
        for _, said in solve(case):
            assert "blink" in [each["code"] for each in said]

    def test_a_recorded_blink_is_taken_out_of_meg(self, data, clean, solve, tmp_path):
        raw = mne.io.read_raw(data / "sample_audvis_5s_raw.fif", preload=True).filter(1, 30)
        peak = abs(raw.get_data("eog")).argmax()
        raw.pick("meg", exclude="bads")
        blinking = mne.EvokedArray(raw.get_data()[:, peak - 120 : peak + 120], raw.info, -0.2)
        for _, said in solve(Case(blinking, clean["meg"][0].cov, data / "subject-fwd.fif")):
            assert {"blink", "eye-source"} & {each["code"] for each in said}

        blinking.save(tmp_path / "blink-ave.fif")
        study = Study(
            recording=tmp_path / "blink-ave.fif", covariance=data / "sample_audvis-cov.fif"
        )
        left_in = study.call("localize", 0, {"sources": 1, "removeArtefacts": False})
        said = {each["code"]: each["message"] for each in left_in["diagnostics"]}
        assert said["eye-source"].startswith("Source 1 ")

    def test_bipolar_names_are_refused_whatever_the_coil(self, clean, solve):
        case = clean["visual alone"][0].copy()
        names = case.evoked.ch_names
        case.evoked.rename_channels(
            {a: f"{a}-{b}" for a, b in zip(names, np.roll(names, 1), strict=True)}
        )
        with pytest.raises(RuntimeError, match="bipolar"):
            solve(case)

    def test_an_average_reference_is_seen_in_the_data(self, clean, solve):
        case, [(_, said), _] = clean["visual alone"]
        assert "average-reference" in [each["code"] for each in said]
        [(_, said), _] = solve(Case(case.evoked.copy().set_eeg_reference(), None))
        assert "average-reference" not in [each["code"] for each in said]

    def test_a_plus_minus_average_is_doubted(self, clean, solve):
        case = clean["visual alone"][0].copy()
        case.evoked._aspect_kind = FIFF.FIFFV_ASPECT_ALTAVERAGE
        [(_, said), _] = solve(case)
        assert ("plus-minus", "doubt") in [(each["code"], each["severity"]) for each in said]

    def test_sensors_in_the_head_frame_stay_there(self, clean, solve):
        case = Case(clean["meg"][0].evoked.copy(), clean["meg"][0].cov)
        with case.evoked.info._unlock():
            case.evoked.info["dig"] = None
        [(expected, _), _] = solve(case)
        to_head = case.evoked.info["dev_head_t"]["trans"] @ mne.transforms.translation(0.01, 0, 0)
        for channel in case.evoked.info["chs"]:
            channel["loc"][:3] = mne.transforms.apply_trans(to_head, channel["loc"][:3])
            channel["loc"][3:] = (channel["loc"][3:].reshape(3, 3) @ to_head[:3, :3].T).ravel()
        case.evoked.info["dev_head_t"] = mne.transforms.Transform("meg", "head")
        [(found, said), _] = solve(case)
        assert farthest(found, expected + np.array([10, 0, 0])) < HARMLESS_MM
        assert "head-position-unknown" not in [each["code"] for each in said]

    def test_a_forward_solution_without_the_heads_position_is_doubted(self, clean, solve, tmp_path):
        case = clean["meg"][0].copy()
        info = case.evoked.info.copy()
        info["dev_head_t"] = mne.transforms.Transform("meg", "head")
        sphere = mne.make_sphere_model((0, 0, 0), 0.08)
        space = mne.setup_volume_source_space(pos=15, sphere=sphere)
        case.forward = tmp_path / "a-fwd.fif"
        mne.make_forward_solution(info, None, space, sphere).save(case.forward)
        [(_, said), _] = solve(case)
        assert (said[0]["code"], said[0]["severity"]) == ("head-position", "doubt")
