"""MNE-Python and dimod read what we write, and we read their samples."""

import json

import dimod
import mne
import numpy as np
import pytest
from dimod.serialization import coo
from documented import run_example
from numpy.testing import assert_allclose

from peers.ours import Study, run_json

pytestmark = pytest.mark.xdist_group("exports")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("exports")
    run_json("localize", "--out", made / "out")
    return made


@pytest.fixture(scope="module")
def result(folder):
    return json.loads((folder / "out" / "result.json").read_text())["results"][0]


def test_dip(folder, result):
    dipoles = mne.read_dipole(folder / "out" / "0-Trial_0.dip")
    for key, values in (
        ("position_mm", 1e3 * dipoles.pos),
        ("peak_nam", 1e9 * dipoles.amplitude),
        ("orientation", dipoles.ori),
    ):
        assert_allclose(values, [source[key] for source in result["sources"]], atol=1e-3)


def test_surface_stc(folder, result):
    estimate = mne.read_source_estimate(folder / "out" / "0-Trial_0")
    geometry = Study().call("geometry")
    assert [part.tolist() for part in estimate.vertices] == [
        part["vertices"] for part in geometry["parts"]
    ]
    normals = geometry["normals"].reshape(-1, 3)
    wanted = np.zeros(estimate.shape)
    for source in result["sources"]:
        sign = np.sign(normals[source["index"]] @ source["orientation"])
        wanted[source["index"]] = sign * np.array(source["moment_nam"])
    assert_allclose(1e9 * estimate.data, wanted, atol=1e-4)
    assert (estimate.tmin, 1 / estimate.tstep) == pytest.approx(
        (result["first_time_s"], result["sample_rate_hz"])
    )


def test_discrete_stc(data, tmp_path):
    files = ["--forward", data / "subject-fwd.fif", "--cov", data / "sample_audvis-cov.fif"]
    sources = run_json("localize", *files, "--method", "mxne", "--out", tmp_path)["results"][0][
        "sources"
    ]
    vertices = mne.read_forward_solution(files[1])["src"][0]["vertno"]
    estimate = mne.read_source_estimate(tmp_path / "0-Trial_0-vl.stc")
    assert estimate.vertices[0].tolist() == vertices.tolist()
    assert set(np.flatnonzero(estimate.data.any(1))) == {source["index"] for source in sources}


def read_bqm(folder):
    return dimod.BQM.from_serializable(
        json.loads((folder / "out" / "0-Trial_0-qubo.json").read_text())
    )


def test_qubo_has_our_energy_in_both_formats(folder, result):
    chosen = {result["candidates"].index(source["index"]) for source in result["sources"]}
    state = {variable: int(variable in chosen) for variable in range(300)}
    for model in (read_bqm(folder), coo.loads((folder / "out" / "0-Trial_0-qubo.coo").read_text())):
        assert model.num_interactions == 300 * 299 // 2
        assert model.energy(state) == pytest.approx(result["relative_energy"], abs=1e-7)


@pytest.mark.parametrize(("packed", "vartype"), [(True, "BINARY"), (False, "SPIN")])
def test_samples_come_back(folder, result, packed, vartype):
    order = np.random.default_rng(0).permutation(300).tolist()
    states = [[int(variable in on) for variable in order] for on in ({3, 290}, {1, 40}, {0, 1, 2})]
    samples = dimod.SampleSet.from_samples_bqm((states, order), read_bqm(folder), sort_labels=False)
    best = samples.first
    (folder / "some.json").write_text(
        json.dumps(samples.change_vartype(vartype).to_serializable(pack_samples=packed))
    )
    report = run_json("localize", "--samples", folder / "some.json")
    wanted = {
        result["candidates"][variable] for variable, value in best.sample.items() if value == 1
    }
    assert {source["index"] for source in report["results"][0]["sources"]} == wanted
    assert "other-qubo" not in [each["code"] for each in report["diagnostics"]]
    other = run_json("localize", "--samples", folder / "some.json", "--seed", 1)
    assert "other-qubo" in [each["code"] for each in other["diagnostics"]]


def test_the_documented_round_trip(folder):
    run_example("dwave", folder)
    samples = dimod.SampleSet.from_serializable(json.loads((folder / "samples.json").read_text()))
    found = run_json("localize", "--samples", folder / "samples.json")["results"][0]
    assert found["relative_energy"] == pytest.approx(samples.first.energy, abs=1e-7)


def test_mne_python_opens_the_example(tmp_path):
    study = Study()
    written = study.call("writeTrial")
    for key, name in (("evoked", "a-ave.fif"), ("covariance", "a-cov.fif")):
        (tmp_path / name).write_bytes(written[key].tobytes())
    evoked = mne.read_evokeds(tmp_path / "a-ave.fif", 0)
    assert_allclose(evoked.data.ravel(), study.call("simulate")["data"], rtol=1e-6)
    white = mne.whiten_evoked(evoked, mne.read_cov(tmp_path / "a-cov.fif")).data[:, 20:60]
    assert white.var() == pytest.approx(1, abs=0.2)
