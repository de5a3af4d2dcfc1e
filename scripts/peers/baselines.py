"""The paper's baselines and its annealer, by MNE-Python and dwave-samplers."""

from functools import cached_property

import dimod
import mne
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler
from mne.beamformer import apply_lcmv, make_lcmv, rap_music
from mne.inverse_sparse import mixed_norm
from mne.minimum_norm import apply_inverse, make_inverse_operator
from scipy.cluster.hierarchy import fclusterdata

from .heads import Head
from .ours import Array, Json

METHODS = ("mne", "dspm", "mxne", "rap-music", "lcmv")


def peaks(scores: Array, positions: Array, count: int) -> list[int]:
    """The paper's rule for turning a map into sources."""
    kept = np.flatnonzero(scores > max(0, np.percentile(scores, 97.5)))
    clusters = (
        fclusterdata(positions[kept], 0.015, "distance") if len(kept) > 1 else np.ones(len(kept))
    )
    tops = [max(kept[clusters == cluster], key=scores.__getitem__) for cluster in set(clusters)]
    return [int(top) for top in sorted(tops, key=lambda top: -scores[top])[:count]]


class Baselines:
    """What depends on the head alone is made once, as a careful user would."""

    def __init__(self, head: Head) -> None:
        self.head = head
        self.positions: Array = head.forward["source_rr"]

    def window(self, trial: Json, window: Json) -> mne.Evoked:
        evoked = self.head.evoked(trial)
        return evoked.crop(evoked.times[window["first"]], evoked.times[window["last"]])

    def solve(self, method: str, evoked: mne.Evoked, count: int) -> tuple[Array | None, list[int]]:
        """The method's map, where it has one, and its sources."""
        if method == "rap-music":
            return None, self.nearest(
                rap_music(evoked, self.head.forward, self.head.covariance, count)
            )
        if method == "mxne":
            estimate = mixed_norm(evoked, self.head.forward, self.head.covariance, alpha=70)
        elif method == "lcmv":
            estimate = self._lcmv(evoked)
        else:
            estimate = apply_inverse(
                evoked, self._inverse, 1 / 9, {"mne": "MNE", "dspm": "dSPM"}[method]
            )
        scores = self.scores(estimate)
        return scores, peaks(scores, self.positions, count)

    def nearest(self, dipoles: list[mne.Dipole]) -> list[int]:
        return [
            int(np.linalg.norm(self.positions - dipole.pos[0], axis=1).argmin())
            for dipole in dipoles
        ]

    def scores(self, estimate: mne.SourceEstimate) -> Array:
        parts = zip(self.head.forward["src"], estimate.vertices, strict=True)
        scores = np.zeros(len(self.positions))
        scores[np.concatenate([np.isin(part["vertno"], used) for part, used in parts])] = abs(
            estimate.data
        ).max(axis=1)
        return scores

    @cached_property
    def _inverse(self) -> mne.minimum_norm.InverseOperator:
        return make_inverse_operator(self.head.info, self.head.forward, self.head.covariance)

    @cached_property
    def whitened(self) -> tuple[Array, mne.Info, mne.Forward]:
        """The whitener, and the head in whitened coordinates, which have full rank."""
        whitener, names = mne.cov.compute_whitener(self.head.covariance, self.head.info, pca=True)
        kept = names[: len(whitener)]
        forward = mne.pick_channels_forward(self.head.forward, kept, ordered=True)
        gain = mne.pick_channels_forward(self.head.forward, names, ordered=True)["sol"]["data"]
        forward["sol"]["data"] = forward["_orig_sol"] = whitener @ gain
        return whitener, mne.create_info(kept, self.head.info["sfreq"], "mag"), forward

    def _lcmv(self, evoked: mne.Evoked) -> mne.SourceEstimate:
        whitener, info, forward = self.whitened
        white = mne.EvokedArray(whitener @ evoked.data, info)
        data, noise = (
            mne.Covariance(matrix, info.ch_names, [], [], 1)
            for matrix in (white.data @ white.data.T, np.eye(len(whitener)))
        )
        filters = make_lcmv(
            info,
            forward,
            data,
            0.05,
            noise,
            pick_ori="max-power",
            weight_norm="unit-noise-gain",
            rank="full",
            depth=0.8,
        )
        return apply_lcmv(white, filters)


def to_bqm(qubo: Json) -> dimod.BinaryQuadraticModel:
    couplings = qubo["couplings"].reshape(len(qubo["linear"]), -1).astype(float)
    return dimod.BinaryQuadraticModel(qubo["linear"].copy(), np.triu(couplings, 1), 0, "BINARY")


def anneal(qubo: Json, seed: int, reads: int = 1000, sweeps: int = 1000) -> dimod.SampleSet:
    return SimulatedAnnealingSampler().sample(
        to_bqm(qubo), num_reads=reads, num_sweeps=sweeps, seed=seed
    )
