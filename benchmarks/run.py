"""Solve suites, verify each result, compare it with the reference, and print a line for each suite.

python -m benchmarks.run SUITE.jsonl.gz tardiness:jobs=40,seeds=10
"""

import argparse
import statistics
import sys
import time

from benchmarks.suites import cases, contradicts, title
from fptsched import InputError, InvalidSchedule, parse_result, solve, verify


def run_suite(source: str, options: argparse.Namespace) -> int:
    """Print the suite's line, and return how many answers were wrong."""
    times, proved, wrong, skipped = [], 0, 0, 0
    for case in cases(source, options.only):
        started = time.perf_counter()
        try:
            result = solve(case.problem, method=options.method, time_limit=options.time_limit, threads=options.threads)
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
        if false or not closed or times[-1] >= options.show:
            print(
                f"  {'WRONG ' * false}{case.id}: {result.status} {result.value}, bound {result.bound}, "
                f"reference {case.high}, {result.method}, {times[-1]:.3f} s",
                flush=True,
            )
    line = f"{title(source)}: proved {proved} of {len(times)}, wrong {wrong}"
    if times:
        line += (
            f", median {statistics.median(times):.3f} s, mean {statistics.mean(times):.3f} s, worst {max(times):.3f} s"
        )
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
    options = parser.parse_args()
    return 1 if sum(run_suite(source, options) for source in options.suites) else 0


if __name__ == "__main__":
    sys.exit(main())
