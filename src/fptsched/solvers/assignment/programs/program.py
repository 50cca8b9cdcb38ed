"""An integer program whose right-hand sides may have any size.

Small numbers go to HiGHS as they are. Otherwise the LP is solved exactly, and the origin moves to the whole part of its
solution, so that HiGHS sees small numbers and nothing is cut off. Where the coefficients themselves are too large for
its tolerances, the search branches in rationals.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from math import ceil, floor

from fptsched.model.numbers import Number
from fptsched.runtime import highs
from fptsched.runtime.budget import Budget, Declined
from fptsched.runtime.exact_lp import Column, ExactLP
from fptsched.runtime.ledger import MIP, SEARCH, Evidence

Point = list[int]
Ranges = dict[int, tuple[int, int | None]]  # of the variables that have been branched on
_TRUSTED = 100_000  # the largest coefficient at which HiGHS's tolerances stay well below one unit
_TRUSTED_COST = 10_000_000
_SMALL = 10**7  # the largest right-hand side that HiGHS gets as it is
_FAR = 10**7  # bounds beyond this are dropped, which only relaxes the program
_NEAR, _FEW_NODES = 1_000, 2_000
_MANY_NODES = 50_000  # with bounds dropped, a search may never end
_MOST_EXACT_ROWS = 120
_EXACT_WORK = 30_000_000  # the nodes times the cube of the rows


@dataclass
class Program:
    """Least cost of whole numbers of 0 or more. A switch is 0 or 1, and may have coefficients of any size."""

    costs: list[int] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    rows: list[tuple[int, bool]] = field(default_factory=list)  # the limit, and whether the sum must equal it
    switches: list[int] = field(default_factory=list)

    def variable(self, cost: int = 0) -> int:
        self.costs.append(cost)
        self.columns.append({})
        return len(self.costs) - 1

    def switch(self) -> int:
        self.switches.append(self.variable())
        return self.switches[-1]

    def at_most(self, terms: dict[int, int], limit: int, exactly: bool = False) -> None:
        for variable, factor in terms.items():
            if factor:
                self.columns[variable][len(self.rows)] = factor
        self.rows.append((limit, exactly))

    def spare(self, point: Point) -> list[int]:
        """What the point leaves of each row's limit."""
        spare = [limit for limit, _ in self.rows]
        for column, value in zip(self.columns, point, strict=True):
            for row, factor in column.items() if value else ():
                spare[row] -= factor * value
        return spare

    def allows(self, point: Point) -> bool:
        pairs = zip(self.spare(point), self.rows, strict=True)
        return min(point) >= 0 and all(own == 0 if exactly else own >= 0 for own, (_, exactly) in pairs)

    def cost(self, point: Sequence[Number]) -> int:
        return ceil(sum(cost * value for cost, value in zip(self.costs, point, strict=True) if value))

    def relaxed(self, ranges: Ranges, budget: Budget) -> list[Fraction] | None:
        """The LP's solution."""
        if len(self.rows) + len(self.switches) > _MOST_EXACT_ROWS:
            raise Declined("the numbers are too large for HiGHS, and the rows too many for exact arithmetic")
        ranges = dict.fromkeys(self.switches, (0, 1)) | ranges
        lows = [ranges.get(variable, (0, None))[0] for variable in range(len(self.costs))]
        widths = {variable: high - low for variable, (low, high) in ranges.items() if high is not None}
        capped = {variable: len(self.rows) + at for at, variable in enumerate(own for own in widths if widths[own])}
        lp = ExactLP(self.spare(lows) + [widths[variable] for variable in capped], budget)
        for variable, (column, cost) in enumerate(zip(self.columns, self.costs, strict=True)):
            if widths.get(variable) == 0:
                lp.add({})
            else:
                lp.add(column | {capped[variable]: 1} if variable in capped else column, cost)
        for row in [*(at for at, (_, exactly) in enumerate(self.rows) if not exactly), *capped.values()]:
            lp.add({row: 1})
        if not lp.solve():
            return None
        values = lp.values()
        return [low + values.get(variable, Fraction(0)) for variable, low in enumerate(lows)]


