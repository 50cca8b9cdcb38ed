"""How much of each person is taken when, in the project's working time."""

from bisect import bisect_left, bisect_right

from fptsched.model.numbers import Number
from fptsched.trades.project.network import Network, Placed, Way


class _Load:
    """`amounts[at]` holds from `since[at]` until the next change. Neighbours differ, and the last is 0."""

    def __init__(self, units: Number) -> None:
        self._units = units
        self._since: list[int] = [-1]
        self._amounts: list[Number] = [0]

    def _change_at(self, work: int) -> int:
        at = bisect_left(self._since, work)
        if at == len(self._since) or self._since[at] != work:
            self._since.insert(at, work)
            self._amounts.insert(at, self._amounts[at - 1])
        return at

    def add(self, begin: int, end: int, amount: Number) -> None:
        first, last = self._change_at(begin), self._change_at(end)
        self._amounts[first:last] = [own + amount for own in self._amounts[first:last]]
        for at in (last, first):
            if self._amounts[at] == self._amounts[at - 1]:
                del self._since[at], self._amounts[at]

    def free_from(self, begin: int, end: int, amount: Number) -> int:
        """The end of the last stretch between the two in which the amount is not free; `begin` if there is none."""
        most = self._units - amount
        for at in range(bisect_left(self._since, end) - 1, bisect_right(self._since, begin) - 2, -1):
            if self._amounts[at] > most:
                return self._since[at + 1]
        return begin


class Bookings:
    def __init__(self, network: Network) -> None:
        self._network, self._clock = network, network.clock
        self._loads = {name: _Load(person.units) for name, person in network.project.people.items()}

    def book(self, placed: Placed, times: int = 1) -> None:
        for name, units in placed.way.team.items():
            self._loads[name].add(self._clock.work(placed.start), self._clock.work(placed.end), times * units)

    def cancel(self, placed: Placed) -> None:
        self.book(placed, -1)

    def first_room(self, way: Way, earliest: int) -> Placed:
        """People are held also while the task pauses for one of them."""
        clock, own = self._clock, self._network.clock_of(way.team)
        if not way.time:
            return Placed(earliest, earliest, way)
        begin = clock.work(earliest)
        while True:
            end = begin + way.time
            if own is not clock:
                start = own.opening(clock.last(begin))
                begin, end = clock.work(start), clock.work(own.after(start, way.time))
            free = max(
                (self._loads[name].free_from(begin, end, units) for name, units in way.team.items()), default=begin
            )
            if free == begin:
                return Placed(clock.last(begin), clock.first(end), way)
            begin = free
