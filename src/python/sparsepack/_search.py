"""Runs one search: its progress, its cancellation, and the exceptions of its callbacks.

Python raises KeyboardInterrupt at any point of the main thread, and ctypes drops an exception that is raised
on the way into a callback. So the library runs on a thread of its own, while the caller's waits here.
"""
from __future__ import annotations

import queue
import threading
from dataclasses import dataclass
from typing import Any, Callable

from ._domain import Domain
from ._errors import ArgumentError
from ._handle import Handle, invoke
from ._native import ProgressCallback
from ._optimizer import Optimizer
from ._request import Options
from ._result import Layout, Result, make_result

_SECONDS_BETWEEN_LOOKS = 0.02


@dataclass(frozen=True)
class Progress:
    """A report on a running search. `done` goes from 0 to 1.

    `clearance` and `removed_fraction` are those of the best acceptable layout so far: NaN before the first.
    """

    done: float
    seconds: float
    clearance: float
    removed_fraction: float


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is its best layout so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Search:
    """One call of spk_solve or spk_hollow. It takes over the handle of its options."""

    def __init__(self, handle: Handle, options: Options | None, start: Layout | None,
                 progress: Callable[[Progress], object] | None, cancel: threading.Event | None) -> None:
        self._options = handle
        self._result = Handle.create("result")
        self._progress = progress
        self._cancel = cancel or threading.Event()
        self._reports: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()
        self._report_is_read = threading.Event()
        self._errors: list[BaseException] = []
        self._callbacks: list[object] = []
        self._status: int | None = None
        self._configure(Options() if options is None else options, start)

    def _configure(self, options: Options, start: Layout | None) -> None:
        if not isinstance(options, Options):
            raise ArgumentError(f"options must be an Options, not {type(options).__name__}")
        options._apply(self._options)
        if isinstance(options.optimizer, Optimizer):
            self._callbacks.append(options.optimizer._to_table(self._fail))
            self._options.call("set_plugin", self._callbacks[-1])
        if start is not None:
            if not isinstance(start, Layout):
                raise ArgumentError(f"start must be a Result or a Layout, not {type(start).__name__}")
            checked = Layout(start.centers, start.radii)  # dataclasses.replace can put anything in a Result
            self._options.call("set_start", checked.centers, checked.radii, len(checked.radii))
        if self._progress is not None:
            self._callbacks.append(ProgressCallback(self._hand_over))
            self._options.call("set_progress", self._callbacks[-1], None)

    def _fail(self, error: BaseException) -> None:
        self._errors.append(error)
        self._result.get("cancel")

    def _should_stop(self) -> bool:
        return bool(self._errors) or self._cancel.is_set()

    # ---- On the search's thread ----

    def _hand_over(self, _user: int | None, pointer: Any) -> bool:
        report = pointer.contents
        self._report_is_read.clear()
        self._reports.put(Progress(report.done, report.seconds, report.clearance, report.removed_fraction))
        while not self._errors and not self._report_is_read.wait(_SECONDS_BETWEEN_LOOKS):
            pass
        return self._should_stop()

    def _work(self, verb: str, inputs: tuple[Handle | None, ...]) -> None:
        status = -1
        try:
            if not self._errors:  # after Ctrl-C in Thread.start, nobody is waiting
                status = invoke(verb, *inputs, self._options, self._result)
        except BaseException as error:
            self._errors.append(error)
        finally:
            self._callbacks.clear()  # they refer to this object, whose handles would wait for the collector
            self._status = status
            self._reports.put(None)

    # ---- On the caller's thread ----

    def _attend(self) -> None:
        while self._status is None:
            if self._should_stop():
                self._result.get("cancel")  # each time round: a cancel before the search has begun is lost
            try:
                report = self._reports.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                continue
            if report is not None and self._progress is not None and not self._errors:
                self._progress(report)
            self._report_is_read.set()

    def run(self, verb: str, domain: Domain, request: Handle, balance: Handle | None) -> Result:
        worker = threading.Thread(target=self._work, args=(verb, (domain._handle, request, balance)),
                                  name="sparsepack", daemon=True)
        try:
            worker.start()
            self._attend()
        except BaseException as error:
            self._fail(error)
            if worker.ident is None:
                raise
            self._attend()  # a second Ctrl-C leaves from here, and the worker keeps what it needs alive
        return self._conclude(domain)

    def _conclude(self, domain: Domain) -> Result:
        if not self._errors:
            self._result.check(self._status or 0)
            return make_result(self._result, domain)
        try:
            if isinstance(self._errors[0], KeyboardInterrupt) and self._status == 0:
                raise Interrupted(make_result(self._result, domain)) from None
            raise self._errors[0]
        finally:
            self._errors.clear()  # their tracebacks refer to this object too
