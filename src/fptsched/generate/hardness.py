"""Random inputs to the four reductions. With `planted`, the answer is yes."""

from random import Random

from fptsched import reductions
from fptsched.model.errors import InputError
from fptsched.model.problems import Problem


def _subset_sum(random: Random, numbers: int, high: int, k: int, planted: int) -> tuple[list[int], int, int]:
    values = [random.randint(1, high) for _ in range(numbers)]
    return values, sum(random.sample(values, min(k, numbers))) if planted else random.randint(0, k * high), k


def _matching(random: Random, size: int, triples: int, planted: int) -> tuple[int, list[tuple[int, ...]]]:
    if not size * bool(planted) <= triples <= size**3:
        raise InputError(f"triples must be between {size * bool(planted):,} and {size**3:,} for size {size:,}")
    found = set(zip(*(random.sample(range(size), size) for _ in range(3)), strict=True)) if planted else set()
    while len(found) < triples:
        found.add(tuple(random.randrange(size) for _ in range(3)))
    return size, random.sample(sorted(found), triples)


def subset_sum_rejection(random: Random, numbers: int = 20, high: int = 10**6, k: int = 4, planted: int = 1) -> Problem:
    """Theorem 5, from k-subset sum"""
    return reductions.subset_sum_to_rejection(*_subset_sum(random, numbers, high, k, planted)).problem


def subset_sum_selection(
    random: Random, numbers: int = 20, high: int = 10**6, k: int = 4, planted: int = 1, preemptive: int = 0
) -> Problem:
    """Theorem 9, from k-subset sum"""
    return reductions.subset_sum_to_selection(*_subset_sum(random, numbers, high, k, planted), bool(preemptive)).problem


def matching_selection(
    random: Random, size: int = 3, triples: int = 5, planted: int = 1, preemptive: int = 0
) -> Problem:
    """Theorems 10 and 11, from 3-dimensional matching"""
    return reductions.matching_to_selection(*_matching(random, size, triples, planted), bool(preemptive)).problem


def matching_sequencing(
    random: Random, size: int = 3, triples: int = 5, planted: int = 1, preemptive: int = 0
) -> Problem:
    """Corollary 3, from 3-dimensional matching"""
    return reductions.matching_to_sequencing(*_matching(random, size, triples, planted), bool(preemptive)).problem
