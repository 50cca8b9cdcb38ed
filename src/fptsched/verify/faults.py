"""The checks that every part of the verifier is made of."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from fptsched.model.errors import InvalidSchedule, quote
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, spell


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InvalidSchedule(fault)


def same(what: str, claimed: object, true: Number) -> None:
    if claimed != true:
        shown = spell(claimed) if isinstance(claimed, Number) else quote(claimed)
        raise InvalidSchedule(f"{what} is given as {shown}, but it is {spell(true)}")


def amount(what: str, value: Any) -> Number:
    require(type(value) in (int, Fraction) and value >= 0, f"{what} must be a number, 0 or more")
    return value


def copies_of(name: str, copies: Any, jobs: Mapping[str, Job]) -> Job:
    """The job of that name, of which the result lists `copies`."""
    if name not in jobs:
        raise InvalidSchedule(f"job {quote(name)} is not in the problem")
    if type(copies) is not int or copies < 1:
        raise InvalidSchedule(f"job {quote(name)} is listed with {quote(copies)} copies")
    return jobs[name]


def all_placed(jobs: Iterable[Job], placed: Mapping[str, int]) -> None:
    for job in jobs:
        if (copies := placed.get(job.name, 0)) != job.count:
            fault = "is missing" if copies == 0 else f"appears {spell(copies)} times, not {job.count}"
            raise InvalidSchedule(f"job {quote(job.name)} {fault}")


def weighted_sum(terms: Iterable[tuple[Number, int]]) -> Number:
    """The sum of value times copies. Grouping by denominator avoids a gcd for each term."""
    numerators: defaultdict[int, int] = defaultdict(int)
    for value, copies in terms:
        top, bottom = value.as_integer_ratio()
        numerators[bottom] += top * copies
    return sum(top if bottom == 1 else Fraction(top, bottom) for bottom, top in numerators.items())
