"""Hunt for wrong answers: random small problems, every method, against the exhaustive references.

    python -m benchmarks.hunt --problems 100000

Each problem is solved by `auto` and by all named methods that apply, in a random mix of compiled
kernels, no heuristics, and a stop at a random moment. A failure prints its seed; add that seed to
`tests/solving/test_hunt.py`. With --jobs above 8 there is no reference, so methods check each other.
"""

import argparse
import sys
import traceback
import warnings
from collections import Counter
from contextlib import ExitStack
from random import Random

from fptsched import solve
from fptsched.runtime.precompile import compile_all
from tests.naive import checks
from tests.naive.optimum import optimum
from tests.naive.problems import MAKERS


def examine(seed: int, jobs: int | None = None) -> Counter[str]:
    """Check one problem. Returns how often each method ran."""
    random, runs = Random(seed), Counter[str]()
    maker = MAKERS[seed % len(MAKERS)]
    problem = maker(random) if jobs is None else maker(random, jobs)
    if jobs is None or jobs <= 8:
        best, limit = optimum(problem), None
    else:
        result, limit = solve(problem, gap=0, time_limit=1), 0.3
        if result.status not in ("optimal", "infeasible"):
            return Counter({"left open": 1})
        best = result.value
    for method in checks.NAMES:
        with ExitStack() as stack:
            for mode in (checks.compiled, checks.unaided, checks.hurried):
                if random.random() < 0.5:
                    stack.enter_context(mode())
            if stop := random.random() < 0.15:
                stack.enter_context(checks.stopped_after(int(2 ** random.uniform(0, 7))))
            try:
                ran = checks.check(problem, best, method, proved=not (stop or limit), time_limit=limit or 60)
            except Exception as error:
                error.add_note(f"seed {seed}, method {method}, {problem}")
                raise
            runs[method] += ran is not None
            runs["stopped early"] += ran is not None and ran.status in ("feasible", "unknown") and stop
    return runs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--problems", type=int, default=1_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, help="the most copies in a problem")
    options = parser.parse_args()
    compile_all()
    warnings.simplefilter("error", RuntimeWarning)  # NumPy's word for an overflow
    runs, failures = Counter[str](), 0
    for seed in range(options.first_seed, options.first_seed + options.problems):
        try:
            runs += examine(seed, options.jobs)
        except Exception:
            failures += 1
            print(traceback.format_exc(-3), flush=True)
    print(f"{options.problems:,} problems, {failures} failures; runs: {dict(runs)}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
