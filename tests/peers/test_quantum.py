from functools import reduce
from itertools import product

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import eigvalsh

from peers.baselines import to_bqm
from peers.ours import Study

QUBITS = 8
DURATIONS = [2, 40]


def test_quantum_anneal_is_scipys_dense_solution():
    study = Study()
    qubo = study.call("buildQubo", study.call("simulate", {"seed": 4}), {"candidates": QUBITS})
    found = study.call("annealQuantum", qubo, DURATIONS)

    model = to_bqm(qubo)
    fields, couplings, _ = model.to_ising()
    scale = np.abs([*fields.values(), *couplings.values()]).max()
    states = np.array(list(product([0, 1], repeat=QUBITS)))
    problem = np.diag(model.energies((states, range(QUBITS))) / scale)
    flip = np.array([[0, 1], [1, 0]])
    driver = -sum(
        reduce(np.kron, [flip if i == j else np.eye(2) for j in range(QUBITS)])
        for i in range(QUBITS)
    )
    progress = np.linspace(0, 1, len(found["levels"]))
    levels = [eigvalsh((1 - s) * driver + s * problem)[:4] for s in progress]
    np.testing.assert_allclose(found["levels"], levels, atol=1e-5)

    def slope(s, state, duration):
        return -1j * duration * ((1 - s) * (driver @ state) + s * problem.diagonal() * state)

    start = np.full(len(states), len(states) ** -0.5, complex)
    for duration, run in zip(DURATIONS, found["runs"], strict=True):
        solved = solve_ivp(
            slope, (0, 1), start, "DOP853", progress, args=(duration,), rtol=1e-7, atol=1e-9
        )
        shares = np.abs(solved.y.T) ** 2
        np.testing.assert_allclose(run["on"], shares @ states, atol=1e-3)
        np.testing.assert_allclose(run["chance"], shares[:, problem.diagonal().argmin()], atol=1e-3)
