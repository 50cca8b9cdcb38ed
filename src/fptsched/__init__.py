"""An exact scheduler: the proved best schedule, or the best found and a true bound."""

import fptsched.wiring  # noqa: F401
from fptsched.formats.documents import parse_problem, parse_result
from fptsched.model.errors import InputError, InvalidSchedule
from fptsched.model.jobs import Job, Machine
from fptsched.model.problems import Balancing, Packing, Selection, Sequencing
from fptsched.model.results import Progress, Result
from fptsched.solving.explain import explain
from fptsched.solving.solve import solve
from fptsched.verify import verify

__version__ = "0.1.0"

__all__ = [
    "Balancing",
    "InputError",
    "InvalidSchedule",
    "Job",
    "Machine",
    "Packing",
    "Progress",
    "Result",
    "Selection",
    "Sequencing",
    "explain",
    "parse_problem",
    "parse_result",
    "solve",
    "verify",
]
