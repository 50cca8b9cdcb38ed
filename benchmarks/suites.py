"""Benchmark problems, from suite files or from fptsched's own generators."""

import gzip
import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from fptsched import parse_problem
from fptsched.formats.jsontext import dumps, loads


class Case(NamedTuple):
    """`low` and `high` enclose the optimum, where they are known."""

    id: str
    problem: Any
    low: Fraction | None = None
    high: Fraction | None = None
    infeasible: bool = False


def _from_file(path: Path) -> Iterator[Case]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as lines:
        for line in lines:
            entry = loads(line)
            ends = entry.get("between") or [entry.get("optimum")] * 2
            low, high = (None if end is None else Fraction(end) for end in ends)
            infeasible = "optimum" in entry and low is None
            yield Case(entry["id"], parse_problem(dumps(entry["problem"])), low, high, infeasible)


def _generated(source: str) -> Iterator[Case]:
    from fptsched.generate.families import generate

    family, _, settings = source.partition(":")
    options = dict(setting.split("=") for setting in settings.split(",") if setting)
    seeds = int(options.pop("seeds", 5))
    for seed in range(seeds):
        yield Case(f"{family}-{seed}", generate(family, seed, options))


def cases(source: str, only: str = "") -> Iterator[Case]:
    """The cases of a JSON Lines file, or of `FAMILY:option=value,...`, whose id matches `only`."""
    found = _from_file(Path(source)) if Path(source).is_file() else _generated(source)
    return (case for case in found if re.search(only, case.id))


def title(source: str) -> str:
    return Path(source).name.split(".")[0] if Path(source).is_file() else source


def contradicts(case: Case, status: str, value: Any, bound: Any) -> bool:
    """Whether an answer is at odds with the reference."""
    if case.infeasible or status == "infeasible":
        return value is not None if case.infeasible else case.low is not None
    least, most = (value, bound) if case.problem.kind == "selection" else (bound, value)
    too_high = None not in (least, case.high) and least > case.high
    return too_high or (None not in (most, case.low) and most < case.low)
