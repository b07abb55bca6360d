"""OpenSCAD must render our script to the right solid, with no wall thinner than reported."""

import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

TOOL = os.environ.get("SPARSEPACK", "build/sparsepack")
POSE = {"rotation": [20, 30, 40], "position": [3, -2, 1]}

pytestmark = pytest.mark.skipif(not shutil.which("openscad"), reason="openscad is not installed")


@pytest.mark.parametrize(
    "body",
    [
        {"shape": "box", "size": [6, 8, 10]},
        {"shape": "sphere", "radius": 5},
        {"shape": "cone", "radius": 5, "top_radius": 2, "height": 12},
        {"shape": "polyhedron", "vertices": [[0, 0, 0], [15, 0, 0], [0, 18, 0], [0, 0, 21]]},
    ],
    ids=lambda body: body["shape"],
)
def test_coarse_facets_never_thin_the_wall(body, tmp_path):
    job, saved, script, mesh = (tmp_path / name for name in ("job.json", "result.json", "a.scad", "a.stl"))
    job.write_text(json.dumps({"domain": {"bodies": [body | POSE]}, "voids": [{"radius": 1}]}))
    subprocess.run([TOOL, "solve", job, "--effort", "0.05", "--quiet", "-o", saved, "-o", script], check=True)
    coarse = ["-D", "part_segments=10", "-D", "void_segments=6"]
    subprocess.run(["openscad", "--hardwarnings", *coarse, "-o", mesh, script], check=True)

    result = json.loads(saved.read_text())
    vertices = np.array(re.findall(r"vertex (\S+) (\S+) (\S+)", mesh.read_text()), dtype=float)
    a, b, c = (vertices[k::3] - result["voids"][0]["center"] for k in range(3))
    normals = np.cross(b - a, c - a)
    heights = (normals * a).sum(axis=1) / np.linalg.norm(normals, axis=1)
    is_void = np.linalg.norm(a, axis=1) < 1.001
    assert is_void.any() and (heights[is_void] < 0).all()
    assert 1 + result["clearance"] - 1e-3 < heights[~is_void].min() < 1.06 * (1 + result["clearance"])
