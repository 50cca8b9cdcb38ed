"""Cutting lists as real systems write them."""

import json
from pathlib import Path

import pytest

from tests.trades.exports import cases_in, check_renaming, run_on

CASES = [case for name in ("exports.toml", "layouts.toml") for case in cases_in(Path(__file__).with_name(name))]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("order", [1, -1])
def test_an_export_gives_its_answer(cli, case, order):
    run = run_on(cli, "cut", dict(list(case["files"].items())[::order]), case["options"], "--json")
    if "error" in case:
        assert run.code == 2 and case["error"] in run.err
        return
    assert run.code == 0, run.err
    result = json.loads(run.out)
    pieces = sum(load["count"] * sum(load["jobs"].values()) for load in result["machines"])
    found = {"bars": result["summary"]["bars"], "pieces": pieces, "price": result["summary"]["price"]}
    if "waste" in case["expect"]:
        found["waste"] = round(result["summary"]["waste_percent"], 1)
    assert found == {"price": None} | case["expect"]


@pytest.mark.parametrize("case", [case for case in CASES if "expect" in case.values[0]])
def test_its_workbook_gives_the_same_again(cli, case):
    first = run_on(cli, "cut", case["files"], case["options"], "--json", "-o", "plan.xlsx")
    assert json.loads(cli("cut", "plan.xlsx", "--json").out)["summary"] == json.loads(first.out)["summary"]


@pytest.mark.parametrize("case", [case for case in CASES if "rules" in case.values[0]])
def test_no_rule_is_dropped_in_silence(cli, case):
    for title in case["rules"]:
        check_renaming(cli, "cut", case["files"], case["options"], title)
