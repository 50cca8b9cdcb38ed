"""Every example in the README and the docs runs, and every link leads somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from fptsched import parse_problem, solve
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = [
    pytest.param(language, code, id=f"{page.stem}-{number}")
    for page in PAGES
    for number, (language, code) in enumerate(
        re.findall(r"```(sh|python|json)\n(.*?)```", page.read_text("utf-8"), re.S)
    )
    if not code.endswith("&& pytest\n")  # the command that is running now
]


@pytest.mark.parametrize(("language", "code"), BLOCKS)
def test_example(language, code, tmp_path, cli):
    if language == "python":
        assert "assert " in code
        exec(code, {})
    elif language == "json":
        assert solve(parse_problem(code)).status == "optimal"
    else:
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
        for line in code.replace("\\\n", "").splitlines():
            program, *arguments = shlex.split(line.removeprefix('pip install ".[app,cp]" && '))
            if program == "fptsched" and arguments[0] != "batch":  # whose workers need a main module
                done = cli(*arguments)
                assert done.code == 0, done.err
                continue
            command = [sys.executable, *{"fptsched": ["-m", "fptsched"], "python": []}[program], *arguments]
            done = subprocess.run(
                command, cwd=tmp_path, capture_output=True, env=os.environ | {"PYTHONPATH": str(ROOT)}
            )
            assert done.returncode == 0, (done.stdout + done.stderr).decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
