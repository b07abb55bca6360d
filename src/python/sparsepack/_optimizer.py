"""Local optimizers written in Python. include/sparsepack/optimizer.h has the contract of each form."""
from __future__ import annotations

import ctypes
import threading
from dataclasses import KW_ONLY, dataclass
from typing import Any, Callable, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._convert import Floats, choice, copy_from, decode, floats, number, text, unsigned
from ._errors import ArgumentError
from ._handle import check, invoke
from ._native import ERROR_OPTIMIZER, FORMS, OPTIMIZER_CONCURRENT, MinimizeCallback, core, spk_optimizer

Indices = NDArray[np.int32]


def has_optimizer(name: str) -> bool:
    """Whether this build has "lbfgs", "ipopt" or "ralg"."""
    return invoke("optimizer_find", text("name", name)) is not None


class Problem:
    """Minimise f(x) subject to c(x) >= 0. It serves one call of `minimize`, on that thread alone."""

    def __init__(self, address: int) -> None:
        self._address = address
        self._thread: int | None = threading.get_ident()

    def _get(self, verb: str, *arguments: Any) -> Any:
        if self._thread != threading.get_ident():
            raise ArgumentError("a Problem may be used only during its call of minimize, and on that thread")
        return invoke(f"problem_{verb}", self._address, *arguments)

    def _call(self, verb: str, *arguments: Any) -> None:
        status = self._get(verb, *arguments)
        if status != 0:
            check(status, f"spk_problem_{verb}: ".encode() + core.spk_status_string(status))

    def _point(self, x: ArrayLike) -> Floats:
        point = floats("x", x, self.variable_count)
        if not np.isfinite(point).all():
            raise ArgumentError("x must be finite")
        return point

    def _with_gradient(self, verb: str, x: ArrayLike) -> tuple[float, Floats]:
        value, gradient = ctypes.c_double(), np.empty(self.variable_count)
        self._call(verb, self._point(x), ctypes.byref(value), gradient)
        return value.value, gradient

    def _values(self, verb: str, count: int, x: ArrayLike, *more: Any) -> Floats:
        values = np.empty(count)
        self._call(verb, self._point(x), *more, values)
        return values

    def _structure(self, matrix: str) -> tuple[Indices, Indices]:
        rows, columns = np.empty((2, self._get(f"{matrix}_count")), np.int32)
        self._call(f"{matrix}_structure", rows, columns)
        return rows, columns

    @property
    def variable_count(self) -> int:
        return int(self._get("variable_count"))

    @property
    def constraint_count(self) -> int:
        """0 unless the form is "constrained"."""
        return int(self._get("constraint_count"))

    @property
    def tolerance(self) -> float:
        """The accuracy that the search wants of x."""
        return float(self._get("tolerance"))

    def should_stop(self) -> bool:
        """Whether `minimize` should return now. Ask at every iteration: this is how a search is cancelled."""
        return bool(self._get("should_stop"))

    def parameter(self, name: str) -> float:
        """A number from Options.parameters, or its default."""
        value, key = ctypes.c_double(), text("name", name)
        if self._get("get_parameter", key, ctypes.byref(value)) != 0:
            raise ArgumentError(f'there is no parameter "{decode(key)}"')
        return value.value

    def objective(self, x: ArrayLike) -> tuple[float, Floats]:
        """f(x) and its gradient."""
        return self._with_gradient("objective", x)

    def penalty(self, x: ArrayLike) -> tuple[float, Floats]:
        """What the form "penalty" minimises, and its gradient."""
        return self._with_gradient("penalty", x)

    def exact_penalty(self, x: ArrayLike) -> tuple[float, Floats]:
        """What the form "exact_penalty" minimises, and a subgradient."""
        return self._with_gradient("exact_penalty", x)

    def bounds(self) -> tuple[Floats, Floats]:
        """The lower and the upper bound of each variable. This and all below need the form "constrained"."""
        lower, upper = np.empty((2, self.variable_count))
        self._call("get_bounds", lower, upper)
        return lower, upper

    def constraints(self, x: ArrayLike) -> Floats:
        """c(x)."""
        return self._values("constraints", self.constraint_count, x)

    def jacobian_structure(self) -> tuple[Indices, Indices]:
        """The constraint and the variable of each entry of the sparse Jacobian of c."""
        return self._structure("jacobian")

    def jacobian(self, x: ArrayLike) -> Floats:
        """The value of each entry."""
        return self._values("jacobian", self._get("jacobian_count"), x)

    def hessian_structure(self) -> tuple[Indices, Indices]:
        """The row and the column of each entry in the lower triangle of the Hessian of the Lagrangian."""
        return self._structure("hessian")

    def hessian(self, x: ArrayLike, objective_factor: float, multipliers: ArrayLike) -> Floats:
        """The value of each entry, for objective_factor * f + multipliers @ c."""
        return self._values("hessian", self._get("hessian_count"), x,
                            number("objective_factor", objective_factor),
                            floats("multipliers", multipliers, self.constraint_count))


@dataclass(frozen=True)
class Optimizer:
    """A local optimizer for Options: `minimize(problem, x)` returns the point that it reaches from `x`.

    It runs on a thread of the search, or on several at once if `concurrent`. An exception in it ends the
    search and reaches the caller. A search with more than `max_variables` variables is refused.
    """

    minimize: Callable[[Problem, Floats], ArrayLike]
    _: KW_ONLY
    form: Literal["penalty", "constrained", "exact_penalty"] = "penalty"
    name: str = "python"
    concurrent: bool = False
    max_variables: int | None = None

    def _step(self, address: int, x: int) -> None:
        problem = Problem(address)
        try:
            start = copy_from(x, problem.variable_count)
            reached = floats("what minimize returns", self.minimize(problem, start), problem.variable_count)
            ctypes.memmove(x, reached.ctypes.data, reached.nbytes)
        finally:
            problem._thread = None

    def _to_table(self, on_error: Callable[[BaseException], None]) -> spk_optimizer:
        """The table keeps the callback alive, so it must outlive the search."""
        has_failed = False

        def minimize(_state: int | None, problem: int, x: int) -> int:
            nonlocal has_failed
            try:
                if not has_failed:
                    self._step(problem, x)
            except BaseException as error:  # nothing may be raised into C
                has_failed = True
                on_error(error)
            return ERROR_OPTIMIZER if has_failed else 0

        return spk_optimizer(form=choice("form", self.form, FORMS), name=text("name", self.name),
                             minimize=MinimizeCallback(minimize),
                             flags=OPTIMIZER_CONCURRENT if self.concurrent else 0,
                             max_variables=unsigned("max_variables", self.max_variables or 0, 32))
