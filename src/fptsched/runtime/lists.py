"""Sorting and gathering, by NumPy for long lists of small integers and in plain Python otherwise."""

from itertools import compress, count
from operator import ne
from typing import Any, TypeVar

T = TypeVar("T")
_LONG = 100_000  # below this, importing NumPy costs more than it saves


def packed(values: list[Any]) -> Any:
    """The values as an int64 array, if that is possible and worth it."""
    if len(values) < _LONG or type(values[0]) is not int:
        return None
    import numpy as np

    try:
        return np.array(values, np.int64)
    except (OverflowError, TypeError):
        return None


def descending_runs(keys: list[Any]) -> tuple[list[int], list[int]]:
    """The positions of the keys from greatest to least, and where in that order each distinct key begins."""
    if (array := packed(keys)) is None:
        order = sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
        ranked = [keys[index] for index in order]
        return order, list(compress(count(), map(ne, ranked, [None, *ranked])))
    ranks = (-array).argsort()
    array = array[ranks]
    return ranks.tolist(), [0, *((array[1:] != array[:-1]).nonzero()[0] + 1).tolist()]


def gathered(values: list[T], positions: list[int]) -> list[T]:
    """The values at those positions. Integers are made anew, side by side in memory, which speeds later passes."""
    array = packed(values)
    if array is not None:
        return array[positions].tolist()
    picked: list[Any] = [values[position] for position in positions]
    return [value + 0 for value in picked] if picked and type(picked[0]) is int else picked


def packed_dot(array: Any, copies: dict[int, int]) -> int:
    """The sum of array[position] times its copies."""
    import numpy as np

    return int(array[np.fromiter(copies, np.int64, len(copies))] @ np.fromiter(copies.values(), np.int64, len(copies)))
