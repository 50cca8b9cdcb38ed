"""Problems that fall into parts: their proofs, their hints and their time."""

import pytest

from fptsched import Job, Machine, Packing, Sequencing, solve
from fptsched.solvers.step import Outcome
from fptsched.solving.steps.materials import Materials
from fptsched.solving.steps.parts import Parts

JOBS = [Job("a", {"A": 1}), Job("b", {"B": 1})]
STOCK = [Machine(name, deadline=2) for name in "AB"]


@pytest.mark.parametrize(("kind", "label"), [("cp", "cp"), ("search", "search"), ("certificate", "search")])
def test_a_part_without_a_schedule_passes_on_what_its_proof_rests_on(kind, label):
    for step in (Parts(Sequencing(JOBS, machines=["A", "B"])), Materials(Packing(JOBS, machines=STOCK))):
        assert step.back(Outcome(None, None, {"kind": kind}, "any")).evidence == {"kind": label}


def _many_materials():
    sizes = [34, 34, 33, 33, 33, 33, 45, 45, 28, 27, 28, 27]  # four full bars, which no first fit finds
    jobs = [Job(f"{kind}{at}", {kind: size}) for kind in "ABC" for at, size in enumerate(sizes)]
    return Packing(jobs, machines=[Machine(kind, deadline=100, price=1) for kind in "ABC"])


def test_without_time_each_part_gets_a_first_plan_and_no_search(monkeypatch):
    monkeypatch.delattr("fptsched.solving.search.supervise")
    result = solve(_many_materials(), time_limit=0)
    assert result.bound == 12 <= result.value


def test_a_hint_reaches_each_part():
    problem = _many_materials()
    best = solve(problem)
    step = Materials(problem)
    assert [solve(part, time_limit=0, hint=step.hint(best)).value for part in step.simpler] == [4, 4, 4]
