"""A tiny FIF file of each kind."""

import mne
import numpy as np
from mne.io.constants import FIFF
from mne.surface import _get_ico_surface, complete_surface_info


def write_fif(folder):
    random = np.random.default_rng(0)
    names = ["MEG 1", "MEG:2", "a channel with a very long name", "EEG 2", "REF", "STI"]
    info = mne.create_info(names, 100, ["mag", "grad", "eeg", "eeg", "ref_meg", "stim"])
    for channel in info["chs"]:
        channel["loc"][:] = [*(0.1 * random.dirichlet([1, 1, 1]) ** 0.5), *np.eye(3).ravel()]
    info["dev_head_t"] = mne.transforms.Transform("meg", "head")
    info["bads"] = [names[2]]
    with info._unlock():
        info["dig"] = mne.channels.make_dig_montage(
            nasion=[0, 0.1, 0],
            lpa=[-0.1, 0, 0],
            rpa=[0.1, 0, 0],
            hsp=np.eye(3) / 10,
            coord_frame="head",
        ).dig

    raw = mne.io.RawArray(random.normal(size=(6, 30)), info).set_eeg_reference(projection=True)
    events = np.array([[5, 0, 1], [12, 0, 2], [20, 0, 1]])
    epochs = mne.Epochs(raw, events, {"a:b": 1, "c": 2}, -0.02, 0.03, preload=True)
    epochs.save(folder / "seed-epo.fif", overwrite=True)
    mne.write_evokeds(
        folder / "seed-ave.fif", [epochs.average(), epochs.standard_error()], overwrite=True
    )
    covariance = mne.Covariance(np.eye(4), names[:4], names[2:3], raw.info["projs"], 10)
    covariance.save(folder / "full-cov.fif", overwrite=True)
    covariance.as_diag().save(folder / "diagonal-cov.fif", overwrite=True)

    surface = _get_ico_surface(0)
    surface.update(
        rr=0.06 * surface["rr"],
        id=FIFF.FIFFV_BEM_SURF_ID_BRAIN,
        sigma=0.3,
        coord_frame=FIFF.FIFFV_COORD_MRI,
    )
    bem = mne.make_bem_solution([complete_surface_info(surface)])
    mne.write_bem_solution(folder / "seed-bem-sol.fif", bem, overwrite=True)

    sphere = mne.make_sphere_model((0, 0, 0), 0.09)
    sources = mne.setup_volume_source_space(pos={"rr": surface["rr"], "nn": surface["nn"]})
    forward = mne.make_forward_solution(raw.info, None, sources, sphere, ignore_ref=True)
    mne.write_forward_solution(folder / "discrete-fwd.fif", forward, overwrite=True)
    forward["src"][0].update(
        type="surf",
        id=FIFF.FIFFV_MNE_SURF_LEFT_HEMI,
        tris=surface["tris"],
        ntri=20,
        nearest=np.arange(12),
        nearest_dist=np.zeros(12),
    )
    mne.write_forward_solution(folder / "surface-fwd.fif", forward, overwrite=True)

    weights = {
        "nrow": 1,
        "ncol": 1,
        "row_names": ["MEG 1"],
        "col_names": ["REF"],
        "data": np.ones((1, 1)),
    }
    with raw.info._unlock():
        raw.info["comps"] = [
            {
                "ctfkind": 3,
                "kind": 3,
                "save_calibrated": False,
                "data": weights,
                "rowcals": np.ones(1),
                "colcals": np.ones(1),
            }
        ]
        raw.info["proc_history"] = [
            {
                "max_info": {
                    "sss_info": {"in_order": 1, "components": np.ones(3, int)},
                    "max_st": {},
                    "sss_ctc": {},
                    "sss_cal": {},
                }
            }
        ]
    raw.set_annotations(mne.Annotations([0.05, 0.1], [0, 0.1], ["a", "BAD_ACQ_SKIP"]))
    for form in ("short", "single"):
        raw.save(folder / f"{form}_raw.fif", fmt=form, buffer_size_sec=0.1, overwrite=True)
