"""The options that the page offers. No other option can be set, and none of these can name a path."""

import re
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from fptsched.model.errors import InputError, quote
from fptsched.model.problems import BALANCING_OBJECTIVES, OBJECTIVES
from fptsched.model.services import FROM_TABLE, UNLIMITED
from fptsched.trades.project.brief import OBJECTIVES as PROJECT_OBJECTIVES
from fptsched.trades.shop.building import OBJECTIVES as SHOP_OBJECTIVES

VERBS = {
    "shop": "Shop: orders on work centres",
    "project": "Project: tasks and people",
    "cut": "Cutting: pieces from bars",
    "balance": "Spread jobs over machines",
    "pack": "Use the fewest machines",
    "sequence": "Order jobs at least cost",
    "select": "Pick the jobs worth running",
}
ON = "on"  # the value of a switch that is given
_COUNTS = re.compile(r"\d+|[^=/\\:]+=[^/\\:]+")


class Setting(NamedTuple):
    """A "list" has a value on each line. A "table" is one of the dropped files, or else what `_COUNTS` allows."""

    flag: str
    label: str
    example: str = ""
    kind: Literal["text", "list", "switch", "table"] = "text"
    choices: Sequence[str] = ()
    of_reading: bool = False  # whether it says how the files are spelt, rather than what is to be planned


_HOURS = {
    "hours": Setting("--hours", "Working hours", "Mon-Fri 08:00-16:00", "list"),
    "off": Setting("--off", "Days off", "2027-03-05", "list"),
}
_START = {"start": Setting("--start", "Plan from", "2027-03-01 06:00")}
_DATES = {
    "unit": Setting("--unit", "Unit of bare times", choices=("ms", "s", "min", "h", "d", "w"), of_reading=True),
    "due_at": Setting("--due-at", "A day's orders are due at", "17:00", of_reading=True),
    "priority": Setting("--priority", "A priority is a", choices=("weight", "rank"), of_reading=True),
    "date_order": Setting("--date-order", "Order of day and month", choices=("dmy", "mdy"), of_reading=True),
}
_COMMON = {
    "time_limit": Setting("--time-limit", "Search for at most", "60s"),
    "decimal": Setting("--decimal", "Decimal mark", choices=("point", "comma"), of_reading=True),
    "delimiter": Setting("--delimiter", "Between cells", ";", of_reading=True),
    "encoding": Setting("--encoding", "Encoding", "cp1250", of_reading=True),
    "sheet": Setting("--sheet", "Only this sheet", of_reading=True),
    "visible_only": Setting("--visible-only", "Leave out hidden rows", kind="switch", of_reading=True),
    "keep_totals": Setting("--keep-totals", "No row is a total", kind="switch", of_reading=True),
}
_LATE_SETUPS = {"early_setups": Setting("--no-early-setups", "A set-up waits for its job", kind="switch")}
_RESOURCES = {"resources": Setting("--resources", "How many there are", "crew=3", "list")}
_EARLIER = {
    "previous": Setting("--from", "Workbook of an earlier plan", kind="table"),
    "freeze": Setting("--freeze", "Freeze the last plan for", "1d"),
}
_KERF = {"kerf": Setting("--kerf", "Kerf", "3mm")}
_PLAIN = {
    "machines": Setting("--machines", "Machines", "4, or a100=4,t4=8", "table"),
    "setups": Setting("--setups", "File of set-ups", kind="table"),
    "machines_sheet": Setting("--machines-sheet", "Sheet of machines", of_reading=True),
}
_LOADS = {
    "max_jobs_per_machine": Setting("--max-jobs-per-machine", "Most jobs on a machine"),
    "capacity": Setting("--capacity", "Capacity of a machine", "memory=8192", "list"),
    "in_order": Setting("--in-order", "Keep the rows' order", kind="switch"),
}
_ASSIGNMENT = {
    "min_jobs_per_machine": Setting("--min-jobs-per-machine", "Fewest jobs on a machine"),
    "deadline": Setting("--deadline", "Every machine finishes by", "8h"),
    "even": Setting("--even", "Columns to even out", "skill=2", "list"),
    "maximize": Setting("--maximize", "The columns hold scores", kind="switch"),
    "within": Setting("--within", "Moves: above the best balance by", "5%"),
}
_TIMED = {
    "max_scheduled": Setting("--max-scheduled", "Most jobs to run"),
    "preemptive": Setting("--preemptive", "A job may be interrupted", kind="switch"),
    "supplies": Setting("--supplies", "Supplies", "steel=40", "list"),
    **_START | _HOURS | _RESOURCES | _LATE_SETUPS | _DATES,
}


def _objective(choices: Collection[str]) -> dict[str, Setting]:
    return {"objective": Setting("--objective", "Make least", choices=tuple(choices))}


_OWN: dict[str, dict[str, Setting]] = {
    "shop": {
        **_START | _objective(SHOP_OBJECTIVES) | _HOURS,
        "machines": Setting("--machines", "Machines", "3, or LATHE=2"),
        "away": Setting("--away", "Away", "LATHE #2=2027-03-02", "list"),
        "pin": Setting("--pin", "Pins", "WO-1 20=2027-03-02 08:30", "list"),
        **_EARLIER | _LATE_SETUPS | _DATES,
    },
    "project": _START | _objective(PROJECT_OBJECTIVES) | _HOURS | _RESOURCES | _EARLIER | _DATES,
    "cut": {
        "stock": Setting("--stock", "Lengths to buy", "6m", "list"),
        **_KERF,
        "trim": Setting("--trim", "Trim at each end", "10mm"),
        "keep": Setting("--keep", "Keep rests from", "500mm"),
        "unit": Setting("--unit", "Unit of bare lengths", choices=("mm", "cm", "m", "in", "ft"), of_reading=True),
    },
    "balance": _objective([*BALANCING_OBJECTIVES, "moves"]) | _PLAIN | _LOADS | _ASSIGNMENT | _START | _DATES,
    "pack": {"deadline": Setting("--deadline", "Deadline, or length", "10min"), **_PLAIN | _KERF | _LOADS}
    | _START
    | _DATES,
    "sequence": _objective(OBJECTIVES)
    | {"max_rejected": Setting("--max-rejected", "Most jobs to turn down")}
    | _PLAIN
    | _TIMED,
    "select": _PLAIN | _TIMED,
}


def settings_of(verb: str) -> dict[str, Setting]:
    return _OWN[verb] | _COMMON


def check_setting(verb: str, name: str, values: Sequence[str], files: Collection[str]) -> None:
    """The verb's own code judges a value. Here it is only kept from the disk."""
    if (setting := settings_of(verb).get(name)) is None:
        raise InputError(f"there is no setting {quote(name)}")
    if len(values) > 1 and setting.kind != "list":
        raise InputError(f"{setting.flag} takes one value")
    for value in (value for value in values if setting.kind == "table" and value not in files):
        if name != "machines" or not (_COUNTS.fullmatch(value) or value in (FROM_TABLE, UNLIMITED)):
            counts = "a number, a list such as a100=4,t4=8, or " * (name == "machines")
            raise InputError(f"{setting.flag} must be {counts}the name of a dropped file, not {quote(value)}")
