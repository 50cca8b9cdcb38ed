"""A project as its file has it, whatever the file's format. Every length of time is in seconds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from fptsched.model.errors import listing
from fptsched.model.numbers import Number, ratio
from fptsched.reading.cells.hours import Hours

OFFICE_HOURS = Hours.parse("Mon-Fri 08:00-12:00,13:00-17:00")
TICK = 6  # a tenth of a minute, which is as fine as Microsoft Project's files go
FAR_OFF = datetime(2150, 1, 1)  # until when someone who has left is away
OUTSIDE_HOURS = "Hours outside the project's own are not used"
AS_LATE_AS_POSSIBLE = "'As late as possible' is not honoured, but the slack says how late that is"

Team = dict[str, Number]  # the units of each person who works on a task; 1 is all of one person
Choice = dict[str, Number]  # any one of these people will do, at these units
Period = tuple[datetime, datetime]


@lru_cache(4_096)
def ticks(seconds: Number) -> int:
    return round(ratio(seconds, TICK)) * TICK


class State(Enum):
    OPEN = "Not started"
    RUNNING = "In progress"
    DONE = "Done"
    CANCELLED = "Cancelled"


class Limit(Enum):
    """What a date says of a task. The values are Microsoft Project's words."""

    NOT_BEFORE = "Start no earlier than"
    START_ON = "Must start on"
    START_BY = "Start no later than"
    FINISH_NOT_BEFORE = "Finish no earlier than"
    FINISH_ON = "Must finish on"
    DEADLINE = "Deadline"
    DUE = "Due date"  # a wish: a plan may miss it, and says so

    @property
    def is_of_finish(self) -> bool:
        return self not in (Limit.NOT_BEFORE, Limit.START_ON, Limit.START_BY)


class Link(NamedTuple):
    """From the task at the index `source`. `place` says where the file has it."""

    source: int
    kind: str = "FS"
    lag: int = 0
    elapsed: bool = False
    place: str = ""


@dataclass(slots=True)
class Task:
    """A row of the outline. A `date` that is no `datetime` has no time of day."""

    name: str
    id: str
    place: str  # its file and row
    parent: int | None = None
    duration: int = 0  # with the first of its teams
    elapsed: bool = False  # whether it is a wait round the clock, which holds nobody
    shared: bool = False  # whether the duration is work divided among a team, and so depends on the team
    is_estimated: bool = True  # false if the file does not say how long it takes
    remaining: int = 0
    state: State = State.OPEN
    needs: list[Choice] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    limits: dict[Limit, date] = field(default_factory=dict)
    old_start: date | None = None
    old_finish: date | None = None
    old_team: frozenset[str] = frozenset()  # who was chosen, where there is a choice

    @property
    def is_over(self) -> bool:
        return self.state in (State.DONE, State.CANCELLED)

    @property
    def teams(self) -> list[Team]:
        """Each way to meet its needs. There is always one, which may be nobody."""
        teams = []
        for picked in product(*map(dict.items, self.needs)):
            team: Team = {}
            for name, units in picked:
                team[name] = team.get(name, 0) + units
            teams += [team]
        return teams

    @property
    def units(self) -> Number:
        """Those of its first team, among which work is divided; 1 if nobody is assigned."""
        return sum(next(iter(choice.values())) for choice in self.needs) or 1

    def set_progress(self, state: State | None, share_done: Number | None, remaining: int | None) -> None:
        """A status of done or cancelled has the last word, and the time that remains comes before the per cent."""
        if state in (State.DONE, State.CANCELLED) or (share_done == 1 and not remaining):
            self.state, self.remaining = state if state is State.CANCELLED else State.DONE, 0
            return
        begun = state is State.RUNNING or bool(share_done)
        if remaining is None or remaining == self.duration or (not remaining and state is State.OPEN and not begun):
            remaining = ticks(self.duration * (1 - (share_done or 0)))
        begun = begun or (state is None and remaining < self.duration)
        self.state = State.OPEN if not begun else State.RUNNING if remaining or not self.duration else State.DONE
        self.remaining, self.duration = remaining, max(self.duration, remaining)

    def time_with(self, team: Team) -> int:
        """What remains of it for one of its teams."""
        if not self.shared or not team:
            return self.remaining
        return ticks(ratio(self.remaining * self.units, sum(team.values())))


def unique_names(tasks: Sequence[tuple[str, str]]) -> list[str]:
    """From each task's name and ID."""
    counts, taken = Counter(name for name, _ in tasks), dict[str, None]()
    for name, own in tasks:
        unique = name if counts[name] == 1 else f"{name} ({own})"
        while unique in taken:
            unique += "'"
        taken[unique] = None
    return list(taken)


@dataclass
class Person:
    """A person, a crew or a piece of plant. `hours` are worked only as far as they lie within the project's."""

    name: str
    units: Number = 1
    hours: Hours | None = None
    away: list[Period] = field(default_factory=list)


class Caveats(dict[str, list[str]]):
    """What could not be honoured or had to be assumed, each with the names that it concerns. The verdict has them."""

    def add(self, caveat: str, *names: str) -> None:
        self.setdefault(caveat, []).extend(names)

    def lines(self) -> list[str]:
        return [
            f"{caveat}: {listing(list(dict.fromkeys(names)), 5)}." if names else f"{caveat}."
            for caveat, names in self.items()
        ]


@dataclass
class Project:
    """`day` is the length of a working day, and `old_source` says where the tasks' old dates are from."""

    tasks: list[Task] = field(default_factory=list)
    people: dict[str, Person] = field(default_factory=dict)
    start: datetime | None = None
    hours: Hours = OFFICE_HOURS
    day: int = OFFICE_HOURS.day
    holidays: list[Period] = field(default_factory=list)
    caveats: Caveats = field(default_factory=Caveats)
    old_source: str = "the file"
