"""Schedules that stay close to the old plan, which is the file's own dates or an earlier plan.

Everyone keeps the order of their work, and a choice of people falls as before. With `keeps_dates`, a task that could
now start earlier waits for its old date too. Nothing here is trusted: a schedule counts once the checker has passed it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush

from fptsched.model.errors import InvalidSchedule
from fptsched.model.numbers import ratio
from fptsched.model.problems import Problem
from fptsched.model.results import Result, Run
from fptsched.trades.project.bookings import Bookings
from fptsched.trades.project.earliest import earliest_start
from fptsched.trades.project.network import Network, Placed, Way
from fptsched.trades.project.problem import HOUR
from fptsched.trades.project.tasks import State
from fptsched.verify.timed import value_of

Places = dict[int, Placed]  # by the index of the step


class OldPlan:
    """It is false if it has no date for any task that is still to start."""

    def __init__(self, network: Network, keeps_dates: bool) -> None:
        self._network, self._steps, self._keeps_dates = network, network.steps, keeps_dates
        tasks = {first: network.tasks[index] for index, (first, _) in network.ends.items()}
        self._teams = {index: task.old_team for index, task in tasks.items()}
        self._starts = {
            index: network.clock.start_of(task.old_start)
            for index, task in tasks.items()
            if task.old_start and task.state is State.OPEN and self._steps[index].ways[0].time
        }

    def __bool__(self) -> bool:
        return bool(self._starts)

    def _in_order(self, ranks: Mapping[int, int]) -> Iterator[int]:
        """By rank, but each step after those that it waits for. One without a rank comes as soon as it can."""
        waits = [len(step.arcs) for step in self._steps]
        followers: list[list[int]] = [[] for _ in waits]
        for index, step in enumerate(self._steps):
            for arc in step.arcs:
                followers[arc.source].append(index)
        ready = [(index in ranks, ranks.get(index, 0), index) for index, count in enumerate(waits) if not count]
        heapify(ready)
        while ready:
            yield (done := heappop(ready)[-1])
            for index in followers[done]:
                waits[index] -= 1
                if not waits[index]:
                    heappush(ready, (index in ranks, ranks.get(index, 0), index))

    def _old_ways(self, index: int) -> list[Way]:
        """All its ways, if the old plan does not say or its people are no choice now."""
        ways = self._steps[index].ways
        return [way for way in ways if way.team.keys() == self._teams.get(index)] or ways

    def _room(self, index: int, ways: Iterable[Way], floor: int, placed: Places, bookings: Bookings) -> Placed:
        rooms = (
            bookings.first_room(way, max(floor, earliest_start(self._network, index, way, placed))) for way in ways
        )
        return min(rooms, key=lambda own: own.end)

    def _floor(self, index: int) -> int:
        return self._starts.get(index, 0) if self._keeps_dates else 0

    def _stays(self, index: int, placed: Placed) -> bool:
        return placed.start == self._starts.get(index) and placed.way in self._old_ways(index)

    def _fixed(self) -> tuple[Places, Bookings]:
        placed, bookings = {}, Bookings(self._network)
        for index, step in enumerate(self._steps):
            if step.start is not None:
                placed[index] = self._room_at(step.ways, step.start, bookings)
                bookings.book(placed[index])
        return placed, bookings

    def _room_at(self, ways: Sequence[Way], start: int, bookings: Bookings) -> Placed:
        return min((bookings.first_room(way, start) for way in ways), key=lambda own: own.start)

    def _stayers(self) -> tuple[Places, Bookings]:
        """The steps that can start as planned, with those that are fixed, and those between them that need nobody."""
        placed, bookings = self._fixed()
        for index in self._in_order(self._starts):
            step = self._steps[index]
            if index not in placed and all(arc.source in placed for arc in step.arcs):
                own = self._room(index, self._old_ways(index), self._starts.get(index, 0), placed, bookings)
                is_in_time = step.deadline is None or own.end <= step.deadline
                if not own.way.team or (is_in_time and self._stays(index, own)):
                    placed[index] = own
                    bookings.book(own)
        return placed, bookings

    def freeze(self, until: int) -> list[str]:
        """Fix the steps that were to start before then. Returns the names of those that no longer can."""
        placed, thawed = self._stayers()[0], []
        for index in (index for index, start in self._starts.items() if start < until):
            step = self._steps[index]
            if index not in placed or not self._stays(index, placed[index]):
                thawed.append(step.name)
            elif step.start is None:
                step.ways, step.start, step.may_slip = [placed[index].way], placed[index].start, True
        return thawed

    def _completed(self, placed: Places, bookings: Bookings) -> Places:
        for index in (index for index in self._in_order(self._starts) if index not in placed):
            placed[index] = self._room(index, self._old_ways(index), self._floor(index), placed, bookings)
            bookings.book(placed[index])
        return placed

    def schedules(self) -> list[Places]:
        """With what must move fitted round all that can stay; and in the old order."""
        return [self._completed(*begun()) for begun in [self._stayers] * self._keeps_dates + [self._fixed]]

    def drawn_back(self, late: Sequence[Placed]) -> Places:
        """From a schedule with everything late, each step moves forward: first in the old order, then as they lie.

        No step ever starts or ends later than it did, so the schedule still holds, and is no worse.
        """
        placed, bookings = dict(enumerate(late)), Bookings(self._network)
        for own in late:
            bookings.book(own)
        self._draw_back(placed, bookings, self._starts)
        self._draw_back(placed, bookings, {index: own.start for index, own in placed.items()})
        return placed

    def _draw_back(self, placed: Places, bookings: Bookings, ranks: Mapping[int, int]) -> None:
        for index in (index for index in self._in_order(ranks) if self._steps[index].start is None):
            bookings.cancel(now := placed[index])
            floor = self._floor(index) if self._floor(index) <= now.start else 0
            rooms = (self._room(index, ways, floor, placed, bookings) for ways in (self._old_ways(index), [now.way]))
            placed[index] = next((own for own in rooms if own.start <= now.start and own.end <= now.end), now)
            bookings.book(placed[index])

    def staying(self, placed: Places) -> int:
        return sum(self._stays(index, placed[index]) for index in self._starts)


def checked_result(network: Network, problem: Problem, placed: Places) -> Result | None:
    """None if the schedule does not hold."""
    runs = []
    for index, own in sorted(placed.items(), key=lambda pair: pair[1][:2]):
        step = network.steps[index]
        mode = step.ways.index(own.way) + 1 if len(step.ways) > 1 else None
        runs.append(Run(step.name, ratio(own.start, HOUR), ratio(own.end, HOUR), 1, "machine", index + 1, mode=mode))
    result = Result("sequencing", "feasible", schedule=runs, rejected={})
    try:
        return replace(result, value=value_of(problem, result))
    except InvalidSchedule:
        return None


def places_of(network: Network, result: Result) -> list[Placed]:
    runs = {run.job: run for run in result.schedule or ()}
    return [
        Placed(int(run.start * HOUR), int(run.end * HOUR), step.ways[(run.mode or 1) - 1])
        for step in network.steps
        for run in [runs[step.name]]
    ]
