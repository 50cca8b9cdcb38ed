"""Time the reading and writing of a trade's files with 10,000 rows, in CPU seconds and without the search.

python -m benchmarks.trades [VERB ...]
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

from fptsched.trades.asking import ask
from fptsched.trades.plan import Plan
from fptsched.trades.reading import read
from fptsched.trades.trade import trade_named

ROWS = 10_000
START = date(2027, 3, 1)


def operations(random: Random) -> Iterator[str]:
    yield "Order,Op,Work Centre,Setup (min),Run per piece (min),Qty,Due Date"
    for order in range(ROWS // 5):
        pieces, due = random.randint(1, 40), START + timedelta(random.randint(2, 90))
        for step, centre in enumerate(random.sample(range(40), 5), 1):
            yield f"W{order},{10 * step},WC{centre},{5 * random.randint(0, 6)},{random.randint(1, 9)},{pieces},{due}"


def tasks(random: Random) -> Iterator[str]:
    """Phases of 24 tasks, each with two people and up to two links."""
    yield "ID,Outline Level,Task Name,Duration,Predecessors,Resource Names,Notes"
    for row in range(1, ROWS + 1):
        if row % 25 == 1:
            yield f"{row},1,Phase {row},,,,"
            continue
        earlier = [own for own in random.sample(range(row - 60, row), 2) if own > 0 and own % 25 != 1]
        links = ",".join(f"{own}{random.choice(['', '', '', 'SS+1 day', 'FS+2 days'])}" for own in earlier)
        people = ",".join(f"Person {own}" for own in random.sample(range(200), 2))
        yield f'{row},2,Task {row},{random.randint(1, 10)} days,"{links}","{people}",see drawing {row % 97}'


def pieces(random: Random) -> Iterator[str]:
    """In 1,000 profiles."""
    yield "Mark,Profile,Length (mm),Qty"
    for row in range(ROWS):
        profile = f"RHS {20 + 10 * random.randrange(40)}x{500 + 2 * random.randrange(25)}x4"
        yield f"P{row},{profile},{random.randint(300, 5_000)},{random.randint(1, 4)}"


FILES: dict[str, tuple[Callable[[Random], Iterator[str]], dict[str, Any]]] = {
    "shop": (operations, {"start": START}),
    "project": (tasks, {"start": START}),
    "cut": (pieces, {"stock": "6m", "kerf": "3mm"}),
}


@contextmanager
def timed(label: str) -> Iterator[None]:
    started = time.process_time()
    yield
    print(f"{label}: {time.process_time() - started:.2f} s", flush=True)


def measure(verb: str) -> None:
    """Reading ends with the problem built. Writing begins with the solver's result."""
    trade, (lines, keywords) = trade_named(verb), FILES[verb]
    Path("given.csv").write_text("\n".join(lines(Random(0))))
    with timed(f"{verb}, read CSV"):
        reading = read(ask(trade, ["given.csv"], keywords))
    result = reading.brief.solve(time_limit=10, gap=1)
    for extension in (".xlsx", ".csv", *trade.extensions):
        with timed(f"{verb}, write {extension}"):
            Plan(reading, result).save(f"plan{extension}")
    del reading, result
    for extension in (".xlsx", *trade.extensions):
        with timed(f"{verb}, read its own {extension}"):
            read(ask(trade, [f"plan{extension}"], {}))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for verb in sys.argv[1:] or FILES:
            measure(verb)


if __name__ == "__main__":
    main()
