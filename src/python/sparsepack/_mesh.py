"""Triangles as arrays, and mesh files."""
from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import FilePath, Floats, copy_from, floats, frozen, shaped, text
from ._errors import ArgumentError
from ._handle import Handle, write_file
from ._native import FLOAT64


def _vertex_numbers(triangles: ArrayLike, vertex_count: int) -> NDArray[np.uint32]:
    array = shaped("triangles", np.asarray(triangles), (None, 3))
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= vertex_count):
        raise ArgumentError(f"triangles must hold integers from 0 to {vertex_count - 1}")
    return array.astype(np.uint32, order="C")


class Mesh:
    """Triangles, anticlockwise seen from outside. Without `triangles`, every three vertices are one."""

    def __init__(self, vertices: ArrayLike, triangles: ArrayLike | None = None) -> None:
        self._vertices = frozen(floats("vertices", vertices, None, 3))
        if triangles is None:
            if len(self._vertices) % 3:
                raise ArgumentError(f"{len(self._vertices)} vertices are not three for each triangle")
            triangles = np.arange(len(self._vertices)).reshape(-1, 3)
        self._triangles = frozen(_vertex_numbers(triangles, len(self._vertices)))
        self._readers: tuple[Handle, ...] = ()

    @property
    def vertices(self) -> Floats:
        """x, y and z of each vertex; read-only."""
        return self._vertices

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """Three vertex numbers for each triangle; read-only."""
        return self._triangles

    def write(self, path: FilePath) -> None:
        """Writes an .stl or a .3mf file, whole or not at all, and never over a file that it came from."""
        write_file(self._readers, "write_mesh", text("path", path), self._to_handle())

    def __repr__(self) -> str:
        return f"<Mesh of {len(self.vertices)} vertices and {len(self.triangles)} triangles>"

    def __reduce__(self) -> tuple[type[Mesh], tuple[ArrayLike, ArrayLike]]:
        return Mesh, (self.vertices, self.triangles)

    def _to_handle(self) -> Handle:
        mesh = Handle.create("mesh")
        mesh.call("set", self.vertices, FLOAT64, 0, len(self.vertices), self.triangles, len(self.triangles))
        return mesh

    @staticmethod
    def _from_handle(handle: Handle, readers: tuple[Handle, ...]) -> Mesh:
        mesh = Mesh(copy_from(handle.get("vertices"), handle.get("vertex_count"), 3),
                    copy_from(handle.get("indices"), handle.get("triangle_count"), 3, dtype=np.uint32))
        mesh._readers = readers
        return mesh


def read_mesh(path: FilePath) -> Mesh:
    """Reads an STL, OBJ or 3MF file. Its defects are kept: a Domain mends them."""
    reader, mesh = Handle.create("io"), Handle.create("mesh")
    reader.call("read_mesh", text("path", path), mesh)
    reader.issue_warnings()
    return Mesh._from_handle(mesh, (reader,))
