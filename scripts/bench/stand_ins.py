"""What it costs to do without a covariance or a forward solution, on the sample subject."""

import tempfile
from pathlib import Path

import mne
import numpy as np
from mne.io.constants import FIFF

from peers.heads import data_folder, sample_head
from peers.ours import Json, Study

RECORDINGS = 10
CONDITIONS = 4  # to a recording, whose baselines are pooled
FIRST_SEED = 5_000_000


def without_head_shape(evoked: mne.Evoked) -> mne.Evoked:
    evoked = evoked.copy()
    with evoked.info._unlock():
        evoked.info["dig"] = [
            point for point in evoked.info["dig"] if point["kind"] == FIFF.FIFFV_POINT_CARDINAL
        ]
    return evoked


class Eeg:
    """The same sources as the subject's electrodes see them, through a three-layer BEM."""

    def __init__(self, data: Path) -> None:
        self._info = mne.read_evokeds(data / "test-ave.fif.gz", 0).pick("eeg", exclude="bads").info
        self._covariance = mne.read_cov(data / "sample_audvis-cov.fif")
        self._to_mri = data / "sample_audvis_trunc-trans.fif"
        surfaces = mne.read_bem_surfaces(data / "sample-1280-1280-1280-bem.fif")
        self._bem = mne.make_bem_solution(surfaces)

    def evoked(self, trial: Json, seed: int) -> mne.Evoked:
        truth = trial["truth"]
        positions = np.array([source["positionMm"] for source in truth]) / 1000
        orientations = [source["orientation"] for source in truth]
        ones = np.ones(len(truth))
        dipoles = mne.Dipole(np.zeros(len(truth)), positions, ones, orientations, ones)
        forward, _ = mne.make_forward_dipole(dipoles, self._bem, self._info, self._to_mri)
        fields = forward["sol"]["data"] @ [1e-9 * source["momentNam"] for source in truth]
        # Noise is drawn for one epoch, so the fields are scaled up while it is added.
        scale = np.sqrt(trial["nave"])
        evoked = mne.EvokedArray(fields * scale, self._info, trial["firstTime"], nave=trial["nave"])
        mne.simulation.add_noise(evoked, self._covariance, random_state=seed)
        evoked.data /= scale
        return evoked


def errors_mm(evokeds: list[mne.Evoked], trials: list[Json], files: Json) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trials-ave.fif"
        mne.write_evokeds(path, evokeds)
        study = Study(recording=path, **files)
    found = [study.call("localize", i, {"method": "refined"}) for i in range(len(trials))]
    return [
        study.call("score", trial["truth"], estimate["sources"])["errorMm"]
        for trial, estimate in zip(trials, found, strict=True)
    ]


def main() -> None:
    data = data_folder()
    head, electrodes = sample_head(data), Eeg(data)
    forward = {"forward": data / "subject-fwd.fif"}
    covariance = {"covariance": data / "sample_audvis-cov.fif"}
    errors: dict[str, list[float]] = {}
    for first in range(FIRST_SEED, FIRST_SEED + RECORDINGS * CONDITIONS, CONDITIONS):
        seeds = range(first, first + CONDITIONS)
        trials = [head.study.call("simulate", {"seed": seed, "mismatch": True}) for seed in seeds]
        meg = [head.evoked(trial) for trial in trials]
        eeg = [electrodes.evoked(*pair) for pair in zip(trials, seeds, strict=True)]
        cases = {
            "nothing": (meg, forward | covariance),
            "covariance": (meg, forward),
            "forward solution": (meg, covariance),
            "both": (meg, {}),
            "forward solution and head shape": (list(map(without_head_shape, meg)), covariance),
            "forward solution, with EEG alone": (eeg, covariance),
        }
        for missing, (evokeds, files) in cases.items():
            errors.setdefault(missing, []).extend(errors_mm(evokeds, trials, files))
    print("| missing | mean error, mm | median |")
    for missing, values in errors.items():
        print(f"| {missing} | {np.mean(values):.1f} | {np.median(values):.1f} |")


if __name__ == "__main__":
    main()
