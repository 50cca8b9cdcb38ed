"""A perfect hash family: colourings of n things such that any s of them are all different in one."""

from collections.abc import Iterator
from itertools import chain, combinations, count, islice
from math import comb

import numpy as np

from fptsched.runtime.arrays import Bytes, Ints
from fptsched.runtime.budget import MEMORY, Budget, TooLarge

_PART = 100_000  # sets between two looks at the budget
_families: dict[tuple[int, int], list[Ints]] = {}


def _all_sets(things: int, size: int, budget: Budget) -> Bytes:
    """A column for each set of `size` things. It is listed in parts, since one call would hold the GIL for seconds."""
    flat, parts = chain.from_iterable(combinations(range(things), size)), []
    while (part := np.fromiter(islice(flat, size * _PART), np.uint8)).size:
        budget.check()
        parts.append(part)
    return np.concatenate(parts).reshape(-1, size).T


def _greedy(things: int, colours: int, budget: Budget) -> list[Ints]:
    """For few things: keep adding a colouring that separates many of the sets not yet separated."""
    if (things, colours) not in _families:
        if comb(things, colours) * colours * 4 > MEMORY:
            raise TooLarge("the family of colourings")
        left = _all_sets(things, colours, budget)
        random, family = np.random.RandomState(0), []
        while left.size:
            tries = np.array(
                [random.permutation(things) % colours for _ in range(1 + 40_000 // (left.shape[1] + 2_000))]
            )
            tries[-1, left[:, 0]] = np.arange(colours)  # so that at least one set is separated
            bits, parts = (1 << tries).astype(np.uint16), []
            for first in range(0, left.shape[1], _PART):
                budget.check()
                parts.append(np.bitwise_or.reduce(bits[:, left[:, first : first + _PART]], axis=1))
            separated = np.concatenate(parts, axis=1) == (1 << colours) - 1
            best = int(separated.sum(axis=1).argmax())
            family.append(tries[best])
            left = left[:, ~separated[best]]
        _families[things, colours] = family
    return _families[things, colours]


def _code(things: int, colours: int) -> tuple[int, int]:
    """The least prime q, with a degree d, such that q^(d + 1) >= things and q > C(colours, 2)·d."""
    for prime in count(max(2, colours)):
        if all(prime % divisor for divisor in range(2, prime)):
            degree = next(degree for degree in count(0) if prime ** (degree + 1) >= things)
            if prime > comb(colours, 2) * degree:
                return prime, degree
    raise AssertionError


def perfect_family(things: int, colours: int, budget: Budget) -> Iterator[Ints]:
    """Each thing is a polynomial of degree d over the field of q elements, as in a Reed–Solomon code.

    Two polynomials agree at d points at most, so among C(s, 2)·d + 1 points one separates any s
    of them. A greedy family for q things then takes those values to s colours.
    """
    if things <= colours or colours <= 1:
        yield np.arange(things) % max(1, colours)
        return
    prime, degree = _code(things, colours)
    inner = _greedy(min(prime, things), colours, budget)
    digits = [np.arange(things) // prime**power % prime for power in range(degree + 1)]
    for point in range(comb(colours, 2) * degree + 1):
        values = sum(digit * pow(point, power, prime) for power, digit in enumerate(digits)) % prime
        for colouring in inner:
            yield colouring[values]
