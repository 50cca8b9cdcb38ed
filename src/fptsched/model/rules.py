"""The rules that a problem can use.

Each method, presolve step and certificate lists those that it is sound for, and does not apply to any other.
So a new rule is never ignored by code that was written before it.
"""

from collections.abc import Iterable
from enum import StrEnum


class Rule(StrEnum):
    """A value is the rule's name in messages."""

    BALANCING = "balancing"
    PACKING = "packing"
    ORDERING = "sequencing or selection"
    SPEEDS = "machines that differ"
    UNRELATED = "times that depend on the machine"
    GROUPS = "groups"
    CAP = "a cap on jobs"
    RELEASES = "releases"
    CURVES = "due dates, deadlines or stepped costs"
    FUNCTIONS = "Python functions"
    REJECTION = "rejection"
    LIMITS = "limits on the number of jobs"
    PREEMPTION = "preemption"
    MACHINES = "several machines"
    BOTTLENECK = "makespan or max-tardiness as the objective"
    PRECEDENCES = "precedences"
    SETUPS = "set-ups"
    CALENDARS = "off times"
    RESOURCES = "resources"
    STOCK = "kinds of stock"
    KERF = "kerf"
    APART = "jobs kept apart"
    IN_ORDER = "keeping the order of rows"
    LINKS = "links with lags"
    WINDOWS = "windows or fixed starts"
    MODES = "modes or supplies"
    RESOURCE_HOURS = "resources with off times"
    EARLINESS = "costs for ending early"
    SETUP_COSTS = "costs for set-up time"
    COSTS = "costs for who does what"
    SPREAD = "spread as the objective"
    FINISH_BY = "deadlines in a balancing"
    MINIMUM = "a least number of jobs"


Rules = frozenset[Rule]
ASSIGNMENT = frozenset({Rule.COSTS, Rule.SPREAD, Rule.FINISH_BY, Rule.MINIMUM})

# What a field means once it differs from its default. A field that is missing here cannot be solved at all.
FIELD_RULES: dict[str, tuple[Rule, ...]] = {
    **dict.fromkeys(["name", "time", "count", "weight", "jobs", "objective", "machines"], ()),
    **dict.fromkeys(["speed", "ready"], (Rule.SPEEDS,)),
    **dict.fromkeys(["due", "deadline"], (Rule.CURVES,)),
    **dict.fromkeys(["max_rejected", "max_scheduled"], (Rule.LIMITS,)),
    "group": (Rule.GROUPS,),
    "max_jobs_per_machine": (Rule.CAP,),
    "min_jobs_per_machine": (Rule.MINIMUM,),
    "even": (Rule.SPREAD,),
    **dict.fromkeys(["costs", "now", "move_cost"], (Rule.COSTS,)),
    "release": (Rule.RELEASES,),
    "penalty": (Rule.REJECTION,),
    "cost": (Rule.CURVES,),
    "profit": (Rule.CURVES, Rule.REJECTION),
    "preemptive": (Rule.PREEMPTION,),
    "after": (Rule.PRECEDENCES,),
    "links": (Rule.LINKS,),
    "early_weight": (Rule.EARLINESS,),
    "setup_weight": (Rule.SETUP_COSTS,),
    **dict.fromkeys(["setups", "setup"], (Rule.SETUPS,)),
    **dict.fromkeys(["off", "shifts"], (Rule.CALENDARS,)),
    **dict.fromkeys(["start", "windows"], (Rule.WINDOWS,)),
    **dict.fromkeys(["modes", "uses", "supplies"], (Rule.MODES,)),
    "price": (Rule.STOCK,),
    "kerf": (Rule.KERF,),
    "apart": (Rule.APART,),
    "in_order": (Rule.IN_ORDER,),
    **dict.fromkeys(["needs", "resources", "capacity"], (Rule.RESOURCES,)),
    **dict.fromkeys(["family", "early_setups", "pausable"], ()),  # they matter only beside set-ups or off times
}


def those_that_hold(conditions: dict[Rule, object]) -> Rules:
    return frozenset(rule for rule, holds in conditions.items() if holds)


def spelt(rules: Iterable[Rule]) -> str:
    return "; ".join(rule for rule in Rule if rule in rules)
