"""`refined` against the strongest peers, on the sample subject's mismatched trials."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.stats import bootstrap

from peers.baselines import Baselines
from peers.heads import data_folder, sample_head
from peers.ours import ROOT, Array, Json
from peers.rivals import CHOICES, Rivals

TUNING_SEEDS = range(100_000, 100_030)
REPORTED_SEEDS = range(4_000_000, 4_000_200)  # those of `qubo-meg experiment mismatch`
# The peers take an hour, so their answers are kept. Delete the file to ask them again.
ANSWERS = ROOT / "build" / "rivals.jsonl"


class Contest:
    def __init__(self, data: Path) -> None:
        baselines = Baselines(sample_head(data))
        self._study = baselines.head.study
        self._positions_mm = 1000 * baselines.positions
        self._rivals = Rivals(baselines)
        lines = ANSWERS.read_text().splitlines() if ANSWERS.exists() else []
        self._answers: dict[str, list[int]] = dict(map(json.loads, lines))

    def ours(self, method: str, seeds: range) -> Array:
        def solve(trial: Json) -> list[int]:
            estimate = self._study.call("localize", trial, {"method": method})
            return [source["index"] for source in estimate["sources"]]

        return self._scores(solve, seeds)

    def theirs(self, name: str, settings: Json, seeds: range) -> Array:
        def solve(trial: Json) -> list[int]:
            key = json.dumps([name, settings, trial["name"]])
            if key not in self._answers:
                self._answers[key] = self._rivals.solve(name, trial, 2, settings)
                with ANSWERS.open("a") as kept:
                    print(json.dumps([key, self._answers[key]]), file=kept)
            return self._answers[key]

        return self._scores(solve, seeds)

    def tune(self, name: str) -> Json:
        """Each setting in turn takes its best value, with the others held."""
        best = {setting: values[0] for setting, values in CHOICES[name].items()}
        for setting, values in CHOICES[name].items():
            best = min(
                ({**best, setting: value} for value in values),
                key=lambda tried: self.theirs(name, tried, TUNING_SEEDS)[0].mean(),
            )
        return best

    def _scores(self, solve: Callable[[Json], list[int]], seeds: range) -> Array:
        """Two rows: each trial's error in mm, and its Hit@10."""
        scores = []
        for seed in seeds:
            trial = self._study.call("simulate", {"seed": seed, "mismatch": True})
            found = [{"positionMm": self._positions_mm[index].tolist()} for index in solve(trial)]
            score = self._study.call("score", trial["truth"], found)
            scores.append((score["errorMm"], score["hit10"]))
        return np.transpose(scores)


def with_interval(values: Array) -> str:
    low, high = bootstrap([values], np.mean, method="percentile", rng=0).confidence_interval
    return f"{values.mean():.2f} [{low:.2f}, {high:.2f}]"


def main() -> None:
    contest = Contest(data_folder())
    refined = contest.ours("refined", REPORTED_SEEDS)

    def print_row(name: str, scores: Array, settings: Json) -> None:
        errors, hits = scores
        cells = [
            with_interval(errors),
            f"{np.median(errors):.2f}",
            f"{hits.mean():.1%}",
            "" if scores is refined else with_interval(errors - refined[0]),
            ", ".join(f"{setting} {value}" for setting, value in settings.items()),
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)

    print("| method | mean error, mm | median | Hit@10 | more than refined | tuned to |")
    print_row("refined", refined, {})
    for name in CHOICES:
        settings = contest.tune(name)
        print_row(name, contest.theirs(name, settings, REPORTED_SEEDS), settings)


if __name__ == "__main__":
    main()
