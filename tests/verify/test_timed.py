"""The checker and the second opinion, on shops."""

from dataclasses import replace
from pathlib import Path

import pytest

from fptsched import InvalidSchedule, Job, Machine, Sequencing, solve, verify
from fptsched.model.results import Proof

JOBS = [
    Job("a", 2, weight=9, needs={"crew": 1}),
    Job("b", 3, weight=2, needs={"crew": 1}),
    Job("c", 4, needs={"crew": 1}),
]
LOOSE = {"jobs": JOBS, "machines": 2, "resources": {"crew": 2}}


@pytest.mark.parametrize(
    ("strict", "fault"),
    [
        ({"machines": 1}, "which there is not"),
        ({"machines": [Machine("machine", 2, ready=1)]}, "before it is ready"),
        ({"machines": [Machine("machine", 2, speed=2)]}, "exactly its time"),
        ({"resources": {"crew": 1}}, "too little of 'crew'"),
        ({"setups": {"c": 1}}, "set-up"),
        ({"off": [(1, 2)]}, "exactly its time"),
        ({"jobs": [JOBS[0], Job("b", 3, weight=2, after=["a"]), JOBS[2]]}, "has not ended"),
    ],
)
def test_each_rule_is_checked(strict, fault):
    with pytest.raises(InvalidSchedule, match=fault):
        verify(Sequencing(**LOOSE | strict), solve(Sequencing(**LOOSE)))


def test_only_a_pausable_job_may_pause():
    paused = solve(Sequencing([Job("a", 4)], off=[(2, 3)]))
    with pytest.raises(InvalidSchedule, match="not pausable"):
        verify(Sequencing([Job("a", 4, pausable=False)], off=[(2, 3)]), paused)


@pytest.mark.parametrize("between", [[], [Job("elsewhere", {"mill": 0}, after=["a"])]])
def test_a_job_of_no_length_cannot_pass_its_predecessor_to_skip_a_set_up(between):
    def shop(after, setups):
        jobs = [Job("a", {"saw": 0}), Job("b", {"saw": 0}, after=after), *between]
        return Sequencing(jobs, "makespan", machines=["saw", "mill"], setups=setups)

    setups, after = {"a": {"b": 5}}, [job.name for job in between] or ["a"]
    passing = solve(shop([], setups))
    assert passing.value == 0 and solve(shop(after, setups)).value == 5
    with pytest.raises(InvalidSchedule, match="listed behind a job that comes after it"):
        verify(shop(after, setups), passing)
    verify(shop(after, None), passing)  # with no set-up, the order within a moment says nothing


def test_recheck_confirms_refutes_or_stays_undecided(cli):
    problem = Sequencing(**LOOSE)
    alone = solve(Sequencing(**LOOSE | {"machines": 1}))
    Path("p.json").write_text(problem.to_json())
    Path("right.json").write_text(solve(problem).to_json())
    Path("false.json").write_text(replace(alone, proof=Proof(kind="search")).to_json())
    confirmed, refuted = (cli("verify", "p.json", name, "--recheck") for name in ("right.json", "false.json"))
    assert confirmed.code == 0 and "confirmed: CP-SAT finds that no schedule beats 30" in confirmed.out
    assert refuted.code == 1 and "refuted: this schedule holds" in refuted.out and "machine 2" in refuted.out
    huge = Sequencing([Job("a", 10**30)], machines=2)
    Path("p.json").write_text(huge.to_json())
    Path("right.json").write_text(solve(huge).to_json())
    assert "undecided: its numbers" in cli("verify", "p.json", "right.json", "--recheck", "--time-limit", 5).out
