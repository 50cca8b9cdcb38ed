"""The verb, its words and its workbook."""

import json
import re
import shlex
import shutil
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from fptsched.formats.tables.writing import Sheet, write_workbook
from tests.conftest import ROOT

TASKS = """ID,Task Name,Duration,Start,Finish,Predecessors,Resource Names,Notes
1,Dig,2 days,2027-03-01,2027-03-02,,Al,=1+1
2,Fence,1 day,2027-03-01,2027-03-01,,Al,
3,Sow,1 day,2027-03-03,2027-03-03,"1,2",Bo,
"""


def test_the_answer_leads_and_compares_with_the_file(cli):
    Path("tasks.csv").write_text(TASKS)
    lines = cli("project", "tasks.csv").out.splitlines()
    assert lines[:3] == [
        "Finishes Thu 4 March, after 4 working days: 1 working day later than the file's Wed 3 March.",
        "No plan finishes earlier.",
        "Not used: column 'Notes'.",
    ]
    assert "The file's dates overbook Al on Mon 1 March, with 'Dig', 'Fence'." in lines


def test_the_workbook_can_be_filled_in_and_read_again(cli):
    Path("tasks.csv").write_text(TASKS)
    cli("project", "tasks.csv", "-o", "plan.xlsx")
    book = CalamineWorkbook.from_path("plan.xlsx")
    assert book.sheet_names[:6] == ["Summary", "Plan", "By person", "Load", "People", "Calendar"]
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    header, dig, fence, sow = sheets["Plan"]
    assert (sow[header.index("Predecessors")], dig[header.index("Notes")]) == ("1,2", "=1+1")
    dig[header.index("% Complete")], fence[header.index("Status")] = 0.5, "Done"
    write_workbook("later.xlsx", [Sheet(name, [], rows) for name, rows in sheets.items()])
    result = json.loads(cli("project", "later.xlsx", "--start", "2027-03-04", "--strict", "--json").out)
    assert result["summary"] == {"finish": "2027-03-05T17:00", "working_days": 2, "critical": ["Dig", "Sow"]}


def test_the_template_solves_as_it_is(cli):
    cli("project", "--template", "new.xlsx")
    result = json.loads(cli("project", "new.xlsx", "--strict", "--json").out)
    assert (result["status"], result["not_used"]) == ("optimal", [])


def test_a_workbooks_indents_are_its_outline(cli):
    with xlsxwriter.Workbook("tasks.xlsx") as book:
        sheet, indented = book.add_worksheet(), book.add_format({"indent": 1})
        for row, cells in enumerate([("Task", "Days"), ("Phase", 9), ("A", 2), ("B", 3)]):
            sheet.write_row(row, 0, cells, indented if row > 1 else None)
    assert json.loads(cli("project", "tasks.xlsx", "--json").out)["summary"]["working_days"] == 3


def test_the_guide_shows_what_is_printed(cli):
    shutil.copytree(ROOT / "examples", "examples")
    shown = re.findall(
        r"```sh\n(fptsched [^`]*)\n```\n\n```text\n(.*?)```", (ROOT / "docs/projects.md").read_text("utf-8"), re.S
    )
    assert len(shown) > 2
    for commands, text in shown:
        runs = [cli(*shlex.split(command)[1:]) for command in commands.splitlines()]
        assert runs[-1].out.startswith(text)
