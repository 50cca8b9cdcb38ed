"""A small simplex method in integers, for LPs whose answers floats cannot hold."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fptsched.runtime.budget import Budget

Column = dict[int, int]  # row -> coefficient


class ExactLP:
    """Minimise cost·x subject to A·x = b and x >= 0, for an LP that is bounded below.

    Revised simplex without fractions: the inverse of the basis is an integer matrix over one
    common denominator. It starts from artificial columns, which are minimised first and then held
    at zero. Columns may be added between solves. Bland's rule takes over after a run of stalls.
    """

    def __init__(self, rhs: Sequence[int], budget: Budget) -> None:
        size = len(rhs)
        self._budget = budget
        self._columns: list[Column] = []
        self._costs: list[int] = []
        self._basis = [-1 - row for row in range(size)]  # negative: artificial
        self._table = np.zeros((size, size + 1), object)  # the inverse, then the basic values
        for row, value in enumerate(rhs):
            self._table[row, row] = -1 if value < 0 else 1
            self._table[row, size] = abs(value)
        self.denominator = 1

    def add(self, column: Column, cost: int = 0) -> None:
        self._columns.append(column)
        self._costs.append(cost)

    def solve(self) -> bool:
        """Optimise. False means infeasible, and then `duals` is a Farkas ray."""
        self._optimise(feasible=False)
        if any(column < 0 and self._table[row, -1] for row, column in enumerate(self._basis)):
            return False
        self._optimise(feasible=True)
        return True

    def values(self) -> dict[int, Fraction]:
        """The columns that are not zero."""
        return {
            column: Fraction(value, self.denominator)
            for column, value in zip(self._basis, self._table[:, -1], strict=True)
            if column >= 0 and value
        }

    def _optimise(self, feasible: bool) -> None:
        stalls = 0
        while True:
            self._budget.check()
            basic = [int(c < 0) if not feasible else 0 if c < 0 else self._costs[c] for c in self._basis]
            self.duals: list[int] = list(np.array(basic, object) @ self._table[:, :-1])  # times `denominator`
            entering, steepest = -1, 0
            for index, column in enumerate(self._columns):
                reduced = self._costs[index] * self.denominator if feasible else 0
                for row, value in column.items():
                    reduced -= self.duals[row] * value
                if reduced < steepest:
                    entering, steepest = index, reduced
                    if stalls > 2 * len(basic):
                        break
            if entering < 0:
                return
            stalls = 0 if self._pivot(entering, feasible) else stalls + 1

    def _pivot(self, entering: int, feasible: bool) -> bool:
        table = self._table
        direction = np.zeros(len(table), object)
        for row, value in self._columns[entering].items():
            direction += table[:, row] * value
        step, _, leaving = min(
            (Fraction(table[row, -1], abs(rate)), self._basis[row], row)
            for row, rate in enumerate(direction)
            if rate > 0 or (rate and feasible and self._basis[row] < 0)
        )
        pivot, kept = direction[leaving], table[leaving].copy()
        table = (table * pivot - np.outer(direction, kept)) // self.denominator
        table[leaving] = kept
        self._table, self.denominator = (table, pivot) if pivot > 0 else (-table, -pivot)
        self._basis[leaving] = entering
        return step > 0
