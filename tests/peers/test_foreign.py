"""Other systems' files are refused by name, with a line that MNE-Python accepts."""

import ast
import inspect

import mne
import numpy as np
import pytest
from scipy.io import savemat

from peers.forms import foreign_files

pytestmark = pytest.mark.xdist_group("foreign")

REFUSALS = {
    "kit.con": ("KIT", "kit"),
    "c,rfDC": ("4D", "bti"),
    "config": ("4D", "bti"),
    "egi.raw": ("EGI", "egi"),
    "signal1.bin": (".mff", "egi"),
    "info.xml": (".mff", "egi"),
    "ant.cnt": ("ANT", "ant"),
    "ant64.cnt": ("ANT", "ant"),
    "scan.cnt": ("Neuroscan", "cnt"),
    "scan.avg": ("Neuroscan", "cnt"),
    "curry.cdt": ("Curry", "curry"),
    "big.set": ("MATLAB 7.3", "eeglab"),
    "big.mat": ("MATLAB 7.3", "fieldtrip"),
}


def check_refusal(ours, path, system, reader):
    with pytest.raises(RuntimeError) as refusal:
        ours.open(path)
    cause, _, line = str(refusal.value).partition(": mne.io.")
    assert system in cause
    reading = ast.parse(line, mode="eval").body.func.value
    assert reading.func.id == f"read_raw_{reader}"
    inspect.signature(getattr(mne.io, reading.func.id)).bind(*reading.args)


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(ours, tmp_path, name):
    (tmp_path / name).write_bytes(foreign_files()[name])
    check_refusal(ours, tmp_path / name, *REFUSALS[name])


@pytest.mark.parametrize("name", ["kit.con", "c,rfDC", "egi.raw", "ant.cnt"])
def test_content_decides(ours, tmp_path, name):
    (tmp_path / 'a "b".edf').write_bytes(foreign_files()[name])
    check_refusal(ours, tmp_path / 'a "b".edf', *REFUSALS[name])


def test_real_matlab_73(ours, data):
    check_refusal(ours, data / "eeglab" / "test_raw_h5.set", "MATLAB 7.3", "eeglab")


def test_fieldtrip(ours, tmp_path):
    savemat(tmp_path / "a.mat", {"data": {"label": ["Fz"], "trial": np.ones((1, 9)), "fsample": 9}})
    check_refusal(ours, tmp_path / "a.mat", "FieldTrip", "fieldtrip")


@pytest.mark.parametrize(
    ("contents", "description"),
    [
        (b'\xef\xbb\xbf {"a": 1}', "a JSON file"),
        (b"## Notes\n", "a text document"),
        (b"PK\3\4" + bytes(40), "a zip archive"),
    ],
)
def test_other_files_are_described(ours, tmp_path, contents, description):
    (tmp_path / "a").write_bytes(contents)
    ours.refuses(tmp_path / "a", description)


@pytest.mark.parametrize("start", [b"{", b"[", b"# a", b"0\0\0\0\0\0\0\0"])
def test_bare_samples_pass_for_nothing(ours, tmp_path, start):
    samples = np.random.default_rng(0).integers(-9, 9, 4000).astype("<i2")
    (tmp_path / "a.eeg").write_bytes(start + samples.tobytes())
    ours.refuses(tmp_path / "a.eeg", "not a FIF file")
