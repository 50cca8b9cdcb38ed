"""The budget of one solve: its clock, stop flag, threads and memory."""

import os
import time
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from fptsched.runtime.crew import Crew

T = TypeVar("T")
R = TypeVar("R")

MEMORY = 1_500_000_000  # bytes for one search's tables; a constant, so that results repeat on any computer


class Stopped(Exception):
    """Unwinds a solver when the budget is spent. What it has put in the ledger stands."""


class Declined(Exception):
    """A method cannot go on. What it has put in the ledger stands, and the next method may take over."""

    cause = "numbers"


class TooLarge(Declined):
    """A search would outgrow `MEMORY`. The message says which."""

    cause = "memory"


class Absent(Declined, ImportError):
    """A library is installed, but cannot be loaded."""

    cause = "library"


@contextmanager
def loading(library: str) -> Iterator[None]:
    """Around its import, which fails where two packages ship different builds of one shared library."""
    try:
        yield
    except (ImportError, OSError) as error:
        raise Absent(f"{library} cannot be loaded ({error})") from None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Budget:
    """Solvers call `check` between steps; kernels read `flag`, which another thread sets."""

    def __init__(self, seconds: float | None = None, threads: int = 1) -> None:
        self.started = time.perf_counter()
        self.deadline = float("inf") if seconds is None else self.started + seconds
        self.threads = threads
        self.flag = array("q", [0])
        self.work: int | None = None  # the microseconds of estimated work that races may still do, if that is limited
        self._crew: Crew | None = None
        self._said: set[str] = set()

    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def remaining(self) -> float:
        return self.deadline - time.perf_counter()

    def stop(self) -> None:
        self.flag[0] = 1

    def check(self) -> None:
        if self.flag[0]:
            raise Stopped

    def watching(self, items: Iterable[T]) -> Iterator[T]:
        """The items, with a `check` before each."""
        for item in items:
            self.check()
            yield item

    def share(self, work: int) -> "Budget":
        """For a side calculation on one thread. It ends with this budget, or after so much work."""
        share = Budget()
        share.started, share.deadline, share.flag, share.work = self.started, self.deadline, self.flag, work
        return share

    def first_time(self, note: str) -> bool:
        """Whether this run has yet to give the note."""
        fresh = note not in self._said
        self._said.add(note)
        return fresh

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> Iterable[R]:
        """`function` over `items`, in order. On one thread it is lazy, so a caller may stop early."""
        tasks = list(items)
        if self.threads == 1 or len(tasks) < 2:
            return map(function, tasks)
        if self._crew is None:
            self._crew = Crew(self.threads - 1)
        return self._crew.map(function, tasks)

    def close(self) -> None:
        if self._crew is not None:
            self._crew.dismiss()
