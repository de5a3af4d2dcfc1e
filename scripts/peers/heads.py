"""The same heads for both sides: ours, and MNE-Python's objects made from the same geometry."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
import nibabel
import numpy as np
from mne.io.constants import FIFF
from mne.surface import complete_surface_info

from .ours import Array, Json, Study

mne.set_log_level("error")


@dataclass
class Head:
    study: Study
    info: mne.Info
    forward: mne.Forward
    covariance: mne.Covariance

    def evoked(self, trial: Json) -> mne.EvokedArray:
        data = trial["data"].reshape(len(self.study.channels), -1)
        return mne.EvokedArray(data.copy(), self.info, trial["firstTime"], nave=trial["nave"])


def _matrix(rows: list[float]) -> Array:
    return np.vstack([np.reshape(rows, (3, 4)), [0, 0, 0, 1]])


def template_geometry(study: Study) -> tuple[mne.SourceSpaces, Json]:
    """The template's source space and inner skull, placed as in the study, in head coordinates."""
    geometry = study.call("geometry")
    with tempfile.TemporaryDirectory() as subjects:
        folder = Path(subjects) / "template" / "surf"
        folder.mkdir(parents=True)
        for side, part in zip("lr", geometry["parts"], strict=True):
            mesh = part["mesh"]
            nibabel.freesurfer.write_geometry(
                folder / f"{side}h.white",
                mesh["positionsMm"].reshape(-1, 3),
                mesh["triangles"].reshape(-1, 3),
            )
        space = mne.setup_source_space("template", "all", subjects_dir=subjects, add_dist=False)
    for half, part in zip(space, geometry["parts"], strict=True):
        vertices = np.array(part["vertices"])
        half.update(
            vertno=vertices,
            nuse=len(vertices),
            inuse=np.isin(np.arange(half["np"]), vertices).astype(int),
        )

    skull = study.call("templateHead")["innerSkull"]
    surface = {
        "rr": mne.transforms.apply_trans(
            _matrix(geometry["mriToHead"]), skull["positionsMm"].reshape(-1, 3) / 1000
        ),
        "tris": skull["triangles"].reshape(-1, 3).astype(int),
        "id": FIFF.FIFFV_BEM_SURF_ID_BRAIN,
        "sigma": 0.3,
        "coord_frame": FIFF.FIFFV_COORD_MRI,
    }
    return space, complete_surface_info(surface)


def built_in_info(study: Study) -> mne.Info:
    """From MNE-Python's own table of the Neuromag array."""
    info = mne.channels.read_meg_canonical_info("neuromag")
    info["dev_head_t"] = mne.transforms.Transform(
        "meg", "head", _matrix(study.call("geometry")["deviceToHead"])
    )
    with info._unlock():
        info["sfreq"] = study.call("simulate")["sampleRate"]
    return info


def built_in_head() -> Head:
    study = Study(keepGain=True)
    info = built_in_info(study)
    space, skull = template_geometry(study)
    forward = mne.make_forward_solution(info, None, space, mne.make_bem_solution([skull]))
    matrix = study.call("matrices")["covariance"].reshape(len(study.channels), -1)
    return Head(study, info, forward, mne.Covariance(matrix, study.channels, [], [], 1))


def data_folder() -> Path:
    if "QUBO_MEG_DATA" not in os.environ:
        raise SystemExit("Set QUBO_MEG_DATA to the folder of real recordings.")
    return Path(os.environ["QUBO_MEG_DATA"])


def sample_head(data: Path, **options: Any) -> Head:
    """The sample subject, without the channel that its covariance marks bad."""
    forward, covariance = data / "subject-fwd.fif", data / "sample_audvis-cov.fif"
    study = Study(forward=forward, covariance=covariance, exclude=["MEG 2443"], **options)
    info = mne.read_evokeds(data / "test-ave.fif.gz", 0).pick(study.channels).info
    return Head(study, info, mne.read_forward_solution(forward), mne.read_cov(covariance))
