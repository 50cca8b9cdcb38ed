"""An exact scheduler: the proved best schedule, or the best found and a true bound."""

from typing import TYPE_CHECKING, Any

import fptsched.wiring  # noqa: F401
from fptsched.formats.documents import parse_problem, parse_result
from fptsched.model.errors import InputError, InvalidSchedule
from fptsched.model.jobs import Job, Machine
from fptsched.model.problems import Balancing, Packing, Selection, Sequencing
from fptsched.model.results import Progress, Result
from fptsched.solving.explain import explain
from fptsched.solving.solve import solve
from fptsched.solving.what_if.trying import what_if
from fptsched.trades.functions import cut, project, shop
from fptsched.verify import verify

if TYPE_CHECKING:
    from fptsched.trades.plan import Plan

__version__ = "0.1.0"

__all__ = [
    "Balancing",
    "InputError",
    "InvalidSchedule",
    "Job",
    "Machine",
    "Packing",
    "Plan",
    "Progress",
    "Result",
    "Selection",
    "Sequencing",
    "cut",
    "explain",
    "parse_problem",
    "parse_result",
    "project",
    "shop",
    "solve",
    "verify",
    "what_if",
]


def __getattr__(name: str) -> Any:
    """`Plan` brings the readers with it, which a plain `solve` should not wait for."""
    if name != "Plan":
        raise AttributeError(f"module 'fptsched' has no attribute {name!r}")
    from fptsched.trades.plan import Plan

    return Plan
