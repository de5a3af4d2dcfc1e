"""The time and the memory of a whole process."""

import resource
import subprocess
import time
from typing import NamedTuple

from peers.ours import COMMAND

# A child's peak starts at its parent's size, so each reports its own.
_PEAK = (
    "--import=data:text/javascript,import fs from 'node:fs';"
    "process.on('exit',()=>console.error(fs.readFileSync('/proc/self/status','utf8')))"
)
MEASURED_COMMAND = [COMMAND[0], _PEAK, *COMMAND[1:]]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def cost_of(command: list[str]) -> Cost:
    """The command must print /proc/self/status to its standard error as it ends."""

    def cpu_seconds() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    started, used = time.perf_counter(), cpu_seconds()
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    peak = int(done.stderr.split("VmHWM:")[1].split()[0]) / 1000
    return Cost(time.perf_counter() - started, cpu_seconds() - used, peak)
