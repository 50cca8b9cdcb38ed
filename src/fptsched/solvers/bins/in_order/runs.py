"""How far a machine gets from a place in the rows. Taking all that fits is never worse than taking less."""

from bisect import bisect_right
from itertools import accumulate
from operator import mul
from typing import Any

from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.loads.instance import NEVER, Load, Plan

Place = tuple[int, int]  # a row, and how many of its copies are gone
Step = tuple[int, int, Place, Place]  # a kind, so many machines that do alike, and the first one's start and end


class Runs:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.end, self._sums = instance, (len(instance.counts), 0), dict[int, list[int]]()
        self._never = max(instance.rooms(instance.ceiling)) + 1
        self._scanned = bool(instance.families or instance.apart)

    def _sums_of(self, sizes: list[int]) -> list[int]:
        if id(sizes) not in self._sums:
            own = [self._never if size == NEVER else size for size in sizes] if NEVER in sizes else sizes
            single = self.instance.copies == len(sizes)
            self._sums[id(sizes)] = [*accumulate(own if single else map(mul, own, self.instance.counts), initial=0)]
        return self._sums[id(sizes)]

    def _gone(self, sizes: list[int], place: Place) -> int:
        row, copies = place
        return self._sums_of(sizes)[row] + (copies and copies * (self._never if sizes[row] == NEVER else sizes[row]))

    def _by_sums(self, sizes: list[int], room: int, start: Place) -> Place:
        sums, reach = self._sums_of(sizes), self._gone(sizes, start) + room
        row = bisect_right(sums, reach) - 1
        return (
            self.end
            if row == len(sizes)
            else (row, (reach - sums[row]) * self.instance.counts[row] // (sums[row + 1] - sums[row]))
        )

    def _by_scan(self, at: int, room: int, start: Place, most: Place) -> Place:
        instance, kind, paid, (row, gone) = self.instance, self.instance.kinds[at], set[int](), start
        while (row, gone) < most:
            size, left, others = kind.sizes[row], instance.counts[row] - gone, instance.apart.get(row, ())
            room -= sum(kind.setups[family] for family in instance.families.get(row, ()) if family not in paid)
            paid.update(instance.families.get(row, ()))
            if room < 0 or any(start[0] <= other < row for other in others):
                break
            if (copies := min(1 if row in others else left, room // size if size else left)) < left:
                return min(most, (row, gone + copies))
            row, gone, room = row + 1, 0, room - size * copies
        return min(most, (row, gone))

    def reach(self, at: int, room: int, start: Place) -> Place:
        kind = self.instance.kinds[at]
        limits = [(kind.sizes, room), *zip(self.instance.needs, kind.capacities, strict=True)]
        most = min(self._by_sums(sizes, own, start) for sizes, own in limits)
        return self._by_scan(at, room, start, most) if self._scanned else most

    def step(self, at: int, room: int, start: Place, machines: int) -> tuple[Step, Place]:
        """One machine, or up to so many that stay within one row; and where they leave off."""
        end = self.reach(at, room, start)
        if end[0] != start[0] or end == start:
            return (at, 1, start, end), end
        alike = min(machines, (self.instance.counts[start[0]] - 1 - start[1]) // (end[1] - start[1]))
        return (at, alike, start, end), (start[0], start[1] + alike * (end[1] - start[1]))

    def in_turn(self, target: int, kinds: Any) -> list[Step] | None:
        """All the machines of these kinds, one after another."""
        steps, place, rooms = [], (0, 0), self.instance.rooms(target)
        for at in kinds:
            left = self.instance.kinds[at].count
            while left and place < self.end:
                step, place = self.step(at, rooms[at], place, left)
                left = left - step[1] if step[2] != step[3] else 0
                steps += [step] * (step[2] != step[3])
        return steps if place == self.end else None

    def plan(self, steps: list[Step]) -> Plan:
        counts, loads = self.instance.counts, []
        for at, machines, (first, gone), (last, taken) in steps:
            items = dict(zip(range(first, last), counts[first:last], strict=True)) | ({last: taken} if taken else {})
            items[first] -= gone
            loads.append(Load(at, machines, items))
        return loads

    def makespan(self, steps: list[Step], target: int) -> int:
        """That of these steps, or with set-ups the target that they were made for."""
        kinds = self.instance.kinds
        ends = (
            kinds[at].ready + self._gone(kinds[at].sizes, end) - self._gone(kinds[at].sizes, start)
            for at, _, start, end in steps
        )
        return target if self.instance.families else max([*ends, *(kind.ready for kind in kinds)])


def runs_of(instance: Instance) -> Runs:
    if "runs" not in instance.shared:
        instance.shared["runs"] = Runs(instance)
    return instance.shared["runs"]


def first_plan(instance: Instance, lower: int) -> Plan | None:
    runs, kinds = runs_of(instance), list(range(len(instance.kinds)))
    if instance.packing:
        kinds.sort(
            key=lambda at: (
                instance.kinds[at].price / max(1, instance.rooms(0)[at]) if instance.ceiling < 1 << 900 else 0
            )
        )
    likely = min(instance.ceiling, lower + instance.longest + max(sum(kind.setups) for kind in instance.kinds))
    steps = runs.in_turn(likely, kinds) or runs.in_turn(instance.ceiling, kinds)
    return None if steps is None else runs.plan(steps)
