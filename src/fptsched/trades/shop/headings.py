"""Which sets of ideas make a heading that of which field. `lexicon.py` has the ideas."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from fptsched.reading.cells.headings import Heading, heading, plain
from fptsched.reading.layout.naming import CLEAR, LAST_RESORT, LOOSE, Match
from fptsched.trades.headings import keys_of
from fptsched.trades.shop.lexicon import UNKNOWN, ideas_of


class Pattern(NamedTuple):
    """A heading fits if it has an idea from each entry of `needs`, such as "setup time|run", and the rest in `may`.

    Where `may` allows unknown words, a heading with one is the last resort.
    """

    field: str
    needs: str
    may: str = ""
    rank: int = CLEAR

    def fits(self, ideas: frozenset[str]) -> bool:
        wanted, allowed = _sets_of(self)
        return ideas <= allowed and all(ideas & need for need in wanted)


@cache
def _sets_of(pattern: Pattern) -> tuple[list[set[str]], set[str]]:
    wanted = [set(need.split("|")) for need in pattern.needs.split()]
    return wanted, set(pattern.may.split()).union(*wanted)


# What Odoo, ERPNext, JobBOSS and Epicor work out for the whole lot.
WHOLE_LOTS = (
    "expected duration, duration expected, duree attendue, duree prevue, duracion esperada, erwartete dauer, "
    "expected time required, time required, est run hrs, est prod hours, expected capacity need, "
    "operation time operations, required usage"
)
# Odoo puts this before the headings of a manufacturing order's steps.
_WORK_ORDERS = re.compile(
    r"(?:work ?orders?(?:_ids)?|arbeitsauftrage|ordres de travail|ordenes de trabajo|operations) ?/ ?(.{3,})"
)
_AN_HOUR = re.compile(
    r"(?:pieces|pcs|parts|units|qty|stuck|stk|piezas) ?(?:/|per|pro|je|par|por) ?\w+\.? (?:h|hr|hour)"
)
_PLANNED = "planned expected required"
_TIME = f"{_PLANNED} time day week step machine work run"
_WHEN = "date time day week order step"
_WHOLE = f"{_PLANNED} order step work total"

# Of two patterns for one field, the earlier is preferred.
ORDERS = [
    Pattern("order", "order work", "number"),
    Pattern("order", "order", "number planned"),
    Pattern("order", "order name", "work"),
    Pattern("order", "lot", "number order", LOOSE),
    Pattern("order", "order sales|other number", rank=LOOSE),
    Pattern("order", "order sales", rank=LOOSE),
    Pattern("part", "part", "number"),
    Pattern("part", "piece", "number", LOOSE),
    Pattern("part", "part name|text|required", rank=LOOSE),
    Pattern("completed", "quantity|pieces done|made", "total step order actual"),
    Pattern("completed", "made", rank=LOOSE),
    Pattern("remaining_quantity", "quantity|pieces remaining", "total step order"),
    Pattern("remaining_quantity", "remaining", rank=LOOSE),
    Pattern("quantity", "quantity step|run", f"{_WHOLE} pieces"),
    Pattern("quantity", "quantity|pieces", f"{_WHOLE} release lot start part number"),
    Pattern("quantity", "lot|order size", rank=LOOSE),
    Pattern("quantity", "piece", rank=LOOSE),
    Pattern("quantity", f"quantity {UNKNOWN}", f"{_WHOLE} start"),
    Pattern("deadline", "deadline", f"{_WHEN} latest end"),
    Pattern("deadline", "fixed end|done", _WHEN),
    Pattern("due", "due", f"{_WHEN} {_PLANNED} basic latest end other"),
    Pattern("due", "required", "date order end done"),
    Pattern("due", "basic|latest end", _WHEN, LOOSE),
    Pattern("release", "earliest", f"{_WHEN} start from part before release"),
    Pattern("release", "not before", f"{_WHEN} start"),
    Pattern("release", "release", _WHEN, LOOSE),
    Pattern("release", "earliest other", "date"),
    Pattern("priority", "priority", "order number"),
    Pattern("priority", "rush", "order", LOOSE),
    Pattern("status", "status step", "work"),
    Pattern("status", "status", f"order work number planned {UNKNOWN}"),
    Pattern("hold", "hold", "order step status"),
    Pattern("release", "hold end", "date"),
    Pattern("family", "family", "setup part tool number name"),
    Pattern("family", "setup group|number", "part"),
    Pattern("family", "tool", "number name group"),
    Pattern("family", "colour", "number name"),
    Pattern("after", "predecessor", "step order number"),
    Pattern("after", "after", "step order"),
    Pattern("parent", "parent", "order work number"),
]
STEPS = [
    Pattern("id", "number"),
    Pattern("id", "name", rank=LOOSE),
    Pattern("step", "sequence", "step number work"),
    Pattern("step", "step number", "work per"),
    Pattern("step", "step", "work per"),
    Pattern("description", "step text|name", "work"),
    Pattern("description", "step", "work number", LOOSE),
    Pattern("description", "text", rank=LOOSE),
    Pattern("machine", "machine|device", "number name eligible planned"),
    Pattern("centre", "centre", "work number machine eligible planned"),
    Pattern("centre", "centre name", "work"),
    Pattern("centre", "centre|machine group|measure", "work number"),
    Pattern("centre", "area", "work number name", LOOSE),
    Pattern("centre", f"centre|machine|device|area {UNKNOWN}", "work number name group"),
    Pattern("alternative", "alternative centre|machine|area|device", "work number"),
    Pattern("alternative_time", "alternative time|run|cycle", f"{_TIME} centre per piece total"),
    Pattern("unit", "unit|measure", "time run cycle setup wait move queue teardown number step", LOOSE),
    Pattern("remaining", "remaining time|day|work", f"{_TIME} total labour"),
    Pattern("setup_done", "setup done"),
    Pattern("setup", "setup", f"{_TIME} remaining total labour per lot order tool colour family"),
    Pattern("setup", f"setup time {UNKNOWN}", _TIME),
    Pattern("remaining", f"remaining time {UNKNOWN}", _TIME),
    Pattern("worked", "actual|done time", "run machine work total"),
    Pattern("teardown", "teardown", _TIME),
    Pattern("teardown", "fixed time", "run", LOOSE),
    Pattern("wait", "wait|move|queue", "time day week after step planned"),
    Pattern("wait", "outside time|day", "run other"),
    Pattern("wait", "remaining after", "time"),  # rest
    Pattern("cavities", "pieces|quantity per cycle|load|lot"),
    Pattern("lot_time", "total|lot|order time|day", f"{_TIME} per"),
    Pattern("lot_time", f"total time {UNKNOWN}", _TIME),
    Pattern("piece_time", "cycle", f"{_TIME} per piece pieces part unit"),
    Pattern("piece_time", "piece|unit|part time|run", f"{_TIME} per pieces rate"),
    Pattern("piece_time", f"per|run piece|pieces|unit|part time {UNKNOWN}", f"{_TIME} rate"),
    Pattern("piece_time", "per pieces time", _TIME),
    Pattern("piece_time", f"time per {UNKNOWN}", f"{_TIME} cycle"),
    Pattern("time", "time|day|run", _TIME),
    Pattern("time", "labour", f"{_TIME} per piece unit", LOOSE),
    Pattern("time", f"time|day {UNKNOWN}", f"{_TIME} centre area device"),
    Pattern("rate", "rate", "run time machine planned", LOOSE),
    Pattern("base", "base quantity|pieces"),
    Pattern("cavities", "capacity cycle|load|lot|device"),
    Pattern("cavities", "cavities", "number quantity tool"),
    Pattern("cavities", "piece per cycle|load|lot"),
    Pattern("percent", "percent done|progress", "work step"),
    Pattern("percent", "progress"),
    Pattern("percent", "percent", rank=LOOSE),
    Pattern("done", "done|closed|cancelled", "step order"),
    Pattern("actual_start", "actual start", _WHEN),
    Pattern("actual_end", "actual end|done", _WHEN),
    Pattern("actual_end", "done date"),
    Pattern("fixed_start", "fixed start", _WHEN),
    Pattern("next", "successor", "step order number"),
    Pattern("pausable", "pausable"),
    Pattern("route", "route", "step sequence run time machine centre work"),
    *ORDERS,
]
CENTRES = [
    Pattern("count", "quantity", "machine centre work number"),
    Pattern("count", "number machine"),
    Pattern("count", "capacity|pieces", "machine order", LOOSE),
    Pattern("machine", "machine|device", "number name"),
    Pattern("centre", "centre", "work number machine"),
    Pattern("centre", "centre name", "work"),
    Pattern("centre", "centre|machine group|measure", "work number"),
    Pattern("centre", "area|group", "work number name", LOOSE),
    Pattern("name", "name|number"),
    Pattern("efficiency", "efficiency", "percent time machine"),
    Pattern("efficiency", "effectiveness", "percent", LOOSE),
    Pattern("hours", "shift", "time working work name number"),
    Pattern("hours", "time", "working work"),
    Pattern("hours", "time earliest|capacity", "working work"),
    Pattern("daily", "time|capacity per day", "working work earliest capacity shift machine"),
    Pattern("weekly", "time|capacity per week", "working work earliest capacity machine"),
    Pattern("shifts", "shift per day"),
    Pattern("shifts", "shift quantity", "number"),
    Pattern("shift_length", "time per shift", "working work"),
    Pattern("shift_length", "shift length", "time"),
    Pattern("days", "day per week", "working work"),
    Pattern("days", "day|weekday", "working work shift"),
    Pattern("from", "start|from", "time shift working work"),
    Pattern("to", "end", "time shift working work"),
    Pattern("pause", "pause", "time"),
    Pattern("off_from", "off|closed start|from", "date time"),
    Pattern("off_to", "off|closed end", "date time"),
    Pattern("off", "off|closed", "day time date planned"),
    Pattern("status", "status", "machine centre work"),
    Pattern("ready", "earliest", "from date time"),
    Pattern("family", "family|tool|colour", "setup"),
    Pattern("setup", "setup", "time"),
]
DOWN_TIMES = [
    Pattern("centre", "centre|machine|device|area", "work number name"),
    Pattern("from", "start|from", "date time day off closed"),
    Pattern("day", "date|day", "off closed"),
    Pattern("day", "off|closed", rank=LOOSE),
    Pattern("to", "end", "date time day off closed"),
    Pattern("length", "time", "off"),
]
SETUPS = [
    Pattern("from", "from|predecessor", "family tool colour part"),
    Pattern("to", "end|after|successor", "family tool colour part"),
    Pattern("family", "family|tool|colour", "setup number name part"),
    Pattern("time", "setup|teardown|time"),
]


def matches(patterns: Sequence[Pattern], title: Heading) -> list[Match]:
    """The fields that a heading may be that of, the likeliest first."""
    if patterns is STEPS and (path := _WORK_ORDERS.fullmatch(plain(title.text))):
        own = heading(path[1])
        return [Match("lot_time", CLEAR)] if own.key in keys_of(WHOLE_LOTS) else matches(patterns, own)
    if patterns is STEPS and title.measure != "rate" and _AN_HOUR.fullmatch(plain(title.text)):
        return [Match("rate", CLEAR)]
    ideas = ideas_of(title.text) - ({"time"} if title.measure == "length" else set())  # m is also a minute
    if title.measure == "rate" and patterns is STEPS:  # so many an hour, which may also be a price
        counted = ideas & {"pieces", "piece", "part", "unit", "quantity", "run"} or "per" in ideas
        return (
            [Match("rate", CLEAR if ideas & {"pieces", "rate"} else LOOSE)] if counted and "other" not in ideas else []
        )
    return [
        Match(pattern.field, LAST_RESORT if UNKNOWN in ideas else pattern.rank, place)
        for place, pattern in enumerate(patterns)
        if pattern.fits(ideas)
    ]
