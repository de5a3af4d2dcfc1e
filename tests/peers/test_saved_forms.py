"""One recording, saved in every way that holds the same information, gives the same sources."""

import gzip
import struct
from dataclasses import dataclass, replace
from pathlib import Path

import mne
import numpy as np
import pytest
from mne.io.constants import FIFF
from mne.transforms import apply_trans, invert_transform

from peers.heads import template_geometry
from peers.ours import Study, run_json

pytestmark = pytest.mark.xdist_group("forms")
WINDOW = ["--tmin", 0.06, "--tmax", 0.12]


@dataclass
class Files:
    """MNE-Python's objects, or the paths of files that are already written."""

    evoked: object
    forward: object
    cov: object

    def localize(self, folder, *flags):
        paths = []
        for flag, name in (("evoked", "a-ave.fif"), ("forward", "a-fwd.fif"), ("cov", "a-cov.fif")):
            held = getattr(self, flag)
            if not isinstance(held, Path):
                held.save(folder / name, overwrite=True)
            paths += [f"--{flag}", held if isinstance(held, Path) else folder / name]
        return run_json("localize", *paths, *WINDOW, *flags)


def assert_same(found, expected):
    ours, theirs = (report["results"][0] for report in (found, expected))
    assert len(ours["sources"]) == len(theirs["sources"]) > 0
    for key, tolerance in (("position_mm", 0.01), ("peak_nam", 0.05), ("orientation", 0.002)):
        values = [[source[key] for source in result["sources"]] for result in (ours, theirs)]
        np.testing.assert_allclose(*values, atol=tolerance)
    assert ours["relative_energy"] == pytest.approx(theirs["relative_energy"], rel=2e-3)


@pytest.fixture(scope="module")
def geometry(data):
    """Every twelfth source of the template, with patches, and a sphere for MEG and EEG."""
    space, _ = template_geometry(Study(recording=data / "test-ave.fif.gz"))
    for half in space:
        kept = half["vertno"][::12]
        kept = kept[np.linalg.norm(half["rr"][kept] - [0, 0.015, 0.05], axis=1) < 0.075]
        half.update(
            vertno=kept, nuse=len(kept), inuse=np.isin(np.arange(half["np"]), kept).astype(int)
        )
    return mne.add_source_space_distances(space, dist_limit=0), mne.make_sphere_model(
        (0, 0.015, 0.05), 0.09
    )


@pytest.fixture(scope="module")
def plain(data, geometry):
    evoked = mne.read_evokeds(data / "test-ave.fif.gz", 1, proj=False).pick(["meg", "eeg"])
    evoked.info["bads"] = ["MEG 2443", "EEG 053"]
    forward = mne.make_forward_solution(evoked.info, None, *geometry)
    return Files(evoked, forward, mne.read_cov(data / "sample_audvis-cov.fif"))


