"""What the engine works on: points with ranges, and the rules between them, in plain lists."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fptsched.solvers.timed.propagation.ranges_kernel import SURE
from fptsched.solvers.timed.ties import Way


class Moment(NamedTuple):
    """So long after a point."""

    point: int
    offset: int = 0


class Option(NamedTuple):
    way: Way
    unit: int | None  # where the units of its kind are told apart
    start: Moment  # on the clock of its machine
    uses: tuple[int, ...] = ()


class Task(NamedTuple):
    start: Moment
    end: Moment
    options: list[Option]
    pausable: bool = True
    windows: tuple[tuple[int, int, int], ...] = ()  # the opening, last start and last end of each

    @property
    def is_plain(self) -> bool:
        """Whether it has one option and a fixed length, so that one point says all."""
        return self.start.point == self.end.point


class Member(NamedTuple):
    task: int
    start: Moment
    length: int


class Machine(NamedTuple):
    """No two members overlap. `gaps`, if any, must lie between each one and each later one."""

    members: list[Member]
    gaps: tuple[list[int], ...] = ()
    is_implied: bool = False  # by the other rules


class Cost(NamedTuple):
    point: int
    lines: list[tuple[int, int, int, int]]  # from one of its values to another, it costs base + slope * value


class User(NamedTuple):
    task: Task
    needs: list[int]  # a word for each option


class Pool(NamedTuple):
    supply: int
    guards: int
    bits: int
    users: list[User]


class Resource(NamedTuple):
    capacity: int
    needs: dict[int, list[int]]  # for each task that may need it, the amount of each option


@dataclass
class Network:
    far: int
    spans: list[tuple[int, int]] = field(default_factory=lambda: [(1, 1)])
    gates: list[int] = field(default_factory=lambda: [SURE])
    arcs: list[tuple[int, int, int]] = field(default_factory=list)  # the earlier point, the later one, and the lag
    tasks: list[Task] = field(default_factory=list)
    machines: list[Machine] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)
    pools: list[Pool] = field(default_factory=list)  # the same, packed into words
    supplies: list[int] = field(default_factory=list)
    costs: list[Cost] = field(default_factory=list)  # if any, the objective is at least their sum
    clauses: list[list[tuple[int, int]]] = field(default_factory=list)  # in each, some bound reaches its value
    distances: list[list[int]] = field(default_factory=list)  # as bounds: between time 0 and the rigid orders
    thresholds: dict[int, list[int]] = field(default_factory=dict)  # that tell those orders' steps apart

    def point(self, least: int, most: int, gate: int = SURE) -> int:
        self.spans.append((least, most))
        self.gates.append(gate)
        return len(self.spans) - 1

    def order(self, earlier: Moment, later: Moment, lag: int = 0) -> None:
        lag += earlier.offset - later.offset
        if earlier.point != later.point:
            self.arcs.append((earlier.point, later.point, lag))
        elif lag > 0:
            self.arcs.append((SURE, SURE, 1))

    def pack(self) -> None:
        """Make the pools."""
        bits = max((resource.capacity.bit_length() for resource in self.resources), default=0)
        together = max(1, 60 // (bits + 1))
        for first in range(0, len(self.resources), together):
            supply, guards, words = 0, 0, dict[int, list[int]]()
            for at, (capacity, needs) in enumerate(self.resources[first : first + together]):
                shift = at * (bits + 1)
                supply, guards = supply | capacity << shift, guards | 1 << bits << shift
                for task, amounts in needs.items():
                    so_far = words.get(task, [0] * len(amounts))
                    words[task] = [word | amount << shift for word, amount in zip(so_far, amounts, strict=True)]
            users = [User(self.tasks[task], needs) for task, needs in sorted(words.items())]
            self.pools.append(Pool(supply | guards, guards, bits, users))
