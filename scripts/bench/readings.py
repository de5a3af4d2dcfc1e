"""A bounded search for set-ups that would explain three of the paper's figures.

It runs on the sample subject, with trials that no stored run uses.
"""

from collections.abc import Callable
from functools import partial

import mne
import numpy as np
from mne.beamformer import apply_lcmv, make_lcmv
from scipy.stats import sem

from peers.baselines import Baselines, peaks
from peers.heads import data_folder, sample_head
from peers.ours import Json

FIRST_SEED = 200_000
OUR_TRIALS = 60
PEER_TRIALS = 15

Solver = Callable[[Json], list[int]]


class Search:
    def __init__(self) -> None:
        self._peer = Baselines(sample_head(data_folder()))
        self._study = self._peer.head.study

    def ours(self, settings: Json, trial: Json) -> list[int]:
        return [s["index"] for s in self._study.call("localize", trial, settings)["sources"]]

    def default(self, method: str, trial: Json) -> list[int]:
        return self._peer.solve(method, self._window(trial), 2)[1]

    def lcmv(self, options: Json, is_whole: bool, trial: Json) -> list[int]:
        """On the sensors, with MNE-Python's own handling of the rank."""
        head, window = self._peer.head, self._window(trial)
        samples = head.evoked(trial).data if is_whole else window.data
        covariance = mne.Covariance(
            np.cov(samples), window.ch_names, [], head.info["projs"], samples.shape[1]
        )
        filters = make_lcmv(head.info, head.forward, covariance, 0.05, head.covariance, **options)
        return peaks(self._peer.scores(apply_lcmv(window, filters)), self._peer.positions, 2)

    def row(self, name: str, solve: Solver, trials: int, simulation: Json) -> None:
        errors, hits, ones = [], [], []
        for seed in range(FIRST_SEED, FIRST_SEED + trials):
            trial = self._study.call("simulate", {"seed": seed, **simulation})
            found = [
                {"positionMm": (1000 * self._peer.positions[i]).tolist()} for i in solve(trial)
            ]
            score = self._study.call("score", trial["truth"], found)
            errors.append(score["errorMm"])
            hits.append(score["hit10"])
            ones.append(len(found) == 1)
        error = f"{np.mean(errors):.0f} ± {sem(errors):.0f}"
        print(f"| {name} | {error} | {np.mean(hits):.0%} | {np.mean(ones):.0%} |", flush=True)

    def _window(self, trial: Json) -> mne.Evoked:
        return self._peer.window(trial, self._study.call("localize", trial)["window"])


def main() -> None:
    mne.set_log_level("error")
    search = Search()

    def ours(name: str, settings: Json, **simulation: object) -> None:
        search.row(name, partial(search.ours, settings), OUR_TRIALS, simulation)

    def theirs(name: str, solve: Solver, **simulation: object) -> None:
        search.row(f"{name}, by MNE-Python", solve, PEER_TRIALS, simulation)

    print("| set-up | mean error, mm | Hit@10 | one source |")
    for regularization in (0.05, 1, 5):
        ours(
            f"LCMV, regularization {regularization}", {"method": "lcmv", "lcmvReg": regularization}
        )
    ours("LCMV on the whole epoch", {"method": "lcmv", "tmin": -0.1})
    best = {"pick_ori": "max-power", "weight_norm": "unit-noise-gain"}
    theirs("LCMV as written", partial(search.lcmv, best, False))
    theirs("LCMV with every default", partial(search.lcmv, {}, False))
    theirs("LCMV, covariance of the whole epoch", partial(search.lcmv, best, True))

    for alpha in (70, 50):
        ours(f"MxNE, penalty {alpha}%", {"method": "mxne", "mxneAlpha": alpha})
    ours("MxNE, depth exponent 1", {"method": "mxne", "baselineDepth": 1})
    ours("MxNE on the whole epoch", {"method": "mxne", "tmin": -0.1})
    theirs("MxNE as written", partial(search.default, "mxne"))

    rap = {"method": "rap-music"}
    ours("RAP-MUSIC, 100 averages", rap, nave=100)
    ours("The same, on the whole epoch", {**rap, "tmin": -0.1}, nave=100)
    ours("The same, uncorrelated sources", rap, nave=100, correlation=0)
    ours("The same, with both changes", {**rap, "tmin": -0.1}, nave=100, correlation=0)
    theirs("RAP-MUSIC, 100 averages", partial(search.default, "rap-music"), nave=100)


if __name__ == "__main__":
    main()