@pytest.fixture(scope="module")
def expected(plain, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return {kind: plain.localize(folder, "--channels", kind) for kind in ("meg", "eeg", "all")}


def tags_of(path):
    """(kind, type, data) for each tag of a file that MNE-Python wrote."""
    raw, at = path.read_bytes(), 0
    while at < len(raw):
        kind, form, size, _ = struct.unpack_from(">iIii", raw, at)
        yield kind, form, raw[at + 16 : at + 16 + size]
        at += 16 + size


def rewritten(held, path, change):
    """Older software stores some tags in ways that MNE-Python reads but no longer writes."""
    held.save(path)
    tags = [new for tag in tags_of(path) for new in change(*tag) or [tag]]
    path.write_bytes(
        b"".join(struct.pack(">iIii", kind, form, len(data), 0) + data for kind, form, data in tags)
    )
    return path


def gzipped(files, folder):
    names = {"evoked": "z-ave.fif.gz", "forward": "z-fwd.fif.gz", "cov": "z-cov.fif.gz"}
    for key, name in names.items():
        getattr(files, key).save(folder / name)
        assert gzip.decompress((folder / name).read_bytes())
    return Files(*(folder / name for name in names.values()))


def epochs_of(evoked, count):
    wobble = np.resize([0.5, -0.5], count)[:, None, None] * evoked.data[:, ::-1]
    data = np.concatenate([evoked.data + wobble, np.zeros((1, *evoked.data.shape))])
    events = np.c_[1000 * np.arange(count + 1), np.zeros(count + 1, int), [1] * count + [2]]
    return mne.EpochsArray(
        data, evoked.info, events, evoked.tmin, {"ear: right": 1, "blank": 2}, proj=False
    )


def as_epochs(files, folder):
    epochs_of(files.evoked, 4).save(folder / "a-epo.fif", fmt="double")
    return replace(files, evoked=folder / "a-epo.fif")


def as_split_epochs(files, folder):
    assert len(epochs_of(files.evoked, 16).save(folder / "a-epo.fif", split_size="6MB")) > 2
    return replace(files, evoked=folder / "a-epo.fif")


def raw_of(evoked, padding=0):
    data = np.pad(evoked.data, ((0, 0), (0, padding)), "edge")
    trigger = (np.arange(data.shape[1]) == evoked.time_as_index(0, use_rounding=True)[0])[None]
    stimulus = mne.io.RawArray(trigger, mne.create_info(["STI 014"], evoked.info["sfreq"], "stim"))
    return mne.io.RawArray(data, evoked.info).add_channels([stimulus], force_update_info=True)


def as_continuous(files, folder):
    raw_of(files.evoked).save(folder / "a_raw.fif", buffer_size_sec=0.25)
    return replace(files, evoked=folder / "a_raw.fif")


def as_split_continuous(files, folder):
    assert (
        len(
            raw_of(files.evoked, 4000).save(
                folder / "a_raw.fif", buffer_size_sec=0.1, split_size=5_500_000
            )
        )
        > 2
    )
    return replace(files, evoked=folder / "a_raw.fif")


def shuffled(files, _):
    names = np.random.default_rng(0).permutation(files.evoked.ch_names).tolist()
    cov = mne.pick_channels_cov(files.cov, names[::-1], exclude=[], ordered=True)
    return replace(files, evoked=files.evoked.copy().reorder_channels(names), cov=cov)


def without_spaces(files, _):
    return replace(
        files, evoked=files.evoked.copy().rename_channels(lambda name: name.replace(" ", ""))
    )


def long_names_with_colons(files, _):
    def rename(name):
        return f"a very long name: {name}"

    evoked, forward, cov = (
        files.evoked.copy().rename_channels(rename),
        files.forward.copy(),
        files.cov.copy(),
    )
    mne.rename_channels(forward["info"], rename)
    forward["sol"]["row_names"] = forward["info"]["ch_names"]
    cov.update(names=[*map(rename, cov["names"])], bads=[*map(rename, cov["bads"])], projs=[])
    return Files(evoked, forward, cov)


def projectors_only_in_the_covariance(files, _):
    return replace(files, evoked=files.evoked.copy().del_proj())


def projectors_applied(files, _):
    return replace(files, evoked=files.evoked.copy().apply_proj())


def no_average_reference(files, _):
    cov = files.cov.copy()
    cov["projs"] = cov["projs"][:3]
    evoked = files.evoked.copy().del_proj(3)
    evoked.data[306:] -= evoked.data[310]
    return replace(files, evoked=evoked, cov=cov)


def rubbish_in_a_bad_channel(files, _):
    evoked = files.evoked.copy()
    evoked.data[evoked.ch_names.index("MEG 2443")] = np.nan
    evoked.data[evoked.ch_names.index("EEG 053")] = 1
    evoked.info["bads"] = []
    return replace(files, evoked=evoked)


def after_a_standard_error(files, folder):
    error = files.evoked.copy()
    error.kind, error.data = "standard_error", abs(error.data)
    mne.write_evokeds(folder / "two-ave.fif", [error, files.evoked])
    return replace(files, evoked=folder / "two-ave.fif")


def a_tag_for_each_channel(files, folder):
    def split(kind, _, data):
        size = 4 * len(files.evoked.times)
        return kind == FIFF.FIFF_EPOCH and [
            (kind, 4, data[at : at + size]) for at in range(0, len(data) - 12, size)
        ]

    return replace(files, evoked=rewritten(files.evoked, folder / "rows-ave.fif", split))


def transposed_projectors(files, folder):
    def transpose(kind, form, data):
        return kind == FIFF.FIFF_PROJ_ITEM_VECTORS and [
            (kind, form, data[:-12] + data[-8:-4] + data[-12:-8] + data[-4:])
        ]

    return replace(files, evoked=rewritten(files.evoked, folder / "turned-ave.fif", transpose))


def sparse_covariance(files, folder):
    size = len(files.cov.data)
    trailer = [
        *np.tile(np.arange(size), size),
        *(size * np.arange(size + 1)),
        size**2,
        size,
        size,
        2,
    ]
    packed = files.cov.data.astype(">f4").tobytes() + np.array(trailer, ">i4").tobytes()
    path = rewritten(
        files.cov,
        folder / "sparse-cov.fif",
        lambda kind, *_: kind == FIFF.FIFF_MNE_COV and [(kind, 0x40200004, packed)],
    )
    return replace(files, cov=path)


def surface_oriented_in_memory(files, _):
    return replace(files, forward=mne.convert_forward_solution(files.forward, surf_ori=True))


def in_mri_coordinates(files, _):
    forward = files.forward.copy()
    to_head = mne.transforms.rotation(0.3, -0.2, 0.1) @ mne.transforms.translation(
        0.01, 0.02, -0.03
    )
    forward["mri_head_t"] = mne.transforms.Transform("mri", "head", to_head)
    with forward["info"]._unlock():
        forward["info"]["mri_head_t"] = forward["mri_head_t"]
    to_mri = invert_transform(forward["mri_head_t"])
    for half in forward["src"]:
        half.update(
            rr=apply_trans(to_mri, half["rr"]),
            nn=apply_trans(to_mri, half["nn"], False),
            coord_frame=FIFF.FIFFV_COORD_MRI,
        )
    gain = forward["sol"]["data"]
    forward["sol"]["data"] = forward["_orig_sol"] = (gain.reshape(-1, 3) @ to_head[:3, :3]).reshape(
        gain.shape
    )
    forward["coord_frame"] = FIFF.FIFFV_COORD_MRI
    return replace(files, forward=forward)


def as_discrete_points(files, _):
    forward = files.forward.copy()
    for half in forward["src"]:
        half.update(type="discrete", id=-1, ntri=0, tris=None, nearest=None, nearest_dist=None)
    return replace(files, forward=forward)


FORMS = [
    gzipped,
    as_epochs,
    as_split_epochs,
    as_continuous,
    as_split_continuous,
    shuffled,
    without_spaces,
    long_names_with_colons,
    projectors_only_in_the_covariance,
    projectors_applied,
    no_average_reference,
    rubbish_in_a_bad_channel,
    after_a_standard_error,
    a_tag_for_each_channel,
    transposed_projectors,
    sparse_covariance,
    surface_oriented_in_memory,
    in_mri_coordinates,
    as_discrete_points,
]


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.__name__)
def test_same_information_gives_the_same_sources(form, plain, expected, tmp_path):
    assert_same(form(plain, tmp_path).localize(tmp_path, "--channels", "all"), expected["all"])


