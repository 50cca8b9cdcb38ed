"""The JSON and the logs of test runners. Each reader returns None for what is not its own."""

import re
from collections.abc import Iterator
from typing import Any

from fptsched.formats.jsontext import loads
from fptsched.formats.timings.report import Report, file_of
from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked
from fptsched.model.numbers import non_negative, ratio

_PYTEST = re.compile(r"^(?:\S+Z )? *(\d+\.\d+)s (?:call|setup|teardown) +(\S.*?)\s*$", re.M)
_RUNTIME = re.compile(r"^([^\s,;:\"]+\.[A-Za-z]+):(\d+(?:\.\d+)?(?:e-?\d+)?)\s*$", re.M)
_COLOURS = re.compile(r"\x1b\[[\d;]*m")


def _objects(owner: dict[str, Any], key: str) -> list[dict[str, Any]]:
    listed = owner.get(key) or []
    if type(listed) is not list or any(type(item) is not dict for item in listed):
        raise InputError(f"{quote(key)} must be a list of objects")
    return listed


def _specs(suite: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield from _objects(suite, "specs")
    for inner in _objects(suite, "suites"):
        yield from _specs(inner)


def _playwright(document: dict[str, Any]) -> Report:
    report = Report("Playwright's report")
    for spec in _specs(document):
        results = [result for test in _objects(spec, "tests") for result in _objects(test, "results")]
        for time in [result.get("duration") for result in results] or [0]:  # an interrupted try has -1
            report.add(f"{spec.get('file')}:{spec.get('line')}", spec.get("file"), 0 if time == -1 else time, 1_000)
    return report


def _jest(document: dict[str, Any]) -> Report:
    report = Report("Jest's report")
    for suite in _objects(document, "testResults"):
        file, span = suite.get("name") or suite.get("testFilePath"), suite.get("perfStats") or suite
        tests = _objects(suite, "assertionResults") or _objects(suite, "testResults")
        for test in tests:
            report.add(f"{file}::{test.get('fullName') or test.get('title')}", file, test.get("duration") or 0, 1_000)
        if not tests:  # it failed to load, and still has to run somewhere
            report.add(file, file, 0)
        ends = [span.get(key, span.get(f"{key}Time")) if type(span) is dict else None for key in ("start", "end")]
        if None not in ends:
            start, end = (checked(f"the start and end of {quote(file)}", non_negative, moment) for moment in ends)
            report.wholes[str(file)] = ratio(max(0, end - start), 1_000)
    return report


def _cypress(document: dict[str, Any]) -> Report:
    report = Report("cypress-split's timings")
    for entry in _objects(document, "durations"):
        report.add(entry.get("spec"), entry.get("spec"), entry.get("duration"), 1_000)
    return report


def _go(text: str) -> Report:
    """A subtest's time is within that of its parent."""
    report = Report("go test's events")
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("{") and '"Elapsed"' in line:
            try:
                event = loads(line)
                package, test = event.get("Package", ""), event.get("Test")
                if "Elapsed" in event and test is None:
                    report.wholes[str(package)] = checked("Elapsed", non_negative, event["Elapsed"])
                elif "Elapsed" in event and "/" not in str(test):
                    report.add(f"{package}::{test}", package, event["Elapsed"])
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
    return report


def from_json(text: str) -> Report | None:
    if re.search(
        r'^\{.{0,400}"Action": ?"(start|run|output|build-output|pass|fail|skip)".*\}\s*$', text[:20_000], re.M
    ):
        return _go(text)
    readers = {"suites": _playwright, "testResults": _jest, "durations": _cypress}
    if re.match(r"\s*\{", text) and any(re.search(rf'"{key}"\s*:\s*\[', text) for key in readers if f'"{key}"' in text):
        document = loads(text)
        return next((read(document) for key, read in readers.items() if type(document.get(key)) is list), None)
    return None


def from_log(text: str) -> Report | None:
    text = _COLOURS.sub("", text) if "\x1b" in text else text
    text = text if "\n" in text else text.replace("\r", "\n")
    if any(f"s {phase} " in text for phase in ("call", "setup", "teardown")) and (rows := _PYTEST.findall(text)):
        report = Report("pytest's durations")
        for time, name in rows:
            report.add(name, file_of(name), time)
        if re.search(r"durations < [\d.]+s hidden|slowest \d+ durations", text):
            report.warnings.append("pytest has left out some tests; --durations=0 -vv lists all, and --only adds them")
        return report
    if not (rows := _RUNTIME.findall(text[:100_000])):
        return None
    lines = [line for line in text.splitlines() if line.strip()]
    if len(rows := _RUNTIME.findall(text)) * 2 < len(lines) and not rows[0][0].endswith((".rb", ".feature")):
        return None
    report = Report("parallel_tests' log")
    for name, time in dict(rows).items():  # the last entry counts
        report.add(name, name, time)
    report.warnings += [f"{len(lines) - len(rows):,} lines are no path:seconds, and are left out"] * (
        len(rows) < len(lines)
    )
    return report
