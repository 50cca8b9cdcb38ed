"""The table of families. `fptsched generate` and the benchmarks both draw from it."""

from collections.abc import Callable, Mapping
from inspect import signature
from random import Random

from fptsched.generate import assignment, bins, hardness, linked, loads, one_machine, shops, timed
from fptsched.model.errors import InputError, unknown
from fptsched.model.fields import checked
from fptsched.model.limits import MAX_ROWS
from fptsched.model.numbers import whole
from fptsched.model.problems import Problem

_MAKERS: list[Callable[..., Problem]] = [
    loads.identical,
    loads.few_lengths,
    loads.two_primes,
    loads.speeds,
    loads.unrelated,
    loads.packing,
    loads.triplets,
    bins.stock,
    bins.hosts,
    bins.vectors,
    bins.conflicts,
    bins.fixtures,
    bins.stages,
    assignment.assignment,
    assignment.reviews,
    assignment.rebalancing,
    assignment.teams,
    one_machine.rejection,
    one_machine.tardiness,
    one_machine.flow,
    one_machine.late,
    one_machine.selection,
    timed.orders,
    timed.windows,
    shops.real_shop,
    timed.job_shop,
    timed.task_graph,
    timed.project,
    linked.project_lags,
    linked.project_modes,
    linked.no_wait_shop,
    linked.earliness,
    linked.running_shop,
    hardness.subset_sum_rejection,
    hardness.subset_sum_selection,
    hardness.matching_selection,
    hardness.matching_sequencing,
]
FAMILIES = {maker.__name__.replace("_", "-"): maker for maker in _MAKERS}


def defaults(family: str) -> dict[str, int]:
    _, *options = signature(FAMILIES[family]).parameters.values()
    return {option.name.replace("_", "-"): option.default for option in options}


def generate(family: str, seed: int, given: Mapping[str, object]) -> Problem:
    if family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    options = defaults(family)
    for name, value in given.items():
        if name not in options:
            raise unknown(f"option of {family}", name, options)
        options[name] = checked(name, whole, value)
    rows = max(
        options.get(name, 0) * each
        for name, each in (("jobs", 1), ("numbers", 1), ("lengths", 1), ("kinds", 10), ("weights", 1), ("triples", 4))
    )
    if family in ("unrelated", "triplets"):
        rows = options["machines"] * max(3, rows // 5)
    if family == "job-shop":
        rows *= options["machines"] * max(1, min(options["choices"], options["machines"]))
    if family == "no-wait-shop":
        rows *= options["machines"]
    if family == "running-shop":
        rows += options["machines"]
    rows *= max(1, options.get("modes", 1))
    rows = max(
        rows * max(1, options.get("resources", 0), options.get("links", 0) // 5),
        options.get("families", 0) ** (1 if family in ("fixtures", "running-shop", "real-shop") else 2),
    )
    if rows > MAX_ROWS:
        raise InputError(f"the problem is too large: {rows:,} rows, where the limit is {MAX_ROWS:,}")
    for name, least in (("high", max(1, options.get("low", 1))), ("heaviest", 1)):
        if options.get(name, least) < least:
            raise InputError(f"{name} must be at least {least}")
    return FAMILIES[family](Random(seed), *options.values())
