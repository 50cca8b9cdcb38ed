import os
import subprocess
import sys
from fractions import Fraction
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from fptsched.runtime.budget import Budget
from fptsched.runtime.exact_ip import integer_point
from fptsched.runtime.exact_lp import ExactLP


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


def test_a_run_cut_short_still_leaves_the_code_compiled(tmp_path):
    stopped = """
from fptsched.makespan import columns_kernel
from fptsched.runtime import budget, kernels
spent = budget.Budget()
spent.stop()
try:
    kernels.compiled(columns_kernel, spent)
except budget.Stopped:
    print("stopped")
"""
    later = """
import time
from fptsched.makespan import columns_kernel
from fptsched.runtime import kernels
for _ in range(600):
    try:
        kernels.build(columns_kernel, may_compile=False)
        print("cached")
        break
    except kernels._NotCached:
        time.sleep(0.2)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    printed = [
        subprocess.check_output([sys.executable, "-c", code], env=environment, text=True) for code in (stopped, later)
    ]
    assert printed == ["stopped\n", "cached\n"]
