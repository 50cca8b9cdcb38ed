"""What an assignment adds to a result: its moves, its costs, and how even its machines are."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from fptsched.model.jobs import cost_on
from fptsched.model.numbers import Number
from fptsched.report.timeline import Timeline, Track

_MOST_MEASURES = 12


class Move(NamedTuple):
    job: str
    copies: int
    source: str
    target: str


def is_costed(timeline: Timeline) -> bool:
    return timeline.problem.kind == "balancing" and getattr(timeline.problem, "objective", None) == "cost"


def moved_from(timeline: Timeline, name: str, track: Track) -> str | None:
    return None if (now := timeline.jobs[name].now) == track.kind.name else now


def moves(timeline: Timeline) -> Iterator[Move]:
    for track in timeline.tracks() if is_costed(timeline) else ():
        for name, copies in track.load.jobs.items():
            if now := moved_from(timeline, name, track):
                yield Move(name, copies * track.machines, now, track.label)


def cost_of(timeline: Timeline, name: str, copies: int, track: Track) -> Number:
    """On one machine; as a score, if the table held those."""
    return timeline.origin.sign * copies * cost_on(timeline.jobs[name], track.kind.name)


def measures(timeline: Timeline) -> list[str]:
    """The headings of `totals`."""
    if is_costed(timeline):
        return [timeline.goal] * (timeline.goal != "moves")
    return list(islice(getattr(timeline.problem, "even", ()), _MOST_MEASURES))


def totals(timeline: Timeline, track: Track) -> list[Any]:
    held = track.load.jobs.items()
    if is_costed(timeline):
        return [sum(cost_of(timeline, name, copies, track) for name, copies in held) for _ in measures(timeline)]
    return [sum(timeline.jobs[name].needs.get(own, 0) * copies for name, copies in held) for own in measures(timeline)]
