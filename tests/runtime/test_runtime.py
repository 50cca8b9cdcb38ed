import os
import shutil
import threading
import time
from contextlib import closing
from fractions import Fraction
from itertools import compress, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fptsched.generate.families import generate
from fptsched.runtime import highs, kernels
from fptsched.runtime.arrays import SAFE
from fptsched.runtime.budget import Budget, Declined, Stopped, TooLarge
from fptsched.runtime.exact_ip import integer_point
from fptsched.runtime.exact_lp import ExactLP
from fptsched.runtime.kernels import Backend, are_compiled
from fptsched.solvers.loads.meet.subsets_kernel import Half
from tests.naive import checks


def test_the_exact_lp_keeps_every_digit():
    lp = ExactLP([10**30 + 1, 7], Budget())
    for column, cost in (({0: 3, 1: 1}, 1), ({0: 3}, 2), ({1: 1}, 0)):
        lp.add(column, cost)
    assert lp.solve() and lp.values() == {0: 7, 1: Fraction(10**30 - 20, 3)}


@given(
    st.lists(st.tuples(st.integers(1, 5), st.integers(-3, 5)), min_size=1, max_size=4),
    st.integers(0, 9),
    st.integers(-4, 9),
)
def test_integer_points(columns, first, second):
    def fits(point):
        return [sum(column[row] * x for column, x in zip(columns, point, strict=True)) for row in (0, 1)] == [
            first,
            second,
        ]

    point = integer_point([dict(enumerate(column)) for column in columns], [first, second], Budget())
    assert fits(point) if point else not any(map(fits, product(range(10), repeat=len(columns))))


def test_the_kernels_are_compiled_wherever_there_is_a_compiler():
    assert are_compiled() or not shutil.which("cc")


@given(st.integers(1, 2**62), st.integers(1, 2**31))
def test_compiled_and_interpreted_kernels_agree(seed, limit):
    sizes = [seed % limit, limit, seed >> 20, 7]
    halves = [Half(Backend(magnitude, Budget()), sizes) for magnitude in (0, SAFE)]
    for half in halves:
        half.fill(2 * limit)
    sums = sorted(total for mask in product([0, 1], repeat=4) if (total := sum(compress(sizes, mask))) <= 2 * limit)
    assert [half.sums[: half.count].tolist() for half in halves] == [sums, sums]


@pytest.mark.parametrize("magnitude", [0, SAFE])
def test_an_entry_never_returns_once_the_budget_is_spent(magnitude):
    half = Half(Backend(magnitude, budget := Budget()), [1, 2])
    budget.stop()
    with pytest.raises(Stopped):
        half.fill(3)


@pytest.mark.skipif(not are_compiled(), reason="needs the compiled kernels")
def test_a_compiled_kernel_refuses_an_array_of_another_type():
    with pytest.raises(TypeError, match="another type"):
        Half(Backend(0, Budget()), [1]).sums = np.zeros(2, np.int32)


@pytest.mark.skipif(not os.environ.get("FPTSCHED_CHECK_BOUNDS"), reason="needs a build that checks bounds")
def test_the_checked_build_catches_a_stray_index():
    half = Half(Backend(0, Budget()), [1, 2])
    half.masks = half.masks[:2]
    with pytest.raises(IndexError):
        half.fill(3)


def test_a_slow_interpreted_run_says_why(cli, monkeypatch):
    monkeypatch.setattr(kernels, "_SLOW", 0)
    with checks.interpreted():
        assert "interpreted" in cli("compile").out
        done = cli("solve", "-", stdin=generate("tardiness", 0, {"jobs": 8}).to_json().encode())
    assert done.code == 0 and done.err.count("install a C compiler") == 1


def test_a_change_that_highs_refuses_is_never_ignored():
    model = highs.Model(Budget())
    model.add_rows([0], [1])
    model.add_columns(1, 0, 1, [0], [0], [highs.LARGEST])
    for change in (
        lambda: model.add_columns(1, 0, 1, [0], [0], [highs.LARGEST + 2]),
        lambda: model.bound_columns([5], [1]),
        lambda: model.set("no such option", 1),
        model.duals,
    ):
        with pytest.raises(Declined):
            change()


def test_no_task_is_left_running_when_another_fails():
    begun, ended = threading.Event(), []

    def task(fails):
        if fails:
            begun.wait()
            raise TooLarge("the table")
        begun.set()
        time.sleep(0.05)
        ended.append(True)

    with closing(Budget(threads=2)) as budget, pytest.raises(TooLarge):
        budget.map(task, [True, False])
    assert ended


def test_tasks_that_have_not_begun_are_dropped_when_one_fails():
    begun = []

    def task(number):
        begun.append(number)
        if number == 0:
            raise TooLarge("the table")
        time.sleep(0.05)

    with closing(Budget(threads=2)) as budget, pytest.raises(TooLarge):
        budget.map(task, range(40))
    assert len(begun) < 40


def test_a_thread_that_waits_helps_with_the_parts_of_another_task():
    """Each pair of calls meets at a barrier, which it can only do on two threads."""
    budget, meeting = Budget(threads=2), threading.Barrier(2, timeout=20)

    def task(has_parts):
        meeting.wait()
        return sorted(budget.map(lambda _: meeting.wait(), "ab")) if has_parts else None

    assert budget.map(task, [False, True]) == [None, [0, 1]]
    budget.close()
