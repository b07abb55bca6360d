"""The solids of which a part is made. A Domain checks their values."""
from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ._convert import floats, number
from ._errors import ArgumentError
from ._handle import Handle
from ._mesh import Mesh


@dataclass(frozen=True, eq=False, kw_only=True)
class Solid(ABC):
    """A shape, turned by `rotation` (degrees about the fixed x, then y, then z) and moved by `position`.

    `mass` replaces density times volume: what a body or a kept zone weighs, or what a hole takes away.
    """

    rotation: ArrayLike = (0, 0, 0)
    position: ArrayLike = (0, 0, 0)
    mass: float | None = None

    @abstractmethod
    def _describe(self) -> tuple[Any, ...]:
        """The function of spk_domain that adds this shape, and its arguments after the role."""

    def _pose(self) -> tuple[Any, ...]:
        return floats("rotation", self.rotation, 3), floats("position", self.position, 3)

    def _add_to(self, domain: Handle, role: int) -> None:
        verb, *arguments = self._describe()
        domain.call(verb, role, *arguments)
        if self.mass is not None:
            domain.call("set_solid_mass", domain.get("solid_count") - 1, number("mass", self.mass))


@dataclass(frozen=True, eq=False)
class Box(Solid):
    """A centred box with three full edges."""

    size: ArrayLike

    def _describe(self) -> tuple[Any, ...]:
        return "add_box", floats("size", self.size, 3), *self._pose()


@dataclass(frozen=True, eq=False)
class Sphere(Solid):
    """A centred ball."""

    radius: float

    def _describe(self) -> tuple[Any, ...]:
        _, position = self._pose()
        return "add_sphere", number("radius", self.radius), position


@dataclass(frozen=True, eq=False)
class Cylinder(Solid):
    """A centred cylinder along z, of this full height."""

    radius: float
    height: float

    def _describe(self) -> tuple[Any, ...]:
        return "add_cylinder", number("radius", self.radius), number("height", self.height), *self._pose()


@dataclass(frozen=True, eq=False)
class Cone(Solid):
    """A cone along z, with its origin at mid-height and `radius` at -z."""

    radius: float
    height: float
    top_radius: float = 0

    def _describe(self) -> tuple[Any, ...]:
        return ("add_cone", number("radius", self.radius), number("top_radius", self.top_radius),
                number("height", self.height), *self._pose())


@dataclass(frozen=True, eq=False)
class Polyhedron(Solid):
    """The convex hull of some points."""

    vertices: ArrayLike

    def _describe(self) -> tuple[Any, ...]:
        vertices = floats("vertices", self.vertices, None, 3)
        return "add_polyhedron", vertices, len(vertices), *self._pose()


@dataclass(frozen=True, eq=False)
class MeshSolid(Solid):
    """The solid that a mesh bounds, scaled about its origin. A Domain takes a bare Mesh as one of these."""

    mesh: Mesh
    scale: float = 1

    def _describe(self) -> tuple[Any, ...]:
        if not isinstance(self.mesh, Mesh):
            raise ArgumentError(f"mesh must be a Mesh, such as read_mesh gives, not {self.mesh!r}")
        return "add_mesh", self.mesh._to_handle(), number("scale", self.scale), *self._pose()
