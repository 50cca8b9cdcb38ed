"""Solve suites with this fptsched and with another install, turn and turn about, and compare values and times.

    python -m benchmarks.compare OTHER/bin/python SUITE...

A ratio of speeds above 1 means that this one is faster. Where neither proves a problem it counts as 1, and its values
are compared instead.
"""

import argparse
import json
import subprocess
import sys
from fractions import Fraction
from statistics import geometric_mean, median

from benchmarks.suites import cases, title

WORKER = """
import json, sys, time
from fptsched import parse_problem, solve
for line in sys.stdin:
    text, settings = json.loads(line)
    problem, times = parse_problem(text), []
    while len(times) < 3 and sum(times) < 0.5:
        started = time.perf_counter()
        result = solve(problem, **settings)
        times.append(time.perf_counter() - started)
    print(json.dumps([result.status, str(result.value), min(times), str(result.bound)]), flush=True)
"""


def ask(worker: subprocess.Popen, text: str, settings: dict) -> tuple[bool, str, float, str]:
    worker.stdin.write(json.dumps([text, settings]) + "\n")
    worker.stdin.flush()
    status, value, seconds, bound = json.loads(worker.stdout.readline())
    return status in ("optimal", "infeasible"), value, seconds, bound


def _shares(pairs: list[tuple[str, str]]) -> str:
    ratios = [Fraction(one) / Fraction(other) for one, other in pairs if not {one, other} & {"None", "0"}]
    return f"{geometric_mean(map(float, ratios)):.3f}" if ratios else "-"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("python", help="the interpreter of the other install")
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--only", default="", help="a pattern that ids must match")
    parser.add_argument("--each", action="store_true", help="a line for each problem")
    options = parser.parse_args()
    settings, differ = {"time_limit": options.time_limit, "threads": options.threads}, 0
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [subprocess.Popen([python, "-I", "-c", WORKER], **pipes) for python in (sys.executable, options.python)]
    for source in options.suites:
        rows, left_open = [], []
        for case in cases(source, options.only):
            ours, theirs = (ask(worker, case.problem.to_json(), settings) for worker in workers)
            differ += (clash := ours[0] and theirs[0] and ours[1] != theirs[1])
            if clash or options.each:
                print(f"  {'DIFFERENT ' * clash}{case.id}: {ours} against {theirs}", flush=True)
            left_open += [(ours, theirs)] * (not ours[0] and not theirs[0])
            rows.append((ours[0], theirs[0], theirs[2] / ours[2] if ours[0] or theirs[0] else 1, ours[2]))
        here, there, ratios, times = zip(*rows, strict=True)
        print(
            f"{title(source)}: proved {sum(here)} against {sum(there)} of {len(rows)}, "
            f"{geometric_mean(ratios):.2f} times as fast, median {median(times):.4f} s",
            flush=True,
        )
        if left_open:
            print(
                f"  of {len(left_open)} left open: {_shares([(ours[1], theirs[1]) for ours, theirs in left_open])} "
                f"times the value, with a bound of {_shares([(ours[3], ours[1]) for ours, _ in left_open])} of it "
                f"against {_shares([(theirs[3], theirs[1]) for _, theirs in left_open])}",
                flush=True,
            )
    for worker in workers:
        worker.communicate()
    return 1 if differ else 0


if __name__ == "__main__":
    sys.exit(main())
