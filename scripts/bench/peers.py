"""Our wasm against MNE-Python and dwave-samplers, in turn on one core."""

import os
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import median

import mne
from threadpoolctl import threadpool_info, threadpool_limits

from peers.baselines import METHODS, Baselines, anneal
from peers.heads import Head, built_in_head, template_geometry
from peers.ours import Json, Study, run_json

PEER_TRIALS = 3
OUR_TRIALS = 100
REPEATS = 9
WINDOW_SAMPLES = 49  # in 80 ms of a simulated trial


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def solve_seconds(study: Study, trial: Json, settings: Json) -> float:
    """From whitened data to sources."""
    estimate = study.call("localize", trial, settings)
    return float(estimate["elapsedMs"] - estimate["whiteningMs"]) / 1000


def time_trials(head: Head) -> tuple[dict[str, float], dict[str, float]]:
    """Our median time and the peer's for each step, alternating so that drift hits both."""
    study, peer = head.study, Baselines(head)
    ours: dict[str, list[float]] = defaultdict(list)
    theirs: dict[str, list[float]] = defaultdict(list)
    for seed in range(-1, PEER_TRIALS):
        trial = study.call("simulate", {"seed": abs(seed)})
        window = study.call("localize", trial)["window"]
        for _ in range(REPEATS):
            for method in ("qubo", "refined"):
                ours[method].append(solve_seconds(study, trial, {"method": method}))
            ours["auto"].append(solve_seconds(study, trial, {"sources": "auto"}))
            for name, sketched in (("product", False), ("sketch", True)):
                ours[name].append(
                    study.call("timeProduct", WINDOW_SAMPLES, {"sketched": sketched}) / 1000
                )
        for method in METHODS:
            ours[method].append(
                study.call("localize", trial, {"method": method})["elapsedMs"] / 1000
            )
            theirs[method].append(
                seconds_of(partial(peer.solve, method, peer.window(trial, window), 2))
            )
        # The first pass warms both sides up, and makes what depends on the head alone.
        if seed < 0:
            study.call("anneal", trial, {"solver": "paper", "reads": 50})
            ours.clear()
            theirs.clear()
            continue
        ours["paper"].append(study.call("anneal", trial, {"solver": "paper"})["elapsedMs"] / 1000)
        theirs["anneal"].append(seconds_of(partial(anneal, study.call("buildQubo", trial), seed)))
    return (
        {name: median(times) for name, times in ours.items()},
        {name: median(times) for name, times in theirs.items()},
    )


def time_gain(head: Head) -> tuple[float, float]:
    """Ours includes solving the BEM and the noise model; the peer is handed its BEM solution."""
    space, skull = template_geometry(head.study)
    bem = mne.make_bem_solution([skull])
    ours, theirs = [], []
    for _ in range(PEER_TRIALS):
        stages = head.study.call("open", {})["stages"]
        ours.append((stages["Whitening the gain"] - stages["Solving the conductor"]) / 1000)
        theirs.append(seconds_of(partial(mne.make_forward_solution, head.info, None, space, bem)))
    return median(ours), median(theirs)


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    threadpool_limits(1)
    kernels = {library.get("architecture") for library in threadpool_info()} - {None}
    print(f"One core; BLAS kernels: {', '.join(kernels)}; the peer on {PEER_TRIALS} trials.\n")

    head = built_in_head()
    ours, theirs = time_trials(head)
    memory_mb = head.study.call("memoryBytes") / 1e6
    experiment = seconds_of(
        partial(run_json, "experiment", "main", "--workers", 1, "--trials", OUR_TRIALS)
    )
    rows = {
        "a whole qubo solve / dwave-samplers": (ours["qubo"], theirs["anneal"]),
        "the paper annealer / dwave-samplers": (ours["paper"], theirs["anneal"]),
        "the gain / make_forward_solution": time_gain(head),
        **{f"{method} / MNE-Python": (ours[method], theirs[method]) for method in METHODS},
        "a trial of the main experiment / both": (experiment / OUR_TRIALS, sum(theirs.values())),
    }
    print(f"{'ours / peer':40} {'ours, ms':>9} {'peer, ms':>9} {'times faster':>13}")
    for name, (our, their) in rows.items():
        print(f"{name:40} {1000 * our:9.1f} {1000 * their:9.1f} {their / our:13.1f}")

    gain_values = 3 * head.study.info["sources"] * head.study.info["rank"]["meg"]
    gflops = 2 * gain_values * WINDOW_SAMPLES / ours["product"] / 1e9
    peak = head.study.call("peakGflops")
    print(f"\nA qubo solve takes {ours['qubo'] / ours['product']:.2f} times its gain product.")
    print(f"It takes {ours['qubo'] / ours['sketch']:.2f} times the 16-bit form, which it uses.")
    print(f"The product runs at {gflops:.1f} of a peak {peak:.1f} GFLOP/s ({gflops / peak:.0%}).")
    print(f"A refined solve takes {ours['refined'] / ours['qubo']:.2f} times a qubo solve.")
    print(
        f"Counting takes {ours['auto'] / ours['refined']:.2f} times a solve with the count given."
    )
    print(f"The wasm memory is {memory_mb:.0f} MB after all methods.\n")


if __name__ == "__main__":
    main()
