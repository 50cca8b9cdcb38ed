"""The best few outcomes of annealing on independent machines, and crosses between them to start from."""

from random import Random
from typing import Any, NamedTuple

import numpy as np

from fptsched.runtime.arrays import Floats, Index
from fptsched.solvers.timed.shop_kernel import Shop
from fptsched.solvers.timed.timetable_kernel import REJECTED, Timetable

MEMBERS = 12


class _Member(NamedTuple):
    value: Any
    units: Index
    places: Floats  # in the order of ends, from 0 to 1


class Elite:
    def __init__(self, shop: Shop, seed: int) -> None:
        self.table, self.random, self.members = Timetable(shop.backend, shop), Random(seed), list[_Member]()

    def admit(self, tasks: Index, units: Index) -> bool:
        """In place of the worst, unless another has its value. Returns whether it is in."""
        table = self.table
        table.follow(tasks, units)
        running, places = table.placed[: table.count], np.zeros(len(table.unit))
        places[running[np.argsort(table.end[running], kind="stable")]] = np.arange(len(running)) / max(1, len(running))
        if any(member.value == table.value for member in self.members):
            return False
        new = _Member(table.value, table.unit.copy(), places)
        self.members = sorted([*self.members, new], key=lambda member: member.value)[:MEMBERS]
        return any(member is new for member in self.members)

    def cross(self) -> tuple[Index, Index]:
        """A stretch of time from one, kept in one piece; and the other tasks as a second has them."""
        one, other = self.random.sample(self.members, 2)
        low, high = sorted((self.random.random(), self.random.random()))
        kept = (one.units != REJECTED) & (low <= one.places) & (one.places <= high)
        units = np.where(kept, one.units, other.units)
        rest = np.flatnonzero(~kept & (units != REJECTED))
        rest, middle = rest[np.argsort(other.places[rest], kind="stable")], np.flatnonzero(kept)
        cut = round(low * (len(rest) + len(middle)))
        tasks = np.concatenate([rest[:cut], middle[np.argsort(one.places[middle], kind="stable")], rest[cut:]])
        return tasks.astype(np.int32), units[tasks]
