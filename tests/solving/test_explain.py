import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fptsched import InputError, explain, solve
from fptsched.generate.families import generate
from tests.naive.problems import MAKERS


@pytest.mark.parametrize(
    ("family", "options", "notation", "row"),
    [
        ("identical", {}, "P8||C_max", "Theorem 2"),
        ("speeds", {"jobs": 20}, "Q12|a_i|C_max", "Theorem 3"),
        ("unrelated", {}, "R10||C_max", "Theorem 3"),
        ("rejection", {"rejected": 3, "lengths": 2}, "1||sum_{<=k} e_j + sum w_j C_j", "Theorem 4"),
        ("rejection", {"rejected": 3}, "1||sum_{<=k} e_j + sum w_j C_j", "Theorem 5"),
        ("rejection", {"lengths": 2, "weights": 2}, "1||sum e_j + sum w_j C_j", "Theorem 6"),
        ("selection", {"preemptive": 1}, "1|r_j, deadlines, pmtn|max sum_{<=s} f_j(C_j)", "Theorem 8"),
        ("tardiness", {}, "1||sum w_j T_j", "Theorem 10"),
    ],
)
def test_notation_and_row(family, options, notation, row):
    found = explain(generate(family, 0, options))
    assert found.notation == notation and row in found.table_row
    assert json.loads(found.to_json())["parameters"]["jobs"] == found.parameters["jobs"]


def test_a_hard_problem_gets_advice():
    text = str(explain(generate("identical", 0, {"jobs": 70, "high": 2**48})))
    assert "Round the times" in text and "Allow a gap" in text


@given(st.randoms(use_true_random=True))
def test_explain_and_solve_agree(random):
    problem = random.choice(MAKERS)(random)
    found = explain(problem)
    assert solve(problem).method == found.auto
    for method in found.methods:
        if not method.applies:
            with pytest.raises(InputError, match="does not apply"):
                solve(problem, method=method.name)


def test_only_what_a_trial_has_proved_is_called_easy(monkeypatch):
    monkeypatch.setattr("fptsched.solving.explain._TRIAL", 0.2)
    advice = explain(generate("unrelated", 0, {"jobs": 1_000, "machines": 50})).advice
    assert "trial" in advice[0] and "Easy" not in advice[0] and "e+" not in " ".join(advice)
