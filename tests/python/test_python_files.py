"""Meshes, jobs and result files."""
import json
import pickle

import numpy as np
import pytest
from pytest import approx

import sparsepack as spk

QUICK = spk.Options(effort=0.05)


def volume_of(mesh):
    return np.linalg.det(mesh.vertices[mesh.triangles]).sum() / 6


def write_job(folder, **keys):
    job = {"format": 1, "domain": {"bodies": [{"shape": "box", "size": [10, 10, 10]}]}, **keys}
    (folder / "job.json").write_text(json.dumps(job))
    return folder / "job.json"


def test_a_mesh_is_scaled_and_moved(cube_mesh):
    part = spk.Domain(spk.MeshSolid(cube_mesh, scale=2, position=[1, 0, 0]))
    assert [part.volume, *part.centroid] == approx([8000, 1, 0, 0])
    assert volume_of(part.to_mesh()) == approx(8000)


def test_mending_warns_at_the_callers_line(cube_mesh):
    inside_out = spk.Mesh(cube_mesh.vertices[cube_mesh.triangles[:, ::-1]].reshape(-1, 3))
    with pytest.warns(spk.InputWarning) as caught:
        part = spk.Domain(inside_out)
    assert part.warnings == tuple(str(warning.message) for warning in caught)
    assert caught[0].filename == __file__ and part.volume == approx(1000)


@pytest.mark.filterwarnings("ignore::sparsepack.InputWarning")
def test_a_hollowed_part_is_written_and_read_back(cube, tmp_path):
    result = spk.measure(cube, [3], [[0, 1, 0]])
    names = ["a.STL", "größe.3mf", "a.csv", "a.scad", "a.png", "a.json"]
    result.write(*(tmp_path / name for name in names))
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(names)
    for mesh in (result.to_mesh(), spk.read_mesh(tmp_path / names[0]), spk.read_mesh(tmp_path / names[1])):
        assert volume_of(mesh) == approx(result.mass, abs=3)
    assert volume_of(result.to_mesh("voids")) == approx(1000 - result.mass, abs=3)
    layout = spk.read_layout(tmp_path / "a.json")
    assert (layout.centers.tolist(), layout.radii.tolist()) == ([[0, 1, 0]], [3])


@pytest.mark.filterwarnings("ignore::sparsepack.InputWarning")
def test_no_input_is_written_over(cube_mesh, tmp_path):
    path = tmp_path / "part.stl"
    cube_mesh.write(path)
    before = path.read_bytes()
    domain = {"bodies": [{"shape": "mesh", "file": "part.stl"}]}
    job = write_job(tmp_path, domain=domain, voids=[{"radius": 1}])
    direct = spk.measure(spk.Domain(spk.read_mesh(path)), [1], [[0, 0, 0]])
    from_job = spk.read_job(job).run(options=QUICK)
    for source, target in [(direct, path), (direct.to_mesh(), path), (from_job, path), (from_job, job)]:
        with pytest.raises(spk.Error, match="input"):
            source.write(target)
    assert path.read_bytes() == before


def test_a_bad_file_is_named(tmp_path):
    with pytest.raises(spk.FileError, match="absent.stl"):
        spk.read_mesh(tmp_path / "absent.stl")
    with pytest.raises(spk.FileError, match='did you mean "count"'):
        spk.read_job(write_job(tmp_path, voids=[{"radius": 1, "cuont": 2}]))


def test_a_paper_example_reaches_the_papers_value(root):
    job = spk.read_job(root / "tests" / "jobs" / "paper-1a.json")
    result = job.run(options=spk.Options(stop_at=4.4932))
    assert result.solved and result.clearance >= 4.4932
    assert job.radii.tolist() == result.radii.tolist() == [3] * 10 + [2] * 20 + [1] * 30


def test_an_override_lasts_for_one_run(cube, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_job(tmp_path, voids=[{"radius": 1, "count": 7}], options={"seed": 3, "effort": 0.05})
    job = spk.read_job("job.json")
    monkeypatch.chdir("/")
    for override, seed in [(spk.Options(seed=4), 4), (None, 3)]:
        direct = spk.solve(cube, [1] * 7, options=spk.Options(seed=seed, effort=0.05))
        assert np.array_equal(job.run(options=override).centers, direct.centers)


def test_a_fill_job_is_hollowed_and_checked(tmp_path):
    job = spk.read_job(write_job(tmp_path, fill={"wall": 1, "min_radius": 2}))
    result = job.run(options=QUICK)
    result.write(tmp_path / "result.json")
    verdict = job.check(tmp_path / "result.json")
    assert job.radii is None and result.clearance >= 1
    assert not verdict.faults and verdict.result.solved and verdict.result.clearance == result.clearance


def test_a_layout_that_misses_its_job_is_not_printed(cube, tmp_path):
    spk.measure(cube, [4.5], [[0, 0, 0]]).write(tmp_path / "thin.json")
    verdict = spk.read_job(write_job(tmp_path, fill={"wall": 1})).check(tmp_path / "thin.json")
    assert "layout" in verdict.faults and verdict.result.outcome == "does_not_fit"
    with pytest.raises(spk.ArgumentError, match="not fit to print"):
        verdict.result.write(tmp_path / "thin.stl")
    assert not (tmp_path / "thin.stl").exists()


def test_arrays_pickle_and_handles_refuse(cube, cube_mesh):
    layout, mesh = pickle.loads(pickle.dumps((spk.Layout([[1, 2, 3]], [4]), cube_mesh)))
    assert layout.centers.tolist() == [[1, 2, 3]] and volume_of(mesh) == approx(1000)
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(cube)
