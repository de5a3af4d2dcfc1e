import mne
import numpy as np
import pytest

from peers.heads import template_geometry
from peers.ours import Study


def column_errors(ours, theirs):
    return np.linalg.norm(ours - theirs, axis=0) / np.linalg.norm(theirs, axis=0)


def some_sources(study, keep=None):
    """Every tenth source, as a discrete source space, and its columns in our gain."""
    positions = study.call("geometry")["positionsMm"].reshape(-1, 3) / 1000
    chosen = np.arange(0, len(positions), 10)
    if keep:
        chosen = chosen[keep(positions[chosen])]
    normals = np.tile([0.0, 0, 1], (len(chosen), 1))
    space = mne.setup_volume_source_space(pos={"rr": positions[chosen], "nn": normals})
    return space, study.gain()[:, (3 * chosen[:, None] + np.arange(3)).ravel()]


def rows_for(study, forward):
    return mne.pick_channels_forward(forward, study.channels, ordered=True)["sol"]["data"]


@pytest.mark.xdist_group("built_in")
def test_built_in_gain_is_mne_pythons(built_in):
    errors = column_errors(built_in.study.gain(), rows_for(built_in.study, built_in.forward))
    assert len(errors) == 3 * 8196
    assert np.median(errors) < 1e-3
    assert errors.max() < 1e-2


@pytest.mark.xdist_group("built_in")
def test_modelled_noise_resembles_the_sample_subjects(built_in, data):
    names = built_in.study.channels
    real = mne.pick_channels_cov(
        mne.read_cov(data / "sample_audvis-cov.fif"), names, exclude=[], ordered=True
    )
    is_planar = np.array(built_in.info.get_channel_types()) == "grad"
    typical = np.where(is_planar, 38e-13, 138e-15)
    ours = built_in.covariance.data / np.outer(typical, typical)
    assert np.median(np.diag(ours)[is_planar]) == pytest.approx(1, rel=1e-3)
    assert np.median(np.diag(ours)[~is_planar]) == pytest.approx(1, rel=1e-3)

    good = np.ix_(*2 * [[name not in real["bads"] for name in names]])
    theirs = real.data / np.outer(typical, typical)
    # The real one has lost three dimensions to its projectors.
    ratios = (
        np.linalg.eigvalsh(ours[good])[::-1][:290] / np.linalg.eigvalsh(theirs[good])[::-1][:290]
    )
    assert 1 / 3 < ratios.min() < ratios.max() < 5


def test_compensated_ctf_gain_is_mne_pythons(data):
    path = data / "somMDYO-18av.ds_raw.fif"
    study = Study(recording=path, keepGain=True)
    space, ours = some_sources(study)
    bem = mne.make_bem_solution([template_geometry(study)[1]])
    forward = mne.make_forward_solution(mne.io.read_info(path), None, space, bem)
    assert column_errors(ours, rows_for(study, forward)).max() < 0.01


def test_eeg_gain_is_mne_pythons(data):
    path = data / "level2_raw-ave.fif"
    study = Study(recording=path, keepGain=True)
    fitted = study.call("geometry")["eegSphere"]
    center, radius = np.array(fitted["centerMm"]) / 1000, fitted["radiusMm"] / 1000
    space, ours = some_sources(
        study, lambda at: np.linalg.norm(at - center, axis=1) < 0.88 * radius
    )
    # We put the electrodes on the sphere, and MNE-Python leaves them where they are.
    info = mne.io.read_info(path)
    for pick in mne.pick_types(info, eeg=True):
        place = info["chs"][pick]["loc"][:3]
        place[:] = center + radius * (place - center) / np.linalg.norm(place - center)
    forward = mne.make_forward_solution(info, None, space, mne.make_sphere_model(center, radius))
    # Potentials are compared after the average reference, which the whitener always applies.
    theirs = rows_for(study, forward)
    errors = column_errors(ours - ours.mean(axis=0), theirs - theirs.mean(axis=0))
    assert len(errors) > 2000
    assert errors.max() < 0.01
