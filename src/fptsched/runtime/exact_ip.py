"""Branch and bound in rationals: slow, but right for coefficients of any size."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.exact_lp import Column, ExactLP


def integer_point(columns: list[Column], rhs: list[int], budget: Budget) -> list[int] | None:
    """Whole x >= 0 with A·x = rhs, or None if there is none. The solutions of the LP must be bounded."""
    nodes: list[tuple[dict[int, int], dict[int, int]]] = [({}, {})]
    while nodes:
        lower, upper = nodes.pop()
        rest = list(rhs)
        for index, least in lower.items():
            for row, value in columns[index].items():
                rest[row] -= value * least
        ranges = {index: most - lower.get(index, 0) for index, most in upper.items()}
        bound_rows = {index: len(rhs) + k for k, index in enumerate(i for i in ranges if ranges[i])}
        lp = ExactLP(rest + [ranges[index] for index in bound_rows], budget)
        for index, column in enumerate(columns):
            lp.add(column | {bound_rows[index]: 1} if index in bound_rows else {} if index in ranges else column)
        for row in bound_rows.values():
            lp.add({row: 1})
        if not lp.solve():
            continue
        found = lp.values()
        point = [lower.get(index, 0) + found.get(index, 0) for index in range(len(columns))]
        index = next((index for index, x in enumerate(point) if x.denominator > 1), -1)
        if index < 0:
            return [int(x) for x in point]
        below = int(point[index])
        children = [(lower, upper | {index: below}), (lower | {index: below + 1}, upper)]
        nodes += children if 2 * (point[index] - below) > 1 else children[::-1]
    return None
