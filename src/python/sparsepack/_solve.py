"""Finding a layout, and measuring one."""
from __future__ import annotations

import threading
from typing import Callable

from numpy.typing import ArrayLike

from ._convert import floats, number
from ._domain import Domain
from ._errors import ArgumentError
from ._handle import Handle, invoke
from ._request import Balance, Options, Voids, set_numbers
from ._result import Layout, Result, make_result
from ._search import Progress, Search


def _checked(domain: Domain) -> Domain:
    if not isinstance(domain, Domain):
        raise ArgumentError(f"domain must be a Domain, not {type(domain).__name__}")
    return domain


def _spheres(voids: Voids | ArrayLike) -> Handle:
    return (voids if isinstance(voids, Voids) else Voids(voids))._to_handle()


def _balance(balance: Balance | None) -> Handle | None:
    if not isinstance(balance, (Balance, type(None))):
        raise ArgumentError(f"balance must be a Balance or None, not {type(balance).__name__}")
    return None if balance is None else balance._to_handle()


def solve(domain: Domain, voids: Voids | ArrayLike, *, balance: Balance | None = None,
          options: Options | None = None, start: Layout | None = None,
          progress: Callable[[Progress], object] | None = None,
          cancel: threading.Event | None = None) -> Result:
    """Places voids of the given radii so that the thinnest wall is as thick as it can be.

    Voids that do not fit are no error: see Result.solved. `start` is a layout to improve on. `progress` is
    called on this thread about every 20 ms. Setting `cancel` makes the search return its best layout so far;
    Ctrl-C raises Interrupted, which holds it.
    """
    search = Search(Handle.create("options"), options, start, progress, cancel)
    return search.run("solve", _checked(domain), _spheres(voids), _balance(balance))


def hollow(domain: Domain, wall: float, *, min_radius: float | None = None, max_radius: float | None = None,
           fraction: float | None = None, balance: Balance | None = None, options: Options | None = None,
           start: Layout | None = None, progress: Callable[[Progress], object] | None = None,
           cancel: threading.Event | None = None) -> Result:
    """Chooses the voids too: removes as much as it can with no wall thinner than `wall`.

    With `fraction`, it removes that share of the volume and makes the walls as thick as it can. The other
    arguments are those of solve.
    """
    fill = Handle.create("fill")
    fill.call("set_wall", number("wall", wall))
    set_numbers(fill, min_radius=min_radius, max_radius=max_radius, fraction=fraction)
    search = Search(Handle.create("options"), options, start, progress, cancel)
    return search.run("hollow", _checked(domain), fill, _balance(balance))


def measure(domain: Domain, voids: Voids | ArrayLike, centers: ArrayLike, *,
            balance: Balance | None = None) -> Result:
    """Measures a given layout, by the function that measures every layout the library returns."""
    result, packed = Handle.create("result"), floats("centers", centers, None, 3)
    result.check(invoke("measure", _checked(domain)._handle, _spheres(voids), _balance(balance), packed,
                        len(packed), result))
    return make_result(result, domain)
