from functools import partial

import numpy as np
import pytest

from peers.baselines import METHODS, Baselines

HEADS = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in ("built_in", "sample")]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("head_name", HEADS)
def test_maps_and_sources_are_mne_pythons(head_name, method, request, monkeypatch):
    # The same sums through BLAS, and the same LAPACK routine with less wrapping around it, spare
    # RAP-MUSIC most of its time.
    monkeypatch.setattr("mne.beamformer._rap_music._safe_svd", np.linalg.svd)
    monkeypatch.setattr(np, "einsum", partial(np.einsum, optimize=method == "rap-music"))
    head = request.getfixturevalue(head_name)
    peer = Baselines(head)
    for seed in range(5):
        trial = head.study.call("simulate", {"seed": seed})
        ours = head.study.call("localize", trial, {"method": method})
        scores, sources = peer.solve(method, peer.window(trial, ours["window"]), 2)
        if scores is not None:
            assert np.linalg.norm(ours["map"] - scores) < 0.01 * np.linalg.norm(scores), seed
        assert {source["index"] for source in ours["sources"]} == set(sources), seed
