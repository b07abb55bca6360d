"""What is asked for, and how to search. The call that takes one of these checks its values."""
from __future__ import annotations

import itertools
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ._convert import choice, floats, number, text, unsigned
from ._errors import ArgumentError
from ._handle import Handle
from ._native import AXES, SEARCHES
from ._optimizer import Optimizer


def set_numbers(handle: Handle, **values: float | None) -> None:
    for name, value in values.items():
        if value is not None:
            handle.call(f"set_{name}", number(name, value))


@dataclass(frozen=True, eq=False)
class Voids:
    """Voids that are not plain air; for those, an array of radii will do.

    Give `density`, that of the ballast in all or in each, or `weights`, the mass that each takes away.
    """

    radii: ArrayLike
    _: KW_ONLY
    density: ArrayLike | None = None
    weights: ArrayLike | None = None

    def _to_handle(self) -> Handle:
        spheres, radii = Handle.create("spheres"), floats("radii", self.radii, None)
        if len(radii) == 0:
            return spheres
        if self.density is None:
            weights = None if self.weights is None else floats("weights", self.weights, len(radii))
            spheres.call("add_array", radii, weights, len(radii))
            return spheres
        if self.weights is not None:
            raise ArgumentError("voids take density or weights, not both")
        each = np.full(len(radii), self.density) if np.ndim(self.density) == 0 else self.density
        for (radius, density), run in itertools.groupby(zip(radii, floats("density", each, len(radii)))):
            spheres.call("add", radius, sum(1 for _ in run), density)
        return spheres


@dataclass(frozen=True, eq=False)
class Balance:
    """Holds the centre of mass within `tolerance` of `target` along each of `axes`.

    "centroid" is the part's own, before hollowing. The default tolerance is 1e-4 of the part's diagonal.
    """

    target: ArrayLike | Literal["centroid"] = "centroid"
    _: KW_ONLY
    tolerance: float | None = None
    axes: str = "xyz"

    def _to_handle(self) -> Handle:
        balance = Handle.create("balance")
        if not isinstance(self.target, str):
            balance.call("set_point", floats("target", self.target, 3))
        elif self.target != "centroid":
            raise ArgumentError(f"target must be 'centroid' or a point, not {self.target!r}")
        if not self.axes:
            raise ArgumentError(f"axes must be one or more of 'xyz', not {self.axes!r}")
        set_numbers(balance, tolerance=self.tolerance)
        balance.call("set_axes", sum({choice("each of axes", axis, AXES) for axis in self.axes}))
        return balance


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to search. None leaves the library's default, or the value in a job."""

    seed: int | None = None
    threads: int | None = None
    effort: float | None = None
    time_limit: float | None = None
    stop_at: float | None = None
    search: Literal["hopping", "multistart"] | None = None
    starts: int | None = None
    optimizer: str | Optimizer | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)

    def _apply(self, options: Handle) -> None:
        """Sets all but an optimizer written in Python, which needs a search to report to."""
        counts = ("seed", self.seed, 64), ("threads", self.threads, 32), ("starts", self.starts, 32)
        for name, count, bits in counts:
            if count is not None:
                options.call(f"set_{name}", unsigned(name, count, bits))
        set_numbers(options, effort=self.effort, time_limit=self.time_limit, stop_at=self.stop_at)
        if self.search is not None:
            options.call("set_search", choice("search", self.search, SEARCHES))
        if self.optimizer is not None and not isinstance(self.optimizer, Optimizer):
            options.call("set_optimizer", text("optimizer", self.optimizer))
        for name, value in self.parameters.items():
            options.call("set_parameter", text("a parameter's name", name), number(name, value))
