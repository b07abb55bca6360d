"""Imports the package from the checkout. SPARSEPACK_LIBRARY_DIR names the libraries; the default is lib/."""
import itertools
import os
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("SPARSEPACK_LIBRARY_DIR", str(ROOT / "lib"))
sys.path.insert(0, str(ROOT / "src" / "python"))

import sparsepack as spk  # noqa: E402


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def cube():
    """Eight voids of radius 1 in it have a clearance of (10 - 4) / 3 = 2."""
    return spk.Domain(spk.Box([10, 10, 10]))


@pytest.fixture
def cube_mesh():
    """The same cube, as twelve triangles."""
    corners = np.array(list(itertools.product([-5, 5], repeat=3)))
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return spk.Mesh(corners, [face for a, b, c, d in quads for face in ((a, b, c), (a, c, d))])
