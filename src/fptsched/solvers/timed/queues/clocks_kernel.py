"""Working time and back in a step or two, for a search that asks again and again about nearly the same moments."""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.calendar import Calendar


class Clocks(Kernel):
    """The open stretches of each kind. They are true up to `until`. A search starts from a stretch that is near."""

    first: Index  # of each kind
    opens: Ints
    closes: Ints
    worked: Ints  # before each
    until: int

    def __init__(self, backend: Backend, calendars: list[Calendar], until: int, far: int) -> None:
        super().__init__(backend)
        firsts, opens, closes, worked = dict[Calendar, int](), list[int](), list[int](), list[int]()
        for calendar in dict.fromkeys(calendars):
            firsts[calendar], listed = len(opens), calendar.until(until) if calendar.period else calendar
            opens += [0, *listed.ends, far]
            closes += [*listed.begins, far, far]
            worked += [0, *listed.worked, far]
        self.first, self.until = np.array([firsts[calendar] for calendar in calendars], np.int32), until
        self.opens, self.closes, self.worked = (backend.array(own) for own in (opens, closes, worked))

    def around(self, near: int, moment: int) -> int:
        """The last stretch that has opened by then."""
        while moment < self.opens[near]:
            near -= 1
        while moment >= self.opens[near + 1]:
            near += 1
        return near

    def work(self, stretch: int, moment: int) -> int:
        return self.worked[stretch] + min(moment, self.closes[stretch]) - self.opens[stretch]

    def reaching(self, near: int, work: int) -> int:
        """The stretch in which so much work, above 0, has been done."""
        while work <= self.worked[near]:
            near -= 1
        while work > self.worked[near + 1]:
            near += 1
        return near

    def moment(self, stretch: int, work: int) -> int:
        return self.opens[stretch] + work - self.worked[stretch]
