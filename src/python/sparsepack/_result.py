"""Layouts, their measurements, and the files that are written from them."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._convert import FilePath, Floats, choice, copy_from, decode, field_array, floats, frozen, text
from ._domain import Domain
from ._errors import ArgumentError
from ._handle import Handle, write_file
from ._mesh import Mesh
from ._native import OUTCOMES, STOP_REASONS, SURFACES, spk_report, spk_verdict

_PRINTABLE = (b".stl", b".3mf", b".scad")


def _voids_of(handle: Handle) -> dict[str, Any]:
    count = handle.get("count")
    return {"centers": frozen(copy_from(handle.get("centers"), count, 3)),
            "radii": frozen(copy_from(handle.get("radii"), count))}


@dataclass(frozen=True, eq=False, init=False)
class Layout:
    """The centre and the radius of each void, as read-only arrays."""

    centers: Floats
    radii: Floats

    def __init__(self, centers: ArrayLike, radii: ArrayLike) -> None:
        object.__setattr__(self, "centers", frozen(floats("centers", centers, None, 3)))
        object.__setattr__(self, "radii", frozen(floats("radii", radii, len(self.centers))))


def read_layout(path: FilePath) -> Layout:
    """Reads the voids of a result file, without checking them: Job.check does that."""
    reader = Handle.create("io")
    layout = reader.read("layout", text("path", path))
    reader.issue_warnings()
    return Layout(**_voids_of(layout))


@dataclass(frozen=True, eq=False, repr=False)
class Result(Layout):
    """A layout and its figures, all measured from the final centres. They are those of C's spk_report."""

    domain: Domain
    outcome: Literal["solved", "does_not_fit", "unbalanced"]
    message: str
    stopped_by: Literal["effort", "time_limit", "stop_at", "cancelled"]
    seconds: float
    clearance: float
    pair_clearance: float
    body_clearance: float
    obstacle_clearance: float
    tightest_pair: tuple[int, int] | None
    tightest_to_wall: int | None
    removed_fraction: float
    mass: float
    center_of_mass: Floats
    inertia: Floats
    imbalance: float
    balance_tolerance: float
    _handle: Handle
    _readers: tuple[Handle, ...]
    _verdict: spk_verdict | None

    @property
    def solved(self) -> bool:
        """Whether the layout meets all that was asked. If not, `message` says what is wrong."""
        return self.outcome == "solved"

    def to_mesh(self, surface: Literal["hollowed", "part", "voids"] = "hollowed", *,
                tolerance: float | None = None) -> Mesh:
        """The part with its voids wound inward, the part alone, or the voids alone as solids.

        It also builds a layout that is not `solved`, for a preview.
        """
        return self.domain._build_mesh(self._handle, choice("surface", surface, SURFACES), tolerance,
                                       self._readers)

    def write(self, *paths: FilePath) -> None:
        """Writes each file by its extension: .json, .csv, .png, and if `solved`, .stl, .3mf and .scad.

        A file is written whole or not at all, and never over one that the part came from.
        """
        for path in [text("path", path) for path in paths]:
            if path.lower().endswith(b".json"):
                write_file(self._readers, "write_result", path, self._handle, self._verdict)
            elif path.lower().endswith(_PRINTABLE) and not self.solved:
                raise ArgumentError(f"{decode(path)}: the layout is not fit to print: {self.message}")
            else:
                write_file(self._readers, "write", path, self.domain._handle, self._handle)

    def __repr__(self) -> str:
        return (f"<Result {self.outcome}: {len(self.radii)} voids, clearance {self.clearance:g}, "
                f"{self.removed_fraction:.1%} removed>")


def make_result(handle: Handle, domain: Domain, verdict: spk_verdict | None = None,
                readers: tuple[Handle, ...] = ()) -> Result:
    """A verdict knows all of a job's demands, so it has the last word on the outcome."""
    report = spk_report()
    handle.call("get_report", report)
    judge = report if verdict is None else verdict
    figures: dict[str, Any] = {name: getattr(report, name) for name in (
        "clearance", "pair_clearance", "body_clearance", "obstacle_clearance", "removed_fraction", "mass",
        "imbalance", "balance_tolerance")}
    figures.update(
        outcome=OUTCOMES[judge.outcome], stopped_by=STOP_REASONS[judge.stopped_by], seconds=judge.seconds,
        message=decode(handle.get("message") if verdict is None else verdict.message),
        tightest_pair=tuple(report.tightest_pair) if report.tightest_pair[0] >= 0 else None,
        tightest_to_wall=report.tightest_to_wall if report.tightest_to_wall >= 0 else None,
        center_of_mass=field_array(report.center_of_mass, 3), inertia=field_array(report.inertia, 3, 3))
    return Result(**_voids_of(handle), **figures, domain=domain, _handle=handle,
                  _readers=domain._readers + readers, _verdict=verdict)
