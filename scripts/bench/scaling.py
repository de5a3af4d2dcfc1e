"""How the command's time and memory grow with ten times the sources, samples or conditions."""

import tempfile
from pathlib import Path

import mne
import numpy as np

from bench.cost import MEASURED_COMMAND, cost_of
from peers.heads import built_in_info
from peers.ours import Study

BASE = {"sources": 2000, "samples": 300, "conditions": 1}


def write_files(
    folder: Path, info: mne.Info, sources: int, samples: int, conditions: int
) -> list[str]:
    random = np.random.default_rng(0)
    points = {
        "rr": random.uniform(-0.04, 0.04, (sources, 3)) + np.array([0, 0, 0.04]),
        "nn": np.ones((sources, 3)),
    }
    sphere = mne.make_sphere_model((0, 0, 0.04), None)
    forward = mne.make_forward_solution(
        info, None, mne.setup_volume_source_space(pos=points), sphere
    )
    covariance = mne.make_ad_hoc_cov(info)
    signal = (
        1e-8 * forward["sol"]["data"][:, [0, 4]] @ np.sin(np.outer([0.1, 0.23], np.arange(samples)))
    )
    signal[:, :60] = 0
    noise = np.sqrt(covariance.data)[:, None] * random.normal(size=signal.shape)
    evoked = mne.EvokedArray(signal + noise, info, -0.1)

    paths = {
        kind: folder / f"made-{end}.fif"
        for kind, end in (("evoked", "ave"), ("forward", "fwd"), ("cov", "cov"))
    }
    mne.write_evokeds(paths["evoked"], [evoked] * conditions, overwrite=True)
    forward.save(paths["forward"], overwrite=True)
    covariance.save(paths["cov"], overwrite=True)
    return [f"--{kind}={path}" for kind, path in paths.items()]


def measure(flags: list[str]) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole process, with every sample in the window."""
    cost = cost_of([*MEASURED_COMMAND, "localize", *flags, "--condition=all", "--tmin=0", "--json"])
    return cost.seconds, cost.megabytes


def main() -> None:
    info = built_in_info(Study())
    sizes = {
        "base": BASE,
        **{f"10 x {name}": {**BASE, name: 10 * size} for name, size in BASE.items()},
    }
    print(f"Base: {BASE}. Growth is over the base.")
    print(f"{'':16} {'method':8} {'s':>6} {'growth':>7} {'MB':>6} {'growth':>7}")
    base: dict[str, tuple[float, float]] = {}
    for name, size in sizes.items():
        with tempfile.TemporaryDirectory() as folder:
            flags = write_files(Path(folder), info, **size)
            for method in ("qubo", "refined"):
                seconds, megabytes = measure([*flags, f"--method={method}"])
                first = base.setdefault(method, (seconds, megabytes))
                took = f"{seconds:6.2f} {seconds / first[0]:7.1f}"
                print(f"{name:16} {method:8} {took} {megabytes:6.0f} {megabytes / first[1]:7.1f}")
    print()


if __name__ == "__main__":
    main()
