"""The part."""
from __future__ import annotations

import ctypes
from typing import Iterable, Union

import numpy as np
from numpy.typing import ArrayLike

from ._convert import Floats, field_array, floats, frozen, number
from ._errors import ArgumentError, Error
from ._handle import Handle
from ._mesh import Mesh
from ._native import ROLES, SURFACES, spk_part_info
from ._solids import MeshSolid, Solid

Solids = Union[Solid, Mesh, Iterable[Union[Solid, Mesh]]]


def _add_solids(domain: Handle, role: str, solids: Solids) -> tuple[Handle, ...]:
    """Gives the readers of the files that the solids came from."""
    readers: tuple[Handle, ...] = ()
    for index, item in enumerate(solids if isinstance(solids, Iterable) else [solids]):
        solid = MeshSolid(item) if isinstance(item, Mesh) else item
        if not isinstance(solid, Solid):
            raise ArgumentError(f"{role} must hold solids or meshes, not {type(solid).__name__}")
        try:
            solid._add_to(domain, ROLES[role])
        except Error as error:
            raise type(error)(f"{role}[{index}]: {error}") from None
        if isinstance(solid, MeshSolid):
            readers += solid.mesh._readers
    return readers


class Domain:
    """A union of bodies, less holes, with zones kept solid. It never changes, so threads may share it.

    `mass` and `centroid`, given together, replace the computed ones.
    """

    def __init__(self, bodies: Solids, holes: Solids = (), keep_solid: Solids = (), *, density: float = 1,
                 mass: float | None = None, centroid: ArrayLike | None = None) -> None:
        domain = Handle.create("domain")
        domain.call("set_density", number("density", density))
        readers = (*_add_solids(domain, "bodies", bodies), *_add_solids(domain, "holes", holes),
                   *_add_solids(domain, "keep_solid", keep_solid))
        if mass is not None and centroid is not None:
            domain.call("set_mass", number("mass", mass), floats("centroid", centroid, 3))
        elif mass is not None or centroid is not None:
            raise ArgumentError("mass and centroid must be given together")
        self._adopt(domain, readers)
        domain.issue_warnings()

    def _adopt(self, handle: Handle, readers: tuple[Handle, ...]) -> None:
        # This prepares the domain. From then on a query writes only its message, which no search reads.
        self._info = spk_part_info()
        handle.call("get_info", self._info)
        self._handle = handle
        self._readers = readers

    @staticmethod
    def _from_handle(handle: Handle, readers: tuple[Handle, ...]) -> Domain:
        domain = Domain.__new__(Domain)
        domain._adopt(handle, readers)
        return domain

    @property
    def volume(self) -> float:
        return float(self._info.volume)

    @property
    def mass(self) -> float:
        return float(self._info.mass)

    @property
    def centroid(self) -> Floats:
        return field_array(self._info.centroid, 3)

    @property
    def inertia(self) -> Floats:
        """The tensor about the centroid."""
        return field_array(self._info.inertia, 3, 3)

    @property
    def bounds(self) -> Floats:
        """The lower and the upper corner of the bodies' bounding box."""
        return frozen(np.array([self._info.lower[:], self._info.upper[:]]))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was mended in the meshes."""
        return self._handle.warnings()

    def depths(self, points: ArrayLike) -> Floats:
        """Each point's distance to the nearest wall, hole or kept zone: positive where a void may lie."""
        packed = floats("points", points, None, 3)
        depths = np.empty(len(packed))
        self._handle.call("get_depths", packed, len(packed), depths)
        return depths

    def largest_ball(self) -> tuple[Floats, float]:
        """The centre and radius of the largest ball that fits where a void may lie."""
        center, radius = np.empty(3), ctypes.c_double()
        self._handle.call("find_largest_ball", center, ctypes.byref(radius))
        return center, radius.value

    def to_mesh(self, *, tolerance: float | None = None) -> Mesh:
        """The part's surface, within `tolerance` of its curved solids (default 1e-4 of the diagonal)."""
        return self._build_mesh(None, SURFACES["part"], tolerance, self._readers)

    def _build_mesh(self, result: Handle | None, surface: int, tolerance: float | None,
                    readers: tuple[Handle, ...]) -> Mesh:
        mesh = Handle.create("mesh")
        mesh.call("build", self._handle, result, surface, number("tolerance", tolerance or 0))
        return Mesh._from_handle(mesh, readers)

    def __repr__(self) -> str:
        return f"<Domain of {self._handle.get('solid_count')} solid(s), volume {self.volume:g}>"
