"""qubo-meg, as Python sees it: the API through bridge.ts, and the command."""

import base64
import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Json = dict[str, Any]

ROOT = Path(__file__).parent.parent.parent
COMMAND = ["node", str(ROOT / "lib" / "cli" / "main.js")]


def _pack(value: object) -> Json:
    if isinstance(value, Path):
        return {"path": str(value)}
    return {"base64": base64.b64encode(np.ascontiguousarray(value, "f8").tobytes()).decode()}


def _unpack(value: Json) -> Json | Array:
    if "base64" not in value:
        return value
    return np.frombuffer(base64.b64decode(value["base64"]), value["dtype"])


class Bridge:
    """The package in a Node process of its own. Paths stand for files."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            ["node", "--import", "tsx", str(Path(__file__).with_name("bridge.ts"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=ROOT,
        )

    def __del__(self) -> None:
        self._process.communicate()

    def call(self, name: str, *arguments: Any) -> Any:
        requests, answers = self._process.stdin, self._process.stdout
        if requests is None or answers is None:
            raise RuntimeError("The bridge has no pipes.")
        print(json.dumps([name, *arguments], default=_pack), file=requests, flush=True)
        answer = json.loads(answers.readline(), object_hook=_unpack)
        if "error" in answer:
            raise RuntimeError(answer["error"])
        return answer.get("value")


class Recording(Bridge):
    """Options are openRecording's."""

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.info: Json = self.call("openRecording", options)
        self.channels = [channel["name"] for channel in self.info["channels"]]


class Study(Bridge):
    """Options are openStudy's."""

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.info: Json = self.call("open", options)
        self.channels = [channel["name"] for channel in self.info["channels"]]

    def gain(self) -> Array:
        """Channels by three columns for each source. The study needs keepGain."""
        gain: Array = self.call("matrices")["gain"]
        return gain.reshape(-1, len(self.channels)).T


def run_json(*arguments: object) -> Json:
    """Run the command with --json, and return what it prints."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments), "--json"], capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    printed: Json = json.loads(done.stdout)
    return printed
