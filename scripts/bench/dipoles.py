"""Our sources beside `mne.fit_dipole`'s, on the sample subject's four real conditions."""

from pathlib import Path

import mne
import numpy as np

from peers.heads import data_folder
from peers.ours import Array, Study

WINDOW = {"tmin": 0.06, "tmax": 0.12}
# One dipole cannot explain both hemispheres, so each is fitted to the sensors above it.
SENSOR_GROUPS = {
    "Auditory": [["Left-temporal", "Left-parietal"], ["Right-temporal", "Right-parietal"]],
    "visual": [["occipital"]],
}


def best_dipole(data: Path, evoked: mne.Evoked, group: list[str]) -> tuple[Array, float]:
    """The position in mm and the goodness of fit, at the sample that one dipole fits best."""
    names = mne.read_vectorview_selection(group, info=evoked.info)
    dipoles, _ = mne.fit_dipole(
        evoked.copy().pick(names, exclude="bads").crop(**WINDOW).decimate(3, verbose="error"),
        data / "sample_audvis-cov.fif",
        data / "sample-1280-bem-sol.fif",
        data / "sample_audvis_trunc-trans.fif",
    )
    best = dipoles.gof.argmax()
    return 1000 * dipoles.pos[best], dipoles.gof[best]


def main() -> None:
    data = data_folder()
    study = Study(
        recording=data / "test-ave.fif.gz",
        forward=data / "subject-fwd.fif",
        covariance=data / "sample_audvis-cov.fif",
    )
    print("| condition | sensors | `fit_dipole`, mm | its fit | to `refined` | to `qubo` |")
    for index, evoked in enumerate(mne.read_evokeds(data / "test-ave.fif.gz")):
        found = [
            study.call("localize", index, {"method": method, **WINDOW})["sources"]
            for method in ("refined", "qubo")
        ]
        for group in SENSOR_GROUPS[evoked.comment.split()[-1]]:
            position, fit = best_dipole(data, evoked, group)
            distances = [
                min(np.linalg.norm(source["positionMm"] - position) for source in sources)
                for sources in found
            ]
            cells = [
                evoked.comment,
                group[0].split("-")[0].lower(),
                ", ".join(f"{mm:.0f}" for mm in position),
                f"{fit:.0f}%",
                *(f"{mm:.0f}" for mm in distances),
            ]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
