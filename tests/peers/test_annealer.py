import numpy as np
import pytest
from scipy.stats import ks_2samp

from peers.baselines import anneal, to_bqm
from peers.ours import Study

READS = 200
# Five comparisons share a false-alarm rate of 1%.
LEVEL = 0.002


@pytest.fixture(scope="module")
def study():
    return Study()


def problem(study, seed):
    settings = {"sources": 2 + seed % 2, "seed": seed}
    return study.call("simulate", settings), settings


def our_energies(study, trial, settings):
    found = study.call("anneal", trial, {"solver": "paper", "reads": 4 * READS, **settings})
    return np.array(found["readEnergies"])


@pytest.mark.parametrize("seed", range(5))
def test_paper_solver_has_the_energy_distribution_of_dwaves(study, seed):
    trial, settings = problem(study, seed)
    theirs = anneal(study.call("buildQubo", trial, settings), seed, READS).record.energy.round(6)
    assert ks_2samp(our_energies(study, trial, settings).round(6), theirs).pvalue > LEVEL
    # The comparison has teeth: a hastier schedule is told apart.
    hasty = our_energies(study, trial, {**settings, "sweeps": 10})
    assert ks_2samp(hasty.round(6), theirs).pvalue < LEVEL


def test_schedule_and_energies_are_dwaves(study):
    trial, settings = problem(study, 0)
    qubo = study.call("buildQubo", trial, settings)
    steps = study.call(
        "anneal", trial, {**settings, "solver": "paper", "reads": 1}, {"record": True}
    )["steps"]
    betas = [1 / steps[0]["temperature"], 1 / steps[-1]["temperature"]]
    assert betas == pytest.approx(list(anneal(qubo, 0, 1, 2).info["beta_range"]), rel=1e-5)
    state = {variable: int(variable in steps[300]["support"]) for variable in range(300)}
    assert to_bqm(qubo).energy(state) == pytest.approx(steps[300]["energy"])
