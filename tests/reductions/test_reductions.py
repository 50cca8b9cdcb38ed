from functools import partial
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import InputError, solve
from fptsched.reductions import (
    matching_to_selection,
    matching_to_sequencing,
    subset_sum_to_rejection,
    subset_sum_to_selection,
)
from tests.naive.optimum import has_matching, has_subset_sum


@pytest.mark.parametrize(
    "reduce",
    [subset_sum_to_rejection, subset_sum_to_selection, partial(subset_sum_to_selection, preemptive=True)],
)
@given(
    numbers=st.lists(st.integers(0, 12), max_size=7),
    k=st.integers(0, 4),
    target=st.integers(0, 25),
    planted=st.booleans(),
)
def test_subset_sum(reduce, numbers, k, target, planted):
    target = sum(numbers[-k:]) if planted else target
    reduction = reduce(numbers, target, k)
    witness = reduction.witness(solve(reduction.problem))
    assert (witness is not None) == has_subset_sum(numbers, target, k)
    assert witness is None or (len(set(witness)), sum(numbers[index] for index in witness)) == (k, target)


@pytest.mark.parametrize("preemptive", [False, True])
@pytest.mark.parametrize("reduce", [matching_to_selection, matching_to_sequencing])
@settings(max_examples=25)
@given(random=st.randoms(use_true_random=True), size=st.integers(1, 3), planted=st.booleans())
def test_matching(reduce, preemptive, random, size, planted):
    triples = random.sample(list(product(range(size), repeat=3)), random.randint(0, min(size**3, 2 if planted else 4)))
    triples = list(dict.fromkeys(triples + [(i, (i + 1) % size, i) for i in range(size * planted)]))
    reduction = reduce(size, triples, preemptive)
    witness = reduction.witness(solve(reduction.problem))
    assert (witness is not None) == has_matching(size, triples)
    assert witness is None or (len(witness) == size and has_matching(size, [triples[index] for index in witness]))


def test_numbers_beyond_int64_stay_exact():
    reduction = matching_to_sequencing(25, [(0, 1, 2), (1, 0, 24)])
    assert reduction.threshold > 2**75 and reduction.witness(solve(reduction.problem)) is None


def test_an_open_result_is_not_a_no():
    reduction = subset_sum_to_rejection([3, 50, 21, 8, 13, 34], 29, 2)
    with pytest.raises(InputError, match="not optimal"):
        reduction.witness(solve(reduction.problem, method="quick"))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: matching_to_selection(2, [(0, 1, 2)]), "element 2"),
        (lambda: matching_to_sequencing(2, [(0, 1, 1), [0, 1, 1]]), r"\(0, 1, 1\), is repeated"),
        (lambda: matching_to_selection(10**9, [(0, 0, 0)]), "too large: 4 jobs with numbers of 903,09"),
        (lambda: subset_sum_to_rejection([4, -7], 3, 1), "number 1 .* not -7"),
        (lambda: subset_sum_to_selection(range(10**9), 3, 1), "1,000,000,000 jobs"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()
