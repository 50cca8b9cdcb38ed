"""For a makespan, one calendar for all is no calendar, on a clock that stands still during its off times."""

from dataclasses import replace
from math import gcd
from typing import Any

from fptsched.model.numbers import Number
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Found
from fptsched.solvers.step import Restatement
from fptsched.solvers.timed.blocks import Blocks
from fptsched.solvers.timed.calendar import ALWAYS
from fptsched.solvers.timed.instance import NEVER, Instance, Kind
from fptsched.solvers.timed.ties import Ties, Window

_OBSTACLES = {Rule.REJECTION, Rule.RESOURCE_HOURS, Rule.SETUP_COSTS}


def _floor(instance: Instance, job: int) -> int:
    return max(instance.releases[job], *(instance.kinds[kind].ready for kind in instance.options[job]))


def _instants_keep_up(instance: Instance) -> bool:
    """A job of no length may have to wait into an off time, for which the squeezed clock has no moment.

    That does no harm if it has no limit to miss, and is not the last to end.
    """
    calendar = instance.kinds[0].calendar
    instants = [job for job, time in enumerate(instance.shortest) if time == 0]
    if not instance.ties.windows.keys().isdisjoint(instants):
        return False
    floors = [_floor(instance, job) for job in instants]
    if not (waits := [floor for floor in floors if calendar.end(calendar.work(floor)) < floor]):
        return True
    last = max((span[1] for span in instance.earliest if span), default=0)
    return calendar.work(max(waits)) < calendar.work(last) and all(instance.last_end(job) is None for job in instants)


class SharedCalendar(Restatement):
    """From a timed instance to another. A unit of its time is `_step` of work."""

    @staticmethod
    def applies(given: Any) -> bool:
        if not isinstance(given, Instance) or not given.rate or any(given.dues) or given.rules & _OBSTACLES:
            return False
        calendar, ties = given.kinds[0].calendar, given.ties
        if not calendar or any(kind.calendar is not calendar for kind in given.kinds) or not all(given.pausable):
            return False
        on_its_clock = all(arc.working and ties.clock is calendar for arc in ties.arcs)
        return on_its_clock and given.expandable and _instants_keep_up(given)

    def __init__(self, instance: Instance) -> None:
        self._instance, self._calendar = instance, instance.kinds[0].calendar
        kinds, ties = instance.kinds, instance.ties
        moments = [*instance.releases, *(kind.ready for kind in kinds)]
        moments += [window.opens for windows in ties.windows.values() for window in windows]
        lengths = {time for kind in kinds for time in kind.times} | {
            way.time for ways in ties.ways.values() for way in ways
        }
        lengths.update(time for kind in kinds if kind.setups for row in kind.setups.rows for time in row)
        self._step = (
            gcd(*lengths - {NEVER}, *map(self._calendar.work, set(moments)), *(arc.lag for arc in ties.arcs)) or 1
        )
        curves = [tuple((self._last(until), 0, 0) for until, _, _ in curve) for curve in instance.curves]
        self.simpler = [
            replace(
                instance,
                kinds=list(map(self._kind, kinds)),
                releases=list(map(self._moment, instance.releases)),
                curves=curves,
                rate=1,
                ties=self._ties(ties),
            )
        ]

    def _moment(self, moment: int) -> int:
        return self._calendar.work(moment) // self._step

    def _last(self, moment: int | None) -> int | None:
        return None if moment is None else self._moment(moment)

    def _kind(self, kind: Kind) -> Kind:
        step, setups = self._step, kind.setups
        if setups is not None:
            setups = setups._replace(rows=[[time // step for time in row] for row in setups.rows])
        times = [time if time == NEVER else time // step for time in kind.times]
        return Kind(kind.count, self._moment(kind.ready), times, setups, ALWAYS, kind.jobs)

    def _window(self, window: Window) -> Window:
        last_start = (
            None if window.last_start is None else (self._calendar.work(window.last_start + 1) - 1) // self._step
        )
        return Window(self._moment(window.opens), last_start, self._last(window.last_end))

    def _ties(self, ties: Ties) -> Ties:
        return replace(
            ties,
            arcs=[arc._replace(lag=arc.lag // self._step, working=False) for arc in ties.arcs],
            clock=ALWAYS,
            windows={job: list(map(self._window, own)) for job, own in ties.windows.items()},
            ways={
                job: [way._replace(time=way.time // self._step, calendar=ALWAYS) for way in own]
                for job, own in ties.ways.items()
            },
        )

    def value(self, *values: Number) -> Number:
        return self._instance.rate * self._calendar.end(int(values[0]) * self._step)

    def schedule(self, found: Found) -> Found:
        """Jobs of no length that share a moment of work stay together."""
        instance, calendar, step, pieces = self._instance, self._calendar, self._step, found.solution.placed()
        together: dict[int, int] = {}
        for piece in (piece for piece in pieces if piece.start == piece.end):
            floor = max(instance.releases[piece.job], instance.kinds[piece.kind].ready)
            together[piece.end] = max(together.get(piece.end, 0), calendar.end(piece.end * step), floor)
        placed = []
        for piece in pieces:
            start, end = calendar.end(piece.start * step + 1) - 1, calendar.end(piece.end * step)
            if piece.start == piece.end:
                start = end = together[piece.end]
            placed.append(piece._replace(start=start, end=end, setup=piece.setup * step))
        return Found(instance.rate * max((piece.end for piece in placed), default=0), Blocks(placed))
