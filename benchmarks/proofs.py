"""Of the problems that `auto` proves quickly, how many get a proof file that is made and replayed in time?

python -m benchmarks.proofs SUITE... [--quickly 1] [--limit 60] [--only REGEX] [--every N] [--each]
"""

import argparse
import sys
from collections import Counter
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from benchmarks.suites import Case, cases, contradicts, title
from fptsched import Result, solve, verify
from fptsched.solving.proofs import with_proof


class Outcome(NamedTuple):
    view: str | None  # None if there is no proof in time
    seconds: float
    size: int


def _proved(case: Case, result: Result, limit: float) -> Outcome:
    with TemporaryDirectory() as folder:
        path, started = Path(folder, "proof"), perf_counter()
        with_proof(case.problem, result, str(path), limit)
        if not path.exists():
            return Outcome(None, perf_counter() - started, 0)
        verify(case.problem, result, proof=path)
        seconds = perf_counter() - started
        with path.open() as lines:
            word, _, name = next(islice(lines, 2, None)).strip().partition(" ")
        return Outcome(None if seconds > limit else name if word == "view" else word, seconds, path.stat().st_size)


def _outcomes(source: str, options: argparse.Namespace) -> list[Outcome]:
    found = []
    for case in islice(cases(source, options.only), 0, None, options.every):
        if getattr(case.problem, "preemptive", False):
            continue
        result = solve(case.problem, time_limit=options.quickly, threads=options.threads)
        if contradicts(case, result.status, result.value, result.bound):
            sys.exit(f"{case.id}: the result contradicts the reference")
        if result.status in ("optimal", "infeasible"):
            found.append(outcome := _proved(case, result, options.limit))
            if options.each or outcome.view is None:
                print(f"{case.id}: {outcome.view or 'no proof'}, {outcome.seconds:.2f} s", file=sys.stderr)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", metavar="SUITE", help="a JSON Lines file, or FAMILY:option=value,...")
    parser.add_argument("--quickly", type=float, default=1, help="seconds in which `auto` must prove a problem")
    parser.add_argument("--limit", type=float, default=60, help="seconds to make and replay its proof")
    parser.add_argument("--threads", type=int, help="of `auto`; a proof takes one")
    parser.add_argument("--only", default="", metavar="REGEX", help="the ids to run")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="run every N-th problem")
    parser.add_argument("--each", action="store_true", help="report every problem, and not only those without a proof")
    options = parser.parse_args()
    print("| Suite | Proved quickly | Checked proofs | Median s | Longest s | Largest kB | By |\n" + "|---" * 7 + "|")
    for source in options.suites:
        outcomes = _outcomes(source, options)
        checked = [outcome for outcome in outcomes if outcome.view]
        seconds = [outcome.seconds for outcome in checked] or [0]
        views = ", ".join(f"{view} {count}" for view, count in Counter(own.view for own in checked).most_common())
        print(
            f"| {title(source)} | {len(outcomes)} | {len(checked)} | {median(seconds):.2f} | {max(seconds):.1f} "
            f"| {max((own.size for own in checked), default=0) / 1000:,.0f} | {views} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
