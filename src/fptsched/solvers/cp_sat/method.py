"""What CP-SAT handles, and where it is worth its start-up."""

from functools import cache
from importlib.util import find_spec
from typing import Any

from fptsched.model.rules import Rule
from fptsched.runtime.budget import loading
from fptsched.solvers.bins import instance as bins
from fptsched.solvers.cp_sat.limits import LARGEST, MOST_LISTED, RANGE
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.timed import instance as timed
from fptsched.solvers.timed.calendar import Calendar

NOT_INSTALLED = "CP-SAT may help to close the gap: install the extra fptsched[cp]."
_MISSING = "it needs OR-Tools, which comes with the extra fptsched[cp]"


@cache
def is_installed() -> bool:
    return find_spec("ortools") is not None


def _spans(calendar: Calendar, horizon: int) -> int:
    return max(len(calendar.ends), min(calendar.size(horizon), MOST_LISTED))


def _shop_size(instance: timed.Instance) -> int:
    tasks, size = instance.copies, 0
    for kind in instance.kinds:
        runnable = instance.copies_on(kind)
        size += runnable * (
            10 + 6 * _spans(kind.calendar, instance.horizon) + (kind.count * runnable if kind.setups else 0)
        )
    ties = instance.ties
    size += sum(
        instance.counts[job] * (4 + 6 * _spans(way.calendar, instance.horizon))
        for job, own in ties.ways.items()
        for way in own
    )
    size += len(ties.arcs) // 4 + sum(map(len, ties.windows.values()))
    return size + tasks * max(map(len, instance.curves), default=0)


def _shop_fits(instance: timed.Instance) -> Estimate:
    if not instance.expandable or (size := _shop_size(instance)) > LARGEST:
        return f"its model would have more than {LARGEST:,} parts"
    largest = (
        instance.horizon * max([1, instance.rate, *instance.capacities])
        + max(map(abs, instance.dues), default=0) * instance.rate
    )
    ties = instance.ties
    largest += (ties.setup_rate * instance.copies + sum(rate for _, rate in ties.early.values())) * instance.horizon
    largest += max(
        [0, *ties.supplies, *(abs(arc.lag) for arc in ties.arcs), *(abs(due) for due, _ in ties.early.values())]
    )
    if (4 * instance.copies + 4) * (largest + instance.steepest) + instance.all_penalties >= RANGE:
        return "its numbers would not fit CP-SAT's range"
    # It is strong where tasks hold each other up, and weak on large sums of costs and on long circuits.
    linked = instance.rules & {Rule.PRECEDENCES, Rule.RESOURCES} or min(instance.latest, default=0) < instance.horizon
    if linked or instance.tied:
        reach = 3_000 if instance.rate else 120
    elif instance.rate or Rule.MACHINES in instance.rules:
        reach = 40
    else:
        reach = 0  # a sum of costs on one machine, which our own searches prove far sooner
    return 1e8 + 1e3 * size if instance.copies <= reach and size <= LARGEST // 8 else 1e16


def _shop_work(instance: timed.Instance) -> Estimate:
    return _shop_fits(instance) if is_installed() else _MISSING


def _shop_solver() -> Solver:
    with loading("OR-Tools"):
        from fptsched.solvers.cp_sat.timed import solve

    return solve


CP_SAT_TIMED = Method(
    "cp-sat",
    "search",
    "OR-Tools, from our best schedule and bound",
    timed.Instance,
    timed.RULES - {Rule.FUNCTIONS},
    _shop_work,
    _shop_solver,
)


def _bins_fit(instance: bins.Instance) -> Estimate:
    pairs = sum(map(len, instance.apart.values()))
    if (size := instance.machines * (len(instance.counts) * (2 + len(instance.needs)) + pairs)) > LARGEST:
        return f"its model would have more than {LARGEST:,} parts"
    largest = [instance.ceiling, *instance.rooms(0), *(cap for kind in instance.kinds for cap in kind.capacities)]
    largest += [instance.longest * instance.copies, *map(instance.total, instance.needs), instance.copies]
    if 4 * max(*largest, *(sum(kind.setups) for kind in instance.kinds)) * (instance.machines + 1) >= RANGE:
        return "its numbers would not fit CP-SAT's range"
    # It does well where machines are few and each holds many jobs, which is where the configuration LP is slow.
    return 1e6 if not instance.packing and instance.copies > 8 * instance.machines and size < 5_000 else 1e16


def _bins_work(instance: bins.Instance) -> Estimate:
    return _bins_fit(instance) if is_installed() else _MISSING


def _bins_solver() -> Solver:
    with loading("OR-Tools"):
        from fptsched.solvers.cp_sat.bins import solve

    return solve


CP_SAT_BINS = CP_SAT_TIMED._replace(family=bins.Instance, rules=bins.ANY_ORDER, work=_bins_work, solver=_bins_solver)


def would_help(instance: Any) -> bool:
    """Whether it suits the instance, but is not installed."""
    for method, fits in ((CP_SAT_TIMED, _shop_fits), (CP_SAT_BINS, _bins_fit)):
        if not is_installed() and isinstance(instance, method.family) and instance.rules <= method.rules:  # type: ignore[attr-defined]
            return not isinstance(fits(instance), str)  # type: ignore[arg-type]
    return False
