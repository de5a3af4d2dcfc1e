"""From a continuous recording to averages and a covariance: the command against MNE-Python."""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median

import mne
import numpy as np

from bench.cost import MEASURED_COMMAND, Cost, cost_of
from peers.heads import built_in_info
from peers.ours import Study

RATE = 1000
REPEATS = 3

# The same steps. The limits are given and the covariance is not shrunk, which both spare it work.
PEER = """
import sys, mne
raw = mne.io.read_raw_fif(sys.argv[1], preload=True).filter(1, 40)
reject = {"mag": 4e-12, "grad": 4e-10}
epochs = mne.Epochs(raw, mne.find_events(raw), tmin=-0.2, tmax=0.5, reject=reject, preload=True)
mne.write_evokeds(sys.argv[2] + "/peer-ave.fif", epochs.average(by_event_type=True), overwrite=True)
mne.compute_covariance(epochs, tmax=0).save(sys.argv[2] + "/peer-cov.fif", overwrite=True)
print(open("/proc/self/status").read(), file=sys.stderr)
"""


def write_recording(path: Path, sensors: mne.Info, seconds: int) -> None:
    """Noise on 306 channels, with three projectors, and one of four events each second."""
    random = np.random.default_rng(0)
    types = sensors.get_channel_types()
    info = mne.create_info([*sensors.ch_names, "STI101"], RATE, [*types, "stim"])
    for channel, sensor in zip(info["chs"], sensors["chs"], strict=False):
        channel.update(loc=sensor["loc"], coil_type=sensor["coil_type"])
    data = np.zeros((len(types) + 1, seconds * RATE))
    for row, kind in enumerate(types):
        data[row] = random.normal(0, 5e-13 if kind == "mag" else 1e-11, data.shape[1])
    onsets = np.arange(seconds) * RATE + random.integers(250, 450, seconds)
    data[-1, onsets[:, None] + np.arange(10)] = random.integers(1, 5, (seconds, 1))
    raw = mne.io.RawArray(data, info)
    raw.add_proj(mne.compute_proj_raw(raw, stop=5, n_grad=0, n_mag=3))
    raw.save(path)


def main() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    sensors = built_in_info(Study())
    with tempfile.TemporaryDirectory() as folder:
        short, long = (f"{folder}/{minutes}_raw.fif" for minutes in (1, 10))
        write_recording(Path(short), sensors, 60)
        write_recording(Path(long), sensors, 600)
        ours = [*MEASURED_COMMAND, "average", "--json", f"--out={folder}"]
        commands = {
            "qubo-meg, 1 min": [*ours, short],
            "qubo-meg, 10 min": [*ours, long],
            "MNE-Python, 10 min": [sys.executable, "-c", PEER, long, folder],
        }
        # In turn, so that drift hits all.
        rounds = [[cost_of(command) for command in commands.values()] for _ in range(REPEATS)]
    costs = [Cost(*map(median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]

    print(f"306 channels at {RATE} Hz, an event each second, on one core; medians of {REPEATS}.")
    print(f"{'':24} {'s':>7} {'CPU s':>7} {'MB':>7}")
    for name, cost in zip(commands, costs, strict=True):
        print(f"{name:24} {cost.seconds:7.2f} {cost.cpu_seconds:7.2f} {cost.megabytes:7.0f}")
    for name, over, under in (
        ("MNE-Python over ours", costs[2], costs[1]),
        ("10 min over 1 min", costs[1], costs[0]),
    ):
        print(f"{name:24}", *(f"{a / b:7.1f}" for a, b in zip(over, under, strict=True)))
    print()


if __name__ == "__main__":
    main()
