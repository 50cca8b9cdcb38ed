"""An instance's evidence in the problem's names and units, and what it means."""

from typing import Any

from fptsched.model.errors import listing, quote
from fptsched.model.numbers import Number, brief, ratio
from fptsched.model.problems import deadline_of, listed_jobs, rules_of
from fptsched.model.results import Proof
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import SEARCH, Evidence
from fptsched.solvers.assignment.bounds import JOBS, TIME, Prices
from fptsched.solvers.assignment.integers import Integers

_NO_WAY = "There is no way to place all jobs under these rules."


def _limit(integers: Integers, limit: int) -> tuple[str | None, Number]:
    """The name of a resource, or None for time and for jobs; and its step."""
    return (None, integers.tick) if limit == TIME else (None, 1) if limit == JOBS else integers.resources[limit]


def _tolls(integers: Integers, tolls: dict[int, int], unit: Number) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for limit, toll in tolls.items():
        name, step = _limit(integers, limit)
        table, key = (named.setdefault("needs", {}), name) if name else (named, "time" if limit == TIME else "jobs")
        table[key] = table.get(key, 0) + ratio(toll * unit, step)
    return named


def _certificate(integers: Integers, prices: Prices, unit: Number) -> Proof:
    proof = Proof(kind="certificate", rule="prices" if prices.knapsack is None else "knapsacks")
    if prices.knapsack is not None and (name := _limit(integers, prices.knapsack)[0]):
        proof["resource"] = name
    pairs = zip(integers.members, prices.items, strict=True)
    proof["prices"] = {
        integers.rows[row][0][0].name: ratio(price * unit, 1) for rows, price in pairs if price for row in rows
    }
    proof["tolls"] = {
        machine.name: _tolls(integers, own, unit)
        for fleet, own in zip(integers.fleets, prices.tolls, strict=False)
        for machine in fleet
        if own
    }
    return proof


def _misfit(integers: Integers, item: int) -> str:
    row = integers.members[item][0]
    job = integers.rows[row][0][0]
    subject = f"job {quote(job.name)}" if job.group is None else f"group {quote(job.group)}"
    if row in integers.torn:
        one, other = map(quote, integers.torn[row])
        return f"The {subject} must share a machine, but {one} must be apart from {other}."
    return f"The {subject} fits no kind of machine, even alone."


def _shortage(integers: Integers, limit: int, needed: int, there: int) -> str:
    name, step = _limit(integers, limit)
    wanted, held = brief(needed * step), brief(there * step)
    if limit == JOBS:
        least, machines = integers.instance.least, integers.instance.machines
        return f"A minimum of {least} on each of {machines} machines takes {wanted} jobs, but there are only {held}."
    if limit == TIME:
        kinds = integers.machines
        room = sum(kind.count * max(0, (deadline_of(integers.problem, kind) or 0) - kind.ready) for kind in kinds)
        return (
            f"The jobs take at least {wanted} in all, but the machines have only {brief(room)} before their deadlines."
        )
    if name is None:
        return f"There are {wanted} jobs to place, but the cap on jobs leaves room for only {held}."
    return f"The jobs need {wanted} of {quote(name)}, but the machines can hold only {held}."


def _crowd(integers: Integers, items: list[int], copies: int, places: int) -> str:
    names = [job.name for item in items for row in integers.members[item] for job, _ in integers.rows[row]]
    return f"{brief(copies)} jobs can go only to machines with {brief(places)} places for them: {listing(names)}."


def in_own_terms(integers: Integers, evidence: Evidence, bound: Number | None) -> tuple[Evidence, str | None]:
    rule, problem = evidence.get("rule"), integers.problem
    if rule == "totals":
        alike = len({(kind.speed, kind.ready) for kind in problem.machines}) == 1 and not listed_jobs(problem).vary
        if not bound:
            return Proof(evidence), "No spread is less than 0."
        reason = f"The totals and the largest jobs cannot be divided more evenly than to a spread of {brief(bound)}."
        return Proof(evidence if alike and Rule.SETUPS not in rules_of(problem) else SEARCH), reason
    if rule != "prices":
        return Proof(kind="search" if rule else evidence["kind"]), _NO_WAY if bound is None else None
    prices: Prices = evidence["prices"]
    if prices.knapsack not in (None, TIME) and not integers.resources[prices.knapsack or 0][0]:
        return Proof(SEARCH), None  # a certificate has no knapsack over the cap on jobs
    proof = _certificate(integers, prices, ratio(integers.worth, prices.scale))
    if "item" in evidence:
        return proof, _misfit(integers, evidence["item"])
    if "shortage" in evidence:
        return proof, _shortage(integers, *evidence["shortage"])
    if "crowd" in evidence:
        return proof, _crowd(integers, *evidence["crowd"])
    if bound is None:
        return proof, "Weighed as in the certificate, the jobs come to more than the machines can hold."
    if prices.knapsack is None and not any(prices.tolls):
        return proof, f"With every job in its cheapest place, the cost is {brief(bound)}."
    return proof, f"At the certificate's prices for the jobs, no schedule costs less than {brief(bound)}."
