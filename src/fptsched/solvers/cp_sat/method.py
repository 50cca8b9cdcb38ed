"""What CP-SAT handles, and where it is worth its start-up."""

from functools import cache
from importlib.util import find_spec
from typing import Any

from fptsched.model.rules import Rule
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed import instance as timed

NOT_INSTALLED = "CP-SAT may help to close the gap: install the extra fptsched[cp]."
_MISSING = "it needs OR-Tools, which comes with the extra fptsched[cp]"
RANGE = 1 << 53  # CP-SAT computes in 64 bits, and reports its bound as a float
_LARGEST = 400_000  # literals


@cache
def is_installed() -> bool:
    return find_spec("ortools") is not None


def _shop_size(instance: timed.Instance) -> int:
    tasks, size = instance.copies, 0
    for kind in instance.kinds:
        runnable = sum(count for count, time in zip(instance.counts, kind.times, strict=True) if time != timed.NEVER)
        size += runnable * (10 + 6 * len(kind.calendar) + (kind.count * runnable if kind.setups else 0))
    return size + tasks * max(map(len, instance.curves), default=0)


def _shop_fits(instance: timed.Instance) -> Estimate:
    if not instance.expandable or (size := _shop_size(instance)) > _LARGEST:
        return f"its model would have more than {_LARGEST:,} parts"
    steepest = max(
        (abs(base) + slope * instance.horizon for curve in instance.curves for _, base, slope in curve), default=0
    )
    largest = (
        instance.horizon * max([1, instance.rate, *instance.capacities])
        + max(map(abs, instance.dues), default=0) * instance.rate
    )
    if (4 * instance.copies + 4) * (largest + steepest) + instance.all_penalties >= RANGE:
        return "its numbers would not fit CP-SAT's range"
    # It is strong where tasks hold each other up, and weak on large sums of costs and on long circuits.
    linked = instance.rules & {Rule.PRECEDENCES, Rule.RESOURCES} or min(instance.latest, default=0) < instance.horizon
    reach = (3_000 if instance.rate else 120) if linked else 40
    return 1e8 + 1e3 * size if instance.copies <= reach and size <= _LARGEST // 8 else 1e16


def _shop_work(instance: timed.Instance) -> Estimate:
    return _shop_fits(instance) if is_installed() else _MISSING


def _shop_solver() -> Solver:
    from fptsched.solvers.cp_sat.shops import solve

    return solve


CP_SAT_SHOPS = Method(
    "cp-sat",
    "search",
    "OR-Tools, from our best schedule and bound",
    timed.Instance,
    timed.RULES - {Rule.FUNCTIONS},
    _shop_work,
    _shop_solver,
)


def would_help(instance: Any) -> bool:
    """Whether `auto` would have used it, were it installed."""
    if is_installed() or not isinstance(instance, timed.Instance) or not instance.rules <= CP_SAT_SHOPS.rules:
        return False
    return not isinstance(_shop_fits(instance), str)
