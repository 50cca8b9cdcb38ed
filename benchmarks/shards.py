"""The longest shard under fptsched, against pytest-split's two algorithms.

python -m benchmarks.shards DURATIONS.json ...
"""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

from pytest_split.algorithms import Algorithms

from fptsched import Balancing
from fptsched.solving.shards import split


class _Item(SimpleNamespace):
    __hash__ = object.__hash__  # type: ignore[assignment]

    def __str__(self) -> str:
        return str(self.nodeid)


def main() -> None:
    print("| Suite | Tests | Shards | fptsched | least_duration | duration_based_chunks |\n" + "|---" * 6 + "|")
    for path in map(Path, sys.argv[1:]):
        times = dict(json.loads(path.read_text("utf-8")))
        for shards in (4, 16):
            own, items = float(split(Balancing(times, shards)).value or 0), [_Item(nodeid=name) for name in times]
            groups = (
                Algorithms[name].value(shards, items, times) for name in ("least_duration", "duration_based_chunks")
            )
            longer = " | ".join(f"{max(group.duration for group in each) / own - 1:+.2%}" for each in groups)
            print(f"| {path.stem} | {len(times):,} | {shards} | {own:.1f} s | {longer} |", flush=True)


if __name__ == "__main__":
    main()