@pytest.mark.parametrize("kind", ["meg", "eeg"])
def test_one_modality_alone_is_chosen_by_default(kind, plain, expected, tmp_path):
    assert_same(
        replace(plain, evoked=plain.evoked.copy().pick(kind)).localize(tmp_path), expected[kind]
    )


def test_a_missing_average_reference_is_stated(plain, tmp_path):
    report = no_average_reference(plain, tmp_path).localize(tmp_path, "--channels", "eeg")
    assert any("no average reference" in warning for warning in report["warnings"])


def test_a_diagonal_covariance_equals_the_full_one_with_that_diagonal(plain, tmp_path):
    full = plain.cov.copy()
    full["data"] = np.diag(np.diag(full.data))
    assert_same(
        replace(plain, cov=plain.cov.copy().as_diag()).localize(tmp_path),
        replace(plain, cov=full).localize(tmp_path),
    )


def test_a_channel_marked_bad_in_the_covariance_is_dropped(plain, tmp_path):
    cov, evoked = plain.cov.copy(), plain.evoked.copy()
    cov["bads"] = [*cov["bads"], "MEG 0243"]
    evoked.info["bads"] += ["MEG 0243"]
    assert_same(
        replace(plain, cov=cov).localize(tmp_path), replace(plain, evoked=evoked).localize(tmp_path)
    )


