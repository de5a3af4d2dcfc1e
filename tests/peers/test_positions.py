"""Electrode positions from files and from names, against MNE-Python's montages."""

import shutil
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from peers.ours import Recording, run_json

MONTAGES = Path(mne.__file__).parent / "channels" / "data" / "montages"
NOSE_FIRST = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])


def in_head(montage):
    """Millimetres by name, as MNE-Python sets a montage on a recording."""
    if isinstance(montage, str):
        montage = mne.channels.make_standard_montage(montage)
    info = mne.create_info(montage.ch_names, 100, "eeg").set_montage(montage)
    return {channel["ch_name"]: 1000 * channel["loc"][:3] for channel in info["chs"]}


SYSTEM = in_head("colin27_1005")
NAMES = mne.channels.make_standard_montage("biosemi32").ch_names
CAP = np.array([SYSTEM[name] for name in NAMES])


def table(points, names=NAMES, line="{name},{x},{y},{z}", heading="name,x,y,z\n"):
    rows = (
        line.format(i=i + 1, name=name, x=x, y=y, z=z)
        for i, (name, (x, y, z)) in enumerate(zip(names, np.round(points, 6), strict=True))
    )
    return heading + "\n".join(rows) + "\n"


@pytest.fixture
def place(tmp_path):
    """Open a recording with these channels, and return their positions and the diagnostics."""

    def opened(names, montage=None, stored=()):
        info = mne.create_info(list(names), 100, "eeg")
        for channel, position in zip(info["chs"], stored, strict=False):
            channel["loc"][:3] = position / 1000
        path = tmp_path / "cap_raw.fif"
        mne.io.RawArray(np.zeros((len(names), 10)), info).save(path, overwrite=True)
        files = {"recording": path}
        if montage is not None:
            files["montage"] = tmp_path / "positions"
            if isinstance(montage, Path):
                shutil.copy(montage, files["montage"])
            else:
                files["montage"].write_bytes(
                    montage if isinstance(montage, bytes) else montage.encode()
                )
        found = Recording(**files).info
        positions = [channel["positionMm"] or [np.nan] * 3 for channel in found["channels"]]
        return np.array(positions), {each["code"]: each["message"] for each in found["diagnostics"]}

    return opened


def read_as_is(path):
    summary = run_json("info", path)
    return summary["electrodes"], np.reshape(summary["positions"], (-1, 3))


def assert_read_as_by_mne(path, tmp_path, head_size=None):
    theirs = mne.channels.read_custom_montage(path, head_size).get_positions()["ch_pos"]
    names, positions = read_as_is(shutil.copy(path, tmp_path / "nameless"))
    assert names == list(theirs)
    wanted = np.array(list(theirs.values()))
    np.testing.assert_allclose(
        positions / np.linalg.norm(positions), wanted / np.linalg.norm(wanted), atol=1e-6
    )


@pytest.mark.parametrize(
    "name", ["GSN-HydroCel-129.sfp", "colin27_1020.elc", "biosemi64.txt", "EGI_256.csd"]
)
def test_shipped_files_are_read_as_mne_reads_them(name, tmp_path):
    assert_read_as_by_mne(MONTAGES / name, tmp_path, 0.095)


def test_eeglab_locs(data, tmp_path):
    assert_read_as_by_mne(data / "eeglab" / "eeglab_chan32.locs", tmp_path, 0.095)


def test_bvef(tmp_path):
    rows = [line.split() for line in (MONTAGES / "easycap-M1.txt").read_text().splitlines()[1:]]
    electrodes = "".join(
        f"<Electrode>\n <Name>{name}</Name><Theta>{theta}</Theta><Phi>{phi}</Phi>"
        "<Radius>1</Radius></Electrode>\n"
        for name, theta, phi in rows
    )
    path = tmp_path / "cap.bvef"
    path.write_text(
        f'<?xml version="1.0"?>\n<Electrodes defaults="false">{electrodes}</Electrodes>'
    )
    theirs = mne.channels.read_custom_montage(MONTAGES / "easycap-M1.txt", 1).get_positions()
    names, positions = read_as_is(path)
    np.testing.assert_allclose(positions, [theirs["ch_pos"][name] for name in names], atol=1e-6)
    assert len(names) == len(rows)


