"""Solve each problem on one thread and on several, turn and turn about, and compare the schedules and the times.

python -m benchmarks.threads SUITE... --hard 0.5
"""

import argparse
import sys
from dataclasses import replace
from statistics import geometric_mean

from benchmarks.suites import cases, title
from fptsched import solve


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--gap", type=float, default=0, help="for problems that no run would prove")
    parser.add_argument("--hard", type=float, default=0.5, help="count the problems that take one thread this long")
    parser.add_argument("--only", default="", help="a pattern that ids must match")
    options, differ = parser.parse_args(), 0
    settings = {"time_limit": options.time_limit, "gap": options.gap}
    for source in options.suites:
        ratios = []
        for at, case in enumerate(cases(source, options.only)):
            if at == 0:  # for its imports
                solve(case.problem, time_limit=1, threads=options.threads)
            one, many = (solve(case.problem, **settings, threads=n) for n in (1, options.threads))
            proved = one.stopped is many.stopped is None
            differ += (clash := proved and replace(one, seconds=0) != replace(many, seconds=0))
            if clash or one.seconds >= options.hard:
                ratios += [one.seconds / many.seconds] * proved
                outcomes = (f"{result.status} in {result.seconds:.2f} s" for result in (one, many))
                print(f"  {'DIFFERENT ' * clash}{case.id}: {' and '.join(outcomes)}", flush=True)
        print(f"{title(source)}: {geometric_mean(ratios or [1]):.2f} times as fast on {len(ratios)} hard problems")
    return 1 if differ else 0


if __name__ == "__main__":
    sys.exit(main())
