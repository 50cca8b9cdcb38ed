import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fptsched import Balancing, InputError, InvalidSchedule, Job, parse_problem, parse_result, solve, verify
from tests.naive import problems

SAVEABLE = [
    problems.balancing,
    problems.packing,
    lambda r: problems.sequencing(r, functions=False),
    lambda r: problems.selection(r, functions=False),
]
JUNK = [None, True, -1, 0, 1.5, 10**30, "", "x", "1/0", "=1", [], [[]], [[1, 2]], {}, {"x": {}}]


@given(st.randoms(use_true_random=True))
def test_problems_and_results_survive_json(random):
    problem = random.choice(SAVEABLE)(random)
    result = solve(problem)
    assert parse_problem(problem.to_json()) == problem and parse_result(result.to_json()) == result


@given(st.text(min_size=1))
def test_any_name_survives_json(name):
    problem = Balancing([Job(name, "10/3")], 2)
    assert parse_problem(problem.to_json()) == problem and '"10/3"' in problem.to_json()
    assert parse_result(solve(problem).to_json()).machines[0].jobs == {name: 1}


def _damaged(random, text):
    if random.random() < 0.3:
        at = random.randrange(len(text))
        return text[:at] + random.choice(['"', "{", "]", ",", "-", "e9", ""]) + text[at + random.randint(0, 3) :]
    node = document = json.loads(text)
    while (
        isinstance(
            node[key := random.choice(list(node) if isinstance(node, dict) else range(len(node)))],
            dict | list,
        )
        and node[key]
        and random.random() < 0.8
    ):
        node = node[key]
    node[key] = random.choice(JUNK)
    return json.dumps(document)


@settings(max_examples=500)
@given(st.randoms(use_true_random=True))
def test_damage_gives_an_input_error_or_something_valid(random):
    problem = random.choice(SAVEABLE)(random)
    result = solve(problem, method="quick")
    with suppress(InputError):
        other = parse_problem(_damaged(random, problem.to_json()))
        assert parse_problem(other.to_json()) == other
    with suppress(InputError, InvalidSchedule):
        verify(problem, altered := parse_result(_damaged(random, result.to_json())))
        assert altered.value == result.value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format": 2, "problem": "packing"}', "format 2"),
        ('{"problem": "packing", "deadlin": 3, "jobs": []}', "did you mean 'deadline'"),
        ('{"problem": "packing", "deadline": NaN, "jobs": []}', "deadline must be a finite"),
        ('{"problem": "packing", "deadline": 1e999999999, "jobs": []}', "limit of 1,000"),
        ('{"problem": "packing", "deadline": 1, "deadline": 2}', "appears twice"),
        ("[" * 21 + "]" * 21, "limit of 20"),
        ("[" * 100_000, "limit of 20"),
        ('{"problem": ', "line 1"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json(text, words):
    with pytest.raises(InputError, match=words):
        parse_problem(text)


@pytest.mark.parametrize(
    "line", (Path(__file__).parent / "format-1.jsonl").read_text().splitlines(), ids=lambda line: line[8:22]
)
def test_files_of_format_1_still_open(line):
    """These lines are never regenerated: they stand for files that users have saved."""
    saved = json.loads(line)
    problem, result = parse_problem(saved["problem"]), parse_result(saved["result"])
    verify(problem, result)
    assert solve(problem).value == result.value
    assert json.loads(result.to_json()) == json.loads(saved["result"])
