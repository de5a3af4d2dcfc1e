"""The strongest published few-dipole solvers, each from its authors' package.

All work on the whitened response in its leading brain patterns, which hold about 98% of a typical
source's field and a fifth of the noise. Each has the settings listed in CHOICES, the first being
the start of the tuning.
"""

import contextlib
import io
import sys
from collections.abc import Callable
from functools import cached_property
from typing import Any
from unittest.mock import MagicMock

import mne
import numpy as np
from invert.solvers.music.alternating_projections import SolverAlternatingProjections
from mne.beamformer import trap_music
from mne.inverse_sparse import gamma_map, mixed_norm
from scipy.signal import butter, lfilter, sosfiltfilt

from .baselines import Baselines, peaks
from .ours import Array, Json

# sesameeg imports its plots, which need Qt, and calls a function by a name that NumPy has dropped.
sys.modules["sesameeg.viz"] = MagicMock()
vars(np).setdefault("in1d", np.isin)
from sesameeg import Sesame  # noqa: E402

PATTERNS = 64
AUTOREGRESSION_ORDER = 8

# A band around the simulated 30 Hz burst tells the peers what `refined` may not know.
FILTERS = ["20-40 Hz", "whitened, 0-60 Hz", "none"]
CHOICES: dict[str, dict[str, list[Any]]] = {
    "TRAP-MUSIC": {"filter": FILTERS, "fixed": [False, True], "extra_dipoles": [0, 1]},
    "gamma-MAP": {
        "filter": FILTERS,
        "components": [2, 6],
        "noise": [10, 3, 30, 100],
        "loose": [0.3, 0, 1],
    },
    "iterative MxNE": {
        "filter": FILTERS,
        "components": [2, 6],
        "alpha": [10, 1.5, 4, 25],
        "loose": [0.3, 0, 1],
        "depth": [1, 0.8],
    },
    "SESAME": {"filter": FILTERS, "components": [2, 6], "noise": [4, 2, 8]},
    "alternating projections": {"filter": FILTERS, "components": [2, 6], "fixed": [True, False]},
}


def whiten_in_time(data: Array, baseline: int) -> Array:
    lags = np.lib.stride_tricks.sliding_window_view(
        data[:, :baseline], AUTOREGRESSION_ORDER + 1, axis=1
    ).reshape(-1, AUTOREGRESSION_ORDER + 1)
    weights = np.linalg.lstsq(lags[:, :-1], lags[:, -1])[0]
    white: Array = lfilter([1, *-weights[::-1]], 1, data)
    return white


class Rivals:
    def __init__(self, baselines: Baselines) -> None:
        self._baselines = baselines
        whitener, info, forward = baselines.whitened
        gain = forward["sol"]["data"]
        patterns = np.linalg.eigh(gain @ gain.T)[1][:, ::-1][:, :PATTERNS].T
        self._to_patterns = patterns @ whitener
        self._info = mne.create_info(info.ch_names[:PATTERNS], info["sfreq"], "mag")
        self._free = mne.pick_channels_forward(forward, self._info.ch_names, ordered=True)
        self._free["sol"]["data"] = self._free["_orig_sol"] = patterns @ gain
        self._fixed = mne.convert_forward_solution(self._free, surf_ori=True, force_fixed=True)
        self._identity = mne.Covariance(np.eye(PATTERNS), self._info.ch_names, [], [], 1)

    def solve(self, name: str, trial: Json, count: int, settings: Json) -> list[int]:
        solvers: dict[str, Callable[[mne.Evoked, int, Json], list[int]]] = {
            "TRAP-MUSIC": self._trap_music,
            "gamma-MAP": self._gamma_map,
            "iterative MxNE": self._iterative_mxne,
            "SESAME": self._sesame,
            "alternating projections": self._alternating_projections,
        }
        with contextlib.redirect_stdout(io.StringIO()):
            return solvers[name](self._prepare(trial, settings), count, settings)

    def _prepare(self, trial: Json, settings: Json) -> mne.Evoked:
        """The response at t >= 0 as principal components, with noise of unit size in the rest."""
        evoked = self._baselines.head.evoked(trial)
        data = self._to_patterns @ evoked.data
        baseline, rate = int((evoked.times < 0).sum()), evoked.info["sfreq"]
        if settings["filter"] == FILTERS[0]:
            data = sosfiltfilt(butter(4, [20, 40], "bandpass", fs=rate, output="sos"), data)
        elif settings["filter"] == FILTERS[1]:
            data = sosfiltfilt(butter(4, 60, fs=rate, output="sos"), whiten_in_time(data, baseline))
        patterns, sizes, _ = np.linalg.svd(data[:, baseline:], full_matrices=False)
        components = patterns * sizes / (sizes[3] / np.sqrt(PATTERNS))
        return mne.EvokedArray(components[:, : settings.get("components")], self._info)

    def _strongest(self, estimate: mne.SourceEstimate, count: int) -> list[int]:
        """Ranked by the size of their fields, since a spurious deep source has a large moment."""
        scores = self._baselines.scores(estimate) * self._visibility
        return peaks(scores, self._baselines.positions, count)

    @cached_property
    def _visibility(self) -> Array:
        sizes: Array = np.linalg.norm(self._fixed["sol"]["data"], axis=0)
        return sizes

    def _trap_music(self, evoked: mne.Evoked, count: int, settings: Json) -> list[int]:
        forward = self._fixed if settings["fixed"] else self._free
        dipoles = trap_music(evoked, forward, self._identity, count + settings["extra_dipoles"])
        return self._baselines.nearest(dipoles[:count])

    def _gamma_map(self, evoked: mne.Evoked, count: int, settings: Json) -> list[int]:
        try:
            estimate = gamma_map(
                evoked, self._free, self._identity, settings["noise"], settings["loose"], tol=1e-4
            )
        except Exception as error:  # MNE-Python raises no narrower kind
            if "No active dipoles" not in str(error):
                raise
            return []
        return self._strongest(estimate, count)

    def _iterative_mxne(self, evoked: mne.Evoked, count: int, settings: Json) -> list[int]:
        estimate = mixed_norm(
            evoked,
            self._free,
            self._identity,
            settings["alpha"],
            settings["loose"],
            {"exp": settings["depth"], "limit": None},
            n_mxne_iter=10,
        )
        return self._strongest(estimate, count)

    @cached_property
    def _neighbours(self) -> Json:
        first = Sesame(self._baselines.positions, self._free["sol"]["data"], np.eye(PATTERNS))
        return {"n_matrix": first.neigh, "np_matrix": first.neigh_p}

    def _sesame(self, evoked: mne.Evoked, count: int, settings: Json) -> list[int]:
        np.random.seed(0)
        sesame = Sesame(
            self._baselines.positions,
            self._free["sol"]["data"],
            evoked.data,
            noise_std=float(settings["noise"]),
            max_n_dips=count,
            lam=0.1,
            **self._neighbours,
        )
        sesame.apply_sesame(estimate_dip_mom=False)
        return [int(source) for source in sesame.est_locs[-1]]

    def _alternating_projections(self, evoked: mne.Evoked, count: int, settings: Json) -> list[int]:
        solver = SolverAlternatingProjections(orientation="pca")
        solver.make_inverse_operator(
            self._fixed if settings["fixed"] else self._free,
            evoked,
            n_orders=0,
            noise_cov=self._identity,
            n=count,
            k=count,
        )
        return [int(source) for _, source in solver.candidates]
