"""MNE-Python plots and morphs our source estimates, places them, and gets their field back."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import matplotlib
import mne
import nibabel
import numpy as np
import pytest
from documented import run_example
from nilearn import datasets, surface
from numpy.testing import assert_allclose, assert_array_equal

from peers.ours import run_json

matplotlib.use("Agg")
pytestmark = pytest.mark.xdist_group("exports-anatomy")

PEAKS_NAM = [-80, 80]
PEAK_TIMES = [0.09, 0.11]
FIRST_TIME = -0.1
SAMPLE_RATE = 200
NAVE = 100
FILES = {"evoked": "ave", "forward": "fwd", "cov": "cov"}


@pytest.fixture(scope="module")
def subjects(data, tmp_path_factory):
    """The surfaces of fsaverage5, and the sample subject's MRI."""
    folder = tmp_path_factory.mktemp("subjects")
    meshes = datasets.fetch_surf_fsaverage("fsaverage5")
    (folder / "fsaverage" / "surf").mkdir(parents=True)
    for side in ("left", "right"):
        for kind, name in (("white", "white"), ("sphere", "sphere"), ("sphere", "sphere.reg")):
            mesh = surface.load_surf_mesh(meshes[f"{kind}_{side}"])
            path = folder / "fsaverage" / "surf" / f"{side[0]}h.{name}"
            nibabel.freesurfer.write_geometry(path, mesh.coordinates, mesh.faces)
    (folder / "sample" / "mri").mkdir(parents=True)
    shutil.copyfile(data / "mri" / "brain.mgz", folder / "sample" / "mri" / "T1.mgz")
    return folder


@pytest.fixture(scope="module")
def info(data):
    evoked = mne.read_evokeds(data / "test-ave.fif.gz", 0, proj=False).del_proj()
    return evoked.pick("grad", exclude="bads").resample(SAMPLE_RATE).info


@pytest.fixture(scope="module")
def cortex(subjects):
    return mne.setup_source_space("fsaverage", "oct4", subjects_dir=subjects, add_dist=False)


@pytest.fixture(scope="module")
def grid(data, subjects):
    return mne.setup_volume_source_space(
        "sample",
        pos=15,
        bem=data / "sample-1280-bem.fif",
        subjects_dir=subjects,
        add_interpolator=False,
    )


@dataclass
class Case:
    folder: Path
    forward: mne.Forward
    evoked: mne.Evoked
    planted: list[int]

    def localize(self, *flags):
        files = [f"--{flag}={self.folder}/my-{kind}.fif" for flag, kind in FILES.items()]
        run_json("localize", *files, "--out", self.folder / "out", *flags)
        return json.loads((self.folder / "out" / "result.json").read_text())

    def read(self, part, subject=None):
        return mne.read_source_estimate(self.folder / "out" / f"0-Left-{part}.stc", subject)


def plant(folder, info, space, trans, samples=80):
    """Two sources along their normals: the most visible of the space's first and last third."""
    sphere = mne.make_sphere_model((0, 0, 0.04), None)
    forward = mne.make_forward_solution(info, trans, space, sphere)
    normals = np.vstack([part["nn"][part["vertno"]] for part in forward["src"]])
    gain = np.sum(forward["sol"]["data"].reshape(forward["nchan"], -1, 3) * normals, axis=2)
    thirds = np.array_split(np.arange(forward["nsource"]), 3)
    planted = [int(part[np.linalg.norm(gain[:, part], axis=0).argmax()]) for part in thirds[::2]]
    times = FIRST_TIME + np.arange(samples) / SAMPLE_RATE
    courses = np.exp(-(((times - np.c_[PEAK_TIMES]) / 0.02) ** 2)) * np.c_[PEAKS_NAM] * 1e-9
    covariance = mne.make_ad_hoc_cov(info, std={"grad": 2e-12})
    noise = np.random.default_rng(0).normal(0, 2e-12 / NAVE**0.5, (len(gain), samples))
    evoked = mne.EvokedArray(gain[:, planted] @ courses + noise, info, FIRST_TIME, "Left", NAVE)
    for kind, made in (("ave", evoked), ("fwd", forward), ("cov", covariance)):
        made.save(folder / f"my-{kind}.fif")
    return Case(folder, forward, evoked, planted)


@pytest.fixture(scope="module")
def trans(data):
    return mne.read_trans(data / "sample_audvis_trunc-trans.fif")


@pytest.fixture(scope="module")
def cases(tmp_path_factory, info, cortex, grid, trans):
    """Each kind of space, with the report of `refined`."""
    deep = grid.copy()
    deep[0]["subject_his_id"] = "fsaverage"
    made = {}
    for kind, space, placing in (
        ("surface", cortex, "fsaverage"),
        ("volume", grid, trans),
        ("mixed", cortex + deep, "fsaverage"),
    ):
        case = plant(tmp_path_factory.mktemp(kind), info, space, placing)
        made[kind] = case, case.localize("--method", "refined")
    return made


def peaks_nam(values):
    return 1e9 * np.take_along_axis(values, np.abs(values).argmax(1)[:, None], 1).ravel()


def test_the_sign_is_that_along_the_normal(cases):
    case, report = cases["surface"]
    estimate = case.read("lh")
    assert np.flatnonzero(estimate.data.any(1)).tolist() == case.planted
    assert_allclose(peaks_nam(estimate.data[case.planted]), PEAKS_NAM, rtol=0.15)
    assert all(source["peak_nam"] > 0 for source in report["results"][0]["sources"])
    assert "stc_notes" not in report


