"""How far each step can slip before the finish, a deadline or a fixed start would.

A step that slips pushes those that are linked to it, and those that its people do next: everyone keeps the order of
their work. Where a crew has several units, each step takes over those that can best spare the time.
"""

from collections import deque
from dataclasses import dataclass

from fptsched.model.numbers import Number
from fptsched.trades.project.network import Arc, Network, Placed


@dataclass
class _Units:
    """Some of a resource, and the step that needs it next."""

    amount: Number
    next_step: int | None


class _LateStarts:
    def __init__(self, network: Network, placed: list[Placed]) -> None:
        self._network, self._placed = network, placed
        self.clocks = [network.clock_of(own.way.team) for own in placed]
        self._finish = max(own.end for own in placed)
        self._arcs = [list(step.arcs) for step in network.steps]
        for index, step in enumerate(network.steps):
            self._tie_exact_waits(index, step.arcs)
        self.late = [self._own_limit(index) for index in range(len(placed))]
        backwards = sorted(range(len(placed)), key=lambda index: (placed[index][:2], index), reverse=True)
        self._settle(backwards)
        self._hand_over(backwards)
        self._settle(backwards)

    def _tie_exact_waits(self, index: int, arcs: list[Arc]) -> None:
        for arc in (arc for arc in arcs if arc.exact):
            self._arcs[arc.source].append(Arc(index, lag=-arc.lag, elapsed=True))

    def _start_for(self, index: int, end: int) -> int:
        return self.clocks[index].before(end, self._placed[index].way.time)

    def _late_end(self, index: int) -> int:
        return self.clocks[index].after(self.late[index], self._placed[index].way.time)

    def _own_limit(self, index: int) -> int:
        step, own = self._network.steps[index], self._placed[index]
        if step.start is not None and not step.may_slip:
            return own.start
        return self._start_for(index, max(own.end, min(self._finish, step.deadline or self._finish)))

    def _pull(self, index: int) -> list[int]:
        """Bring forward the late starts of the steps that this one waits for. Returns those that moved."""
        clock, moved = self._network.clock, []
        for arc in self._arcs[index]:
            moment = self.late[index] if arc.kind[1] == "S" else self._late_end(index)
            moment = moment - arc.lag if arc.elapsed or arc.is_plain else clock.last(clock.work(moment) - arc.lag)
            start = moment if arc.kind[0] == "S" else self._start_for(arc.source, moment)
            if (start := max(start, self._placed[arc.source].start)) < self.late[arc.source]:
                self.late[arc.source] = start
                moved.append(arc.source)
        return moved

    def _settle(self, order: list[int]) -> None:
        queue, waiting = deque(order), set(order)
        while queue:
            waiting.remove(index := queue.popleft())
            queue.extend(fresh := [moved for moved in dict.fromkeys(self._pull(index)) if moved not in waiting])
            waiting.update(fresh)

    def _hand_over(self, backwards: list[int]) -> None:
        """Add an arc from each step to those that take over its people."""
        pools = {name: [_Units(person.units, None)] for name, person in self._network.project.people.items()}
        for index in sorted(backwards, key=lambda index: (-self._placed[index].end, -self.late[index])):
            for name, amount in self._placed[index].way.team.items():
                for following in self._take(pools[name], index, amount):
                    self._arcs[following].append(Arc(index))
                    self.late[index] = min(self.late[index], self._start_for(index, self.late[following]))
            self._pull(index)

    def _take(self, pool: list[_Units], index: int, amount: Number) -> list[int]:
        """First the units that are needed soonest without hurrying the step, then those that hurry it least."""
        end, late_end = self._placed[index].end, self._late_end(index)

        def misfit(units: _Units) -> tuple[bool, int]:
            needed = self._finish + 1 if units.next_step is None else self.late[units.next_step]
            return needed < late_end, abs(needed - late_end)

        free = [units for units in pool if units.next_step is None or self._placed[units.next_step].start >= end]
        following, wanted = [], amount
        for units in sorted(free, key=misfit):
            if not (share := min(wanted, units.amount)):
                break
            units.amount, wanted = units.amount - share, wanted - share
            following += [units.next_step] * (units.next_step is not None)
        pool[:] = [*(units for units in pool if units.amount), _Units(amount, index)]
        return [step for step in following if step is not None]


def late_places(network: Network, placed: list[Placed]) -> list[Placed]:
    """The schedule with all its slack used up, but for the steps whose start is fixed."""
    starts = _LateStarts(network, placed)
    return [
        own if step.start is not None else Placed(late, clock.after(late, own.way.time), own.way)
        for step, own, late, clock in zip(network.steps, placed, starts.late, starts.clocks, strict=True)
    ]


def slacks(network: Network, placed: list[Placed]) -> list[int]:
    """In working time, for each step."""
    if not placed:
        return []
    starts = _LateStarts(network, placed)
    pairs = zip(starts.clocks, starts.late, placed, strict=True)
    return [clock.work(late) - clock.work(own.start) for clock, late, own in pairs]
