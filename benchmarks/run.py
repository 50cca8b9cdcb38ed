"""Solve suites, verify each result, compare it with the reference, and print a line for each suite.

python -m benchmarks.run SUITE.jsonl.gz tardiness:jobs=40,seeds=10
"""

import argparse
import statistics
import sys
import time
from typing import Any

from benchmarks.suites import cases, contradicts, title
from fptsched import InputError, InvalidSchedule, Progress, parse_result, solve, verify
from fptsched.model.numbers import brief
from fptsched.solvers.cp_sat import method as cp_sat


def _shown(value: Any) -> str:
    return "none" if value is None else brief(value)


def _apart(value: Any, other: Any) -> float:
    if value is None or value == other:
        return 0.0 if value == other else float("inf")
    return float(abs(value - other) / max(min(abs(value), abs(other)), 1e-9))


def run_suite(source: str, options: argparse.Namespace) -> int:
    """Print the suite's line, and return how many answers were wrong."""
    times, proved, wrong, skipped, gaps, excesses = [], 0, 0, 0, [0.0], []
    for case in cases(source, options.only):
        started, news = time.perf_counter(), list[Progress]()
        settings = {
            "time_limit": options.time_limit,
            "threads": options.threads,
            "progress": options.at and news.append,
        }
        try:
            result = solve(case.problem, method=options.method, **settings)
            times.append(time.perf_counter() - started)
            verify(case.problem, parse_result(result.to_json()))
        except InputError:
            skipped += 1
            continue
        except InvalidSchedule as fault:
            print(f"  WRONG {case.id}: {fault}")
            wrong += 1
            continue
        false = contradicts(case, result.status, result.value, result.bound)
        closed = result.status in ("optimal", "infeasible")
        wrong, proved = wrong + false, proved + closed
        gaps.append(0.0 if closed else _apart(result.value, result.bound))
        if (known := case.low if case.problem.kind == "selection" else case.high) is not None:
            value = (
                [None, *(own.value for own in news if own.seconds <= options.at)][-1] if options.at else result.value
            )
            better = value is not None and (value > known) == (case.problem.kind == "selection")
            excesses.append(0.0 if better else _apart(value, known))
        if false or not closed or times[-1] >= options.show:
            print(
                f"  {'WRONG ' * false}{case.id}: {result.status} {_shown(result.value)}, bound {_shown(result.bound)}, "
                f"reference {_shown(case.high)}, {result.method}, {times[-1]:.3f} s",
                flush=True,
            )
    line = f"{title(source)}: proved {proved} of {len(times)}, wrong {wrong}"
    if times:
        line += (
            f", median {statistics.median(times):.3f} s, mean {statistics.mean(times):.3f} s, worst {max(times):.3f} s"
        )
    if proved < len(times):
        line += f", widest gap {max(gaps):.3%}"
    if any(excesses):
        line += f", off the best known by {statistics.mean(excesses):.3%} on average"
        line += f", {statistics.median(excesses):.3%} in the median, {max(excesses):.3%} at most"
    print(line + (f", method does not apply to {skipped}" if skipped else ""), flush=True)
    return wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", help="JSON Lines files, or FAMILY:option=value,...,seeds=N")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--only", default="", help="a pattern that ids must match")
    parser.add_argument("--show", type=float, default=float("inf"), help="list problems that take this many seconds")
    parser.add_argument("--at", type=float, help="compare the schedules with the best known after so many seconds")
    parser.add_argument("--without-cp", action="store_true", help="as if the extra were not installed")
    options = parser.parse_args()
    if options.without_cp:
        cp_sat.is_installed = lambda: False
    return 1 if sum(run_suite(source, options) for source in options.suites) else 0


if __name__ == "__main__":
    sys.exit(main())