SAVED_FORMS = {
    "bids": table(CAP, line="{name}\t{x}\t{y}\t{z}\tcup\t5", heading="name\tx\ty\tz\ttype\tohm\n")
    + "EOG\tn/a\tn/a\tn/a\tcup\t7\n",
    "spreadsheet": table(
        CAP, line='{i};{z};"{name}";{y};{x}', heading="Cap 3;;\n\nNr;Z (mm);Label;Y (mm);X (mm)\n"
    )
    .replace(".", ",")
    .replace("\n", "\r\n")
    .encode("utf-16"),
    "xyz": table(CAP, line="{i}\t {x}\t {y}\t {z}\t  {name}", heading="# from the digitiser\n"),
    "ced": table(
        CAP @ NOSE_FIRST.T,
        line="{i}\t{name}\t0\t0\t{x}\t{y}\t{z}\t0\t0\t1\t\t",
        heading="Number\tlabels\ttheta\tradius\tX\tY\tZ\tsph_theta\tsph_phi\tsph_radius\ttype\t\n",
    ),
    "xensor": table(CAP, line="{name} :\t{x}\t{y}\t{z}", heading="UnitPosition\tmm\nPositions\n")
    + "Labels\n"
    + "\t".join(NAMES),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_tables_as_people_save_them(form, tmp_path):
    contents = SAVED_FORMS[form]
    (tmp_path / "cap").write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    names, positions = read_as_is(tmp_path / "cap")
    assert names == NAMES
    np.testing.assert_allclose(positions, CAP, atol=1e-4)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (
            table(
                CAP,
                line="{i}\t0.1\t{name}\t{x}\t{y}\t{z}",
                heading="onset\tduration\tname\tx\ty\tz\n",
            ),
            "not a FIF",
        ),
        (
            table(CAP, line="{name}\tEEG\t0.1\t100\t500", heading="name\ttype\tlow\thigh\trate\n"),
            "not a FIF",
        ),
        (table(CAP, line="block{i} took {i} s, {i}0 trials, 3 errors", heading=""), "not a FIF"),
        (table(CAP).replace("\nF7,", "\nF7,?"), 'line 4 .*"\\?'),
        (table(CAP) + "Cz,1,2,3\n", "Cz two different positions"),
    ],
    ids=["events", "channels", "log", "typo", "twice"],
)
def test_other_text_is_refused(contents, message, tmp_path):
    (tmp_path / "electrodes.tsv").write_text(contents)
    with pytest.raises(RuntimeError, match=message):
        run_json("info", tmp_path / "electrodes.tsv")


def test_fiducials_give_the_head_frame(place):
    path = MONTAGES / "GSN-HydroCel-65_1.0.sfp"
    theirs = in_head(mne.channels.read_custom_montage(path, None))
    positions, said = place(theirs, path)
    np.testing.assert_allclose(positions, np.array(list(theirs.values())) / 100, atol=0.01)
    assert "centimetres" in said["electrode-positions"]


def test_without_fiducials_names_place_the_cap_and_fill_its_gaps(place):
    in_mni = mne.channels.make_standard_montage("colin27_1005").get_positions()["ch_pos"]
    positions, said = place(NAMES, table([in_mni[name] for name in NAMES[1:]], NAMES[1:]))
    np.testing.assert_allclose(positions, CAP, atol=0.1)
    assert "Fp1" in said["electrodes-by-name"]


def test_a_nameless_sphere_is_lifted_into_the_head(place):
    on_sphere = mne.channels.make_standard_montage("biosemi32", head_size=1).get_positions()
    names = [f"EEG {i:03}" for i in range(32)]
    positions, said = place(names, table(list(on_sphere["ch_pos"].values()), names))
    assert np.linalg.norm(positions - CAP, axis=1).mean() < 15
    assert "scaled to a usual head" in said["electrode-positions"]


def test_only_x_to_the_nose_is_turned_and_never_silently(place):
    positions, said = place(NAMES, table(CAP @ NOSE_FIRST.T))
    np.testing.assert_allclose(positions, CAP, atol=0.1)
    assert "electrodes-turned" in said
    for signs in ([-1, 1, 1], [-1, -1, 1]):
        positions, _ = place(NAMES, table(CAP * signs))
        np.testing.assert_allclose(positions - positions[0], (CAP - CAP[0]) * signs, atol=0.01)


def test_stored_positions_are_left_alone(place):
    positions, said = place(NAMES, stored=CAP @ NOSE_FIRST.T)
    np.testing.assert_allclose(positions, CAP @ NOSE_FIRST.T, atol=1e-4)
    assert not said


def test_a_montage_of_other_names_is_refused(place):
    with pytest.raises(RuntimeError, match="No channel has a position"):
        place(["EEG 001", "EEG 002"], table(CAP))


def test_standard_names_in_any_spelling(place):
    spelt = {"FP1": "Fp1", "Cz..": "Cz", "EEG O2-Ref": "O2", "T3": "T7", "A1": "A1", "F4-A1": "F4"}
    positions, said = place([*spelt, "F7-T3", "Photo"])
    np.testing.assert_allclose(positions[:-2], [SYSTEM[name] for name in spelt.values()], atol=0.1)
    assert np.isnan(positions[-2:]).all()
    assert "10-05" in said["electrodes-by-name"]


def sockets(count):
    return [f"{'ABCD'[i // 32]}{i % 32 + 1}" for i in range(count)]


def test_biosemi_sockets(place):
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    np.testing.assert_allclose(place(sockets(64))[0], [SYSTEM[name] for name in names], atol=0.1)
    positions, _ = place(sockets(128))
    ratios = pdist(positions) / pdist(list(in_head("biosemi128").values()))
    np.testing.assert_allclose(ratios, ratios.mean(), rtol=0.01)
    assert np.linalg.norm(positions[0] - SYSTEM["Cz"]) < 10


def test_egi_numbers(place):
    theirs = in_head("GSN-HydroCel-129")
    positions, _ = place([f"E{i}" for i in range(1, 130)])
    np.testing.assert_allclose(positions, list(theirs.values()), atol=0.1)


@pytest.mark.parametrize("names", [[f"EEG {i:03}" for i in range(1, 33)], sockets(16)])
def test_other_names_give_nothing(place, names):
    assert np.isnan(place(names)[0]).all()
