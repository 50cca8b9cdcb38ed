"""What the page shows of a plan, as plain data. The scripts of `scripts/` draw it, in the saved page and in the app.

All text is final: the scripts word nothing but the axis. Bars are known by their places in `Chart.bars`.
"""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import Any, Literal, NotRequired, Required, TypedDict

HUES = 8
Span = tuple[float, float]


class Figure(TypedDict):
    label: str
    value: str
    note: NotRequired[str]
    tone: NotRequired[str]  # "good", "bad" or none


class Axis(TypedDict):
    """With a `start`, times are seconds from it. Without, they count `unit` times ten to the `power`."""

    begin: float
    end: float
    start: NotRequired[str]
    unit: NotRequired[str]
    power: NotRequired[int]


class Bar(TypedDict, total=False):
    id: Required[str]
    start: Required[float]
    end: Required[float]
    title: str  # the `id`, if there is none
    facts: list[str]
    waits: list[str]  # what it waited for
    captions: list[str]  # of which the first that fits is written in it
    in_group: list[str]  # its captions in a view of groups
    beside: str  # written next to it in an outline
    flags: list[str]  # late, critical, pinned, running, done, elapsed, milestone, summary, rest, movable
    hue: int
    group: int  # its place in `Chart.groups`
    calendar: int  # its place in `Chart.calendars`
    setup: float  # when its set-up begins
    slack: float  # until when it could last
    ref: dict[str, Any]  # what the app is told of it
    centres: list[str]  # to which it may be dragged


class Group(TypedDict, total=False):
    """Bars that light up together, such as the steps of an order."""

    title: Required[str]
    facts: list[str]
    waits: list[str]
    due: float


class Link(TypedDict):
    source: int
    target: int
    kind: str
    flags: NotRequired[list[str]]  # critical, handover


class Mark(TypedDict):
    """A moment (due, deadline, bound, now), or with `until` a stretch (closed, overdue)."""

    style: str
    time: float
    until: NotRequired[float]


class Row(TypedDict, total=False):
    """Its bars are in order, and do not overlap. `key` stays the same in a newer plan."""

    key: Required[str]
    label: Required[str]
    bars: Required[list[int]]
    note: str
    marks: list[Mark]
    flags: list[str]
    calendar: int
    ref: dict[str, Any]
    level: int  # this and the rest are of an outline
    summary: bool
    cells: list[str]


class OutlineColumn(TypedDict):
    title: str
    width: int  # in pixels


class View(TypedDict):
    """One with `columns` is an outline. `legend` has the meaning of each style, and `lines` cross all rows."""

    title: str
    heading: str
    rows: list[Row]
    legend: dict[str, str]
    lines: NotRequired[list[Mark]]
    columns: NotRequired[list[OutlineColumn]]
    of_groups: NotRequired[bool]  # whether each row is that of a group


class Chart(TypedDict):
    """`calendars` are off times, and `folds` those that can be folded away."""

    axis: Axis
    bars: list[Bar]
    views: list[View]
    groups: list[Group]
    links: list[Link]
    calendars: list[list[Span]]
    folds: list[Span]
    remark: NotRequired[str]
    opens_whole: NotRequired[bool]  # however thin its bars then are


class Column(TypedDict):
    title: str
    style: NotRequired[str]  # "name", "number" or "prose"
    picks: NotRequired[bool]  # whether its cells lead to their bars
    warns: NotRequired[bool]  # whether it stands out where an entry is late


class Lines(TypedDict):
    lines: list[str]


Cell = str | tuple[str, float] | Lines  # the number is what it is sorted by


class Entry(TypedDict):
    cells: Sequence[Cell]
    bar: NotRequired[int]
    late: NotRequired[bool]


class Listing(TypedDict):
    entries: list[Entry]
    title: NotRequired[str]
    note: NotRequired[str]


class LoadRow(TypedDict):
    label: str
    whole: int
    percents: list[int | None]  # None where it does not work


class Pieces(TypedDict):
    """Like pieces side by side. `start`, `pitch` and `share` are shares of the longest bar."""

    start: float
    pitch: float
    share: float
    copies: int
    count: str
    length: str
    mark: str
    hue: int


class Pattern(TypedDict):
    """`cuts` are places with their labels, and `rest` has labels from the longest to the shortest."""

    title: str
    stock: str
    times: int
    count: str
    share: float
    pieces: list[Pieces]
    cuts: list[tuple[float, str]]
    rest: list[str]
    rest_span: Span
    is_kept: bool


class Section(TypedDict, total=False):
    kind: Required[Literal["lists", "load", "patterns"]]
    title: Required[str]
    count: str
    note: str
    columns: list[Column]
    lists: list[Listing]
    periods: list[tuple[str, str]]  # of a load, each with two lines of heading
    rows: list[LoadRow]
    patterns: list[Pattern]


class Display(TypedDict):
    figures: list[Figure]
    chart: Chart | None
    sections: list[Section]


def empty() -> Display:
    return Display(figures=[], chart=None, sections=[])


def lists(
    title: str, columns: Sequence[Column], listings: Sequence[Listing], count: str = "", note: str = ""
) -> Section:
    """Without the columns that are empty in all."""
    entries = [entry for listing in listings for entry in listing["entries"]]
    kept = [at for at in range(len(columns)) if any(entry["cells"][at] for entry in entries)]
    for entry in entries if len(kept) < len(columns) else ():
        entry["cells"] = [entry["cells"][at] for at in kept]
    own = [columns[at] for at in kept]
    return Section(kind="lists", title=title, count=count, note=note, columns=own, lists=list(listings))


def in_lanes(bars: Sequence[Bar], places: Iterable[int]) -> list[list[int]]:
    """Some bars in as few rows as keep them from overlapping; at least one."""
    lanes: list[list[int]] = [[]]
    free, taken = [0], list[tuple[float, int]]()  # heaps of lanes, and of their ends
    for place in sorted(places, key=lambda place: (bars[place]["start"], bars[place]["end"])):
        while taken and taken[0][0] <= bars[place]["start"]:
            heappush(free, heappop(taken)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lanes[lane := heappop(free)].append(place)
        heappush(taken, (bars[place]["end"], lane))
    return lanes


def legend_of(meanings: dict[str, str], bars: Sequence[Bar], rows: Sequence[Row]) -> dict[str, str]:
    """Those of the meanings whose styles these rows show."""
    shown = [bars[place] for row in rows for place in row["bars"]]
    styles = {flag for bar in shown for flag in bar.get("flags", ())}
    styles |= {mark["style"] for row in rows for mark in row.get("marks", ())}
    styles |= {field for field in ("setup", "slack") if any(field in bar for bar in shown)}
    styles |= {"off" for row in rows if "calendar" in row}
    return {style: meaning for style, meaning in meanings.items() if style in styles}