def test_a_surface_morphs_from_the_forward_solutions_space(cases, subjects):
    case, _ = cases["surface"]
    morph = mne.compute_source_morph(
        case.forward["src"], spacing=None, smooth="nearest", subjects_dir=subjects
    )
    estimate = case.read("lh", "fsaverage")
    morphed = morph.apply(estimate)
    vertices = np.r_[estimate.vertices[0], len(morphed.vertices[0]) + estimate.vertices[1]]
    assert_allclose(morphed.data[vertices], estimate.data)


def test_a_volume_is_an_image_and_plots(cases, subjects, trans):
    case, report = cases["volume"]
    estimate = case.read("vl", "sample")
    image = estimate.as_volume(case.forward["src"], mri_resolution=False)
    voxels = np.argwhere(image.get_fdata().any(-1))
    ras_mm = mne.head_to_mri(
        case.forward["source_rr"][case.planted], "sample", trans, subjects, kind="ras"
    )
    shown_mm = nibabel.affines.apply_affine(image.affine, voxels)
    assert_allclose(sorted(shown_mm.round(1).tolist()), sorted(ras_mm.round(1).tolist()), atol=0.2)

    figure = estimate.plot(case.forward["src"], subjects_dir=subjects, show=False)
    [course] = [line for axes in figure.axes for line in axes.lines if len(line.get_ydata()) == 80]
    strongest = max(source["peak_nam"] for source in report["results"][0]["sources"])
    assert 1e9 * course.get_ydata().max() == pytest.approx(strongest, rel=1e-4)


def test_a_mixed_space_is_whole_once_joined_and_says_so(cases):
    case, report = cases["mixed"]
    mixed = run_example("MixedSourceEstimate", case.folder)["mixed"]
    for ours, part in zip(mixed.vertices, case.forward["src"], strict=True):
        assert_array_equal(ours, part["vertno"])
    assert np.flatnonzero(mixed.data.any(1)).tolist() == case.planted
    assert mixed.surface().data.any()
    assert mixed.volume().data.any()
    assert "-vl.stc" in report["stc_notes"][0]


def explained(case, result):
    """By the documented field. The noise is alike on all channels, so whitening changes nothing."""
    field = run_example("apply_forward", case.folder)["field"]
    measured, fitted = (one.copy().crop(*result["window_s"]).data for one in (case.evoked, field))
    return 1 - np.sum((measured - fitted) ** 2) / np.sum(measured**2)


@pytest.mark.parametrize("kind", ["surface", "volume", "mixed"])
def test_apply_forward_gives_the_fitted_field(cases, kind):
    case, report = cases[kind]
    [result] = report["results"]
    assert result["goodness_of_fit"] > 0.9
    assert explained(case, result) == pytest.approx(result["goodness_of_fit"], abs=1e-4)


def test_the_field_of_moments_that_may_turn_comes_back_too(tmp_path, info, cortex):
    case = plant(tmp_path, info, cortex, "fsaverage")
    [result] = case.localize("--method", "qubo")["results"]
    assert explained(case, result) == pytest.approx(result["goodness_of_fit"], abs=1e-5)


def test_a_sparse_estimate_is_filled_as_documented(cases, tmp_path):
    case, _ = cases["surface"]
    whole = case.read("lh")
    is_source = whole.data.any(1)
    halves = np.split(is_source, [len(whole.vertices[0])])
    vertices = [all_[kept] for all_, kept in zip(whole.vertices, halves, strict=True)]
    (tmp_path / "out").mkdir()
    sparse = mne.SourceEstimate(whole.data[is_source], vertices, whole.tmin, whole.tstep)
    sparse.save(tmp_path / "out" / "0-Left")
    shutil.copy(case.folder / "my-fwd.fif", tmp_path)
    assert_array_equal(run_example("filled", tmp_path)["filled"].data, whole.crop(0, 0.2).data)


def test_a_forward_solutions_own_transform_comes_back(cases, trans):
    case, report = cases["volume"]
    ours = mne.read_trans(case.folder / "out" / "head-mri-trans.fif")
    assert (ours["from"], ours["to"]) == (trans["from"], trans["to"])
    assert_allclose(ours["trans"], trans["trans"], atol=1e-6)
    assert report["mri_scale"] == 1


def test_sources_on_the_scaled_template_land_on_fsaverages_vertices(data, subjects, tmp_path):
    evoked = mne.read_evokeds(data / "level2_raw-ave.fif", 0)
    evoked.comment = "Left"
    evoked.save(tmp_path / "my-ave.fif")
    run_json("localize", "--evoked", tmp_path / "my-ave.fif", "--out", tmp_path / "out")
    report = json.loads((tmp_path / "out" / "result.json").read_text())
    sources = report["results"][0]["sources"]
    estimate = mne.read_source_estimate(tmp_path / "out" / "0-Left")
    white_mm = np.vstack(
        [
            mne.read_surface(subjects / report["subject"] / "surf" / f"{side}.white")[0][vertices]
            for side, vertices in zip(("lh", "rh"), estimate.vertices, strict=True)
        ]
    )[[source["index"] for source in sources]]

    matrix = np.array(report["head_to_mri_mm"])
    positions_mm = [source["position_mm"] for source in sources]
    assert_allclose(mne.transforms.apply_trans(matrix, positions_mm), white_mm, atol=0.03)
    assert_allclose(run_example("read_trans", tmp_path)["on_mri_mm"], white_mm, atol=0.03)
    assert abs(report["mri_scale"] - 1) > 0.01
    rigid = report["mri_scale"] * matrix[:3, :3]
    assert_allclose(rigid @ rigid.T, np.eye(3), atol=1e-4)