def test_normals_are_patch_averages(plain, tmp_path):
    plain.localize(tmp_path)
    study = Study(forward=tmp_path / "a-fwd.fif", covariance=tmp_path / "a-cov.fif")
    fixed = mne.convert_forward_solution(plain.forward, force_fixed=True, use_cps=True)
    np.testing.assert_allclose(
        study.call("geometry")["normals"], fixed["source_nn"].ravel(), atol=1e-4
    )


@pytest.mark.parametrize("is_mixed", [False, True])
def test_volumes_equal_their_points_as_a_discrete_space(is_mixed, plain, geometry, tmp_path):
    surfaces, sphere = geometry
    volume = mne.setup_volume_source_space(pos=15, sphere=sphere)
    # A grid counts as a volume once it has an MRI's geometry.
    volume[0].update(
        type="vol", subject_his_id="template", interpolator=None, mri_volume_name="T1.mgz"
    )
    volume[0].update(
        mri_width=2, mri_height=2, mri_depth=2, mri_ras_t=mne.transforms.Transform("mri", "ras")
    )
    volume[0]["vox_mri_t"] = mne.transforms.Transform("mri_voxel", "mri")
    forward = mne.make_forward_solution(
        plain.evoked.info, None, surfaces + volume if is_mixed else volume, sphere
    )
    points = {"rr": forward["source_rr"], "nn": np.tile([0.0, 0, 1], (forward["nsource"], 1))}
    discrete = mne.make_forward_solution(
        plain.evoked.info, None, mne.setup_volume_source_space(pos=points), sphere
    )
    assert_same(
        replace(plain, forward=forward).localize(tmp_path),
        replace(plain, forward=discrete).localize(tmp_path),
    )


def test_a_missing_part_is_named(plain, tmp_path):
    files = as_split_epochs(plain, tmp_path)
    (tmp_path / "a-epo-2.fif").unlink()
    with pytest.raises(RuntimeError, match=r"continues in a-epo-2\.fif, which is missing"):
        files.localize(tmp_path)


def test_parts_at_different_rates_are_refused(plain, tmp_path):
    files = as_split_continuous(plain, tmp_path)
    part = tmp_path / "a_raw-1.fif"
    rate = struct.pack(">iIiif", FIFF.FIFF_SFREQ, 4, 4, 0, plain.evoked.info["sfreq"])
    part.write_bytes(part.read_bytes().replace(rate, rate[:-4] + struct.pack(">f", 1000)))
    with pytest.raises(RuntimeError, match="This part has 1000 samples a second"):
        files.localize(tmp_path)


def test_unequal_compensation_grades_are_refused_by_name(data, geometry, tmp_path):
    path = data / "somMDYO-18av.ds_raw.fif"
    raw = mne.io.read_raw(path, preload=True).apply_gradient_compensation(0)
    mne.make_forward_solution(raw.info, None, *geometry).save(tmp_path / "a-fwd.fif")
    with pytest.raises(
        RuntimeError, match=r"grade 3 in the recording, but the forward solution grade 0"
    ):
        run_json("localize", "--evoked", path, "--forward", tmp_path / "a-fwd.fif")
