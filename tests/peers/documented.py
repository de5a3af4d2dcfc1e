"""The Python examples of docs/exports.md."""

import contextlib
import re

from peers.ours import ROOT


def run_example(word, folder):
    """Run the one example that holds this word, in that folder, and return its variables."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "exports.md").read_text(), re.S)
    [example] = [block for block in blocks if word in block]
    variables = {}
    with contextlib.chdir(folder):
        exec(example, variables)
    return variables
