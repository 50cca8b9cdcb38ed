"""Race PyJobShop on shops and projects, with the same cores, and check its schedules too.

python -m benchmarks.shops SUITE.jsonl.gz orders:jobs=300,seeds=2 --threads 2
"""

import argparse
import statistics
import time
from typing import Any

from benchmarks.peers import with_pyjobshop
from benchmarks.suites import cases, contradicts, title
from fptsched import solve
from fptsched.verify import value_of


def _cell(rows: list[tuple[bool, Any, Any]]) -> str:
    excess = [float((value - best) / (best or 1)) for _, value, best in rows if value is not None]
    mean = f"{statistics.mean(excess):.2%}" if excess else "-"
    return f"{sum(proved for proved, _, _ in rows)} | {mean}" + f", {len(rows) - len(excess)} without" * (
        len(excess) < len(rows)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--peer-time-limit", type=float, help="the same by default")
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    print(
        "| Suite | Problems | Proved | Off the best known | PyJobShop proved | Off the best known |\n"
        + "|---" * 6
        + "|"
    )
    for source in options.suites:
        ours, theirs = [], []
        for case in cases(source):
            own = solve(case.problem, time_limit=options.time_limit, threads=options.threads)
            assert not contradicts(case, own.status, own.value, own.bound), case.id
            started = time.perf_counter()
            peer = with_pyjobshop.solve(case.problem, options.peer_time_limit or options.time_limit, options.threads)
            value = None if peer.schedule is None else value_of(case.problem, peer)
            best = case.high or min(known for known in (own.value, value) if known is not None)
            ours.append((own.status == "optimal", own.value, best))
            theirs.append((peer.status == "optimal", value, best))
            print(
                f"  {case.id}: {own.status} {own.value} in {own.seconds:.2f} s; "
                f"PyJobShop {peer.status} {value} in {time.perf_counter() - started:.2f} s",
                flush=True,
            )
        print(f"| {title(source)} | {len(ours)} | {_cell(ours)} | {_cell(theirs)} |", flush=True)


if __name__ == "__main__":
    main()
