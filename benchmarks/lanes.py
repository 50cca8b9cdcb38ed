"""Does each helper search earn its place? It is switched off, on the problems that reach it, until its loss shows.

    python -m benchmarks.lanes SUITE... [--helper PATTERN]

A loss is a proof missed, a schedule or bound that is worse at the limit, or a proof that takes twice as long.
"""

import argparse
import re
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pkgutil import resolve_name
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.suites import Case, cases
from fptsched import solve


def _idle(*_: Any, **__: Any) -> Iterator[int]:
    """It takes its share of the rounds, and no time."""
    while True:
        yield 100_000


def _ended(*_: Any, **__: Any) -> Iterator[int]:
    return iter(())


def _undecided(*_: Any, **__: Any) -> Iterator[int]:
    yield 1_000


HELPERS = {  # under fptsched.solvers, with what stands in for each
    "loads.heuristics.quick.repair_lane": _idle,
    "loads.auction.driver.Auctioneer.decide": _undecided,
    "loads.branch_and_price.driver.fail_first_lane": _ended,
    "loads.branch_and_price.driver.roundings": _ended,
    "loads.branch_and_price.driver._Searcher.dives": _ended,
    "loads.consensus.driver.Seeker.decide": _undecided,
    "loads.local_search.driver.anneal_lane": _idle,
    "one_machine.local_search.driver.LocalSearch.lane": _idle,
    "one_machine.local_search.driver.LocalSearch.polish": _ended,
    "bins.local_search.driver.lane": _idle,
    "bins.branch_and_price.search.Search.dive": _ended,
    "timed.local_search.annealing.lane": _idle,
    "timed.local_search.annealing.Polisher._descend": _ended,
    "timed.local_search.projects.lane": _idle,
    "timed.local_search.tabu.lane": _idle,
    "timed.learning.driver.lane": _ended,
    "timed.neighbourhoods.driver.lane": _idle,
    "timed.rigid_orders.driver.lane": _ended,
    "timed.relaxations.lane": _ended,
}


class Run(NamedTuple):
    proved: bool
    gap: float
    seconds: float

    def is_behind(self, other: "Run") -> bool:
        if other.proved:
            return not self.proved or self.seconds > 2 * other.seconds + 0.05
        return self.gap > 1.2 * other.gap

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" if self.proved else f"a gap of {self.gap:.4g}"


def _run(case: Case, limit: float) -> Run:
    started = time.perf_counter()
    result = solve(case.problem, time_limit=limit, threads=1)
    gap = float("inf") if result.value is None else float(abs(result.value - result.bound))
    return Run(result.status not in ("feasible", "unknown"), gap, time.perf_counter() - started)


def _whole(case: Case, helpers: list[str], limit: float) -> tuple[Run, set[str]]:
    """With all helpers; and those that were reached."""
    reached: set[str] = set()

    def noting(name: str) -> Any:
        original = resolve_name(f"fptsched.solvers.{name}")
        return lambda *given, **named: reached.add(name) or original(*given, **named)

    with ExitStack() as stack:
        for name in helpers:
            stack.enter_context(patch(f"fptsched.solvers.{name}", noting(name)))
        return _run(case, limit), reached


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--helper", default="", help="a pattern that the helpers' names must match")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--losses", type=int, default=2, help="after so many a helper has earned its place")
    options = parser.parse_args()
    losses = {name: list[str]() for name in HELPERS if re.search(options.helper, name)}
    tried = dict.fromkeys(losses, 0)
    for source in options.suites:
        for case in cases(source):
            if not (doubted := [name for name, own in losses.items() if len(own) < options.losses]):
                break
            whole, reached = _whole(case, doubted, options.time_limit)
            for name in sorted(reached):
                with patch(f"fptsched.solvers.{name}", HELPERS[name]):
                    without, tried[name] = _run(case, options.time_limit), tried[name] + 1
                if without.is_behind(whole):
                    losses[name].append(case.id)
                    print(f"  {name}: {case.id} has {without} without it, and {whole} with it", flush=True)
    for name, own in losses.items():
        print(f"{name}: {len(own)} losses in {tried[name]} problems")
    return 0 if all(losses.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