class Minimiser:
    """It tells `found` of each point that costs less than `to_beat`, and `proved` of bounds."""

    def __init__(self, program: Program, to_beat: int | None, budget: Budget, found: Callable[[Point], None]) -> None:
        self.program, self.to_beat, self.budget, self.found = program, to_beat, budget, found
        self.proved: Callable[[int, Evidence], None] = lambda *_: None
        self.evidence = SEARCH

    def _offer(self, point: Point) -> bool:
        if not self.program.allows(point):
            return False
        if self.to_beat is None or self.program.cost(point) < self.to_beat:
            self.to_beat = self.program.cost(point)
            self.found(point)
        return True

    def _is_trusted(self, fixed: Ranges) -> bool:
        program = self.program
        columns = (column for variable, column in enumerate(program.columns) if variable not in fixed)
        largest = max((abs(factor) for column in columns for factor in column.values()), default=0)
        return largest <= _TRUSTED and max(map(abs, program.costs)) <= _TRUSTED_COST

    def _model(self, origin: Point, fixed: Ranges, reach: int | None) -> highs.Model:
        program, model = self.program, highs.Model(self.budget)
        spare = [highs.INFINITY if own > 10**12 else own for own in program.spare(origin)]
        pairs = zip(spare, program.rows, strict=True)
        model.add_rows([own if exactly else -highs.INFINITY for own, (_, exactly) in pairs], spare)
        furthest = highs.INFINITY if reach is None else reach
        below = [-min(furthest, own if own <= _FAR else highs.INFINITY) for own in origin]
        above, columns = [furthest] * len(origin), list(program.columns)
        for variable in program.switches:
            above[variable] = 1 - origin[variable]
        for variable in fixed:
            below[variable], above[variable], columns[variable] = 0, 0, {}
        starts = list(accumulate(map(len, columns[:-1]), initial=0))
        rows, factors = [row for own in columns for row in own], [factor for own in columns for factor in own.values()]
        model.add_columns(program.costs, below, above, starts, rows, factors)
        model.make_whole()
        model.interruptible()
        if reach is not None or -highs.INFINITY in below:
            model.set("mip_max_nodes", _MANY_NODES if reach is None else _FEW_NODES)
        return model

    def _by_highs(self, origin: Point, fixed: Ranges, reach: int | None = None, is_all: bool = False) -> bool:
        """Whether it has settled the points within reach of the origin. If they are all, its bounds hold."""
        model, offset = self._model(origin, fixed, reach), self.program.cost(origin)
        if self.to_beat is not None and abs(self.to_beat - offset) < 10**12:
            model.set("objective_bound", self.to_beat - offset - 0.5)

        def offer(values: list[float]) -> bool:
            return self._offer([own + round(value) for own, value in zip(origin, values, strict=True)])

        def bound(value: float) -> None:
            least = offset + ceil(value - 1e-3 - 1e-7 * abs(value))
            if is_all and (self.to_beat is None or least < self.to_beat):
                self.proved(least, MIP)

        model.watch(offer, bound)
        verdict = model.run()
        return verdict == "infeasible" or (verdict == "optimal" and offer(model.values().tolist()))

    def _is_settled(self, point: list[Fraction], ranges: Ranges) -> bool:
        """By HiGHS, if it can be trusted with what is left once these switches are fixed."""
        if not self._is_trusted(ranges):
            return False
        origin = [floor(value) for value in point]
        self._by_highs(origin, ranges, _NEAR)
        if self.to_beat is not None and self.program.cost(point) >= self.to_beat:
            return True
        self.evidence = MIP
        return self._by_highs(origin, ranges)

    def _branches(self, point: list[Fraction], ranges: Ranges) -> list[Ranges]:
        """The more promising last."""
        broken = [variable for variable, value in enumerate(point) if value.denominator > 1]
        if not broken:
            self._offer([int(value) for value in point])
            return []
        if ranges.keys() <= set(self.program.switches) and self._is_settled(point, ranges):
            return []
        if switches := [variable for variable in self.program.switches if variable not in ranges]:
            variable = next((own for own in switches if own in broken), switches[0])
            return [ranges | {variable: (own, own)} for own in ((0, 1) if point[variable] else (1, 0))]
        (low, high), below = ranges.get(broken[0], (0, None)), floor(point[broken[0]])
        branches = [ranges | {broken[0]: (low, below)}, ranges | {broken[0]: (below + 1, high)}]
        return branches if 2 * (point[broken[0]] - below) > 1 else branches[::-1]

    def run(self) -> Evidence:
        """To the end, when nothing costs less than `to_beat`."""
        program = self.program
        if self._is_trusted({}) and all(abs(limit) <= _SMALL for limit, _ in program.rows):
            if self._by_highs([0] * len(program.costs), {}, is_all=True):
                return MIP
        nodes: list[Ranges] = [{}]
        for _ in range(1 + _EXACT_WORK // (20 + len(program.rows) + len(program.switches)) ** 3):
            ranges = nodes.pop()
            point = program.relaxed(ranges, self.budget)
            if point is not None and (self.to_beat is None or program.cost(point) < self.to_beat):
                if not ranges:
                    self.proved(program.cost(point), SEARCH)
                nodes += self._branches(point, ranges)
            if not nodes:
                return self.evidence
        raise Declined("the numbers are too large for HiGHS, and the search too long for exact arithmetic")
