"""Several reports as one table of tests."""

import os
import re
from collections.abc import Sequence

from fptsched.formats.sources import decode
from fptsched.formats.timings.junit import read_junit
from fptsched.formats.timings.report import Report
from fptsched.formats.timings.runners import from_json, from_log
from fptsched.model.errors import InputError
from fptsched.model.numbers import Number, ratio


def files_in(paths: Sequence[str]) -> list[str]:
    """A folder stands for the XML and JSON files at any depth in it."""
    found = []
    for path in paths:
        inside = (os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names)
        found += (
            sorted(own for own in inside if own.lower().endswith((".xml", ".json"))) if os.path.isdir(path) else [path]
        )
    return list(dict.fromkeys(found))


def read_report(data: bytes, encoding: str | None) -> Report | None:
    """None for anything but a test runner's report."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return None
    if re.match(
        rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(\?xml|!--|!DOCTYPE|(\w+:)?testsuite)", data[:400].replace(b"\0", b"")
    ):
        return read_junit(data)
    marked = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = decode(data, encoding, []) if encoding or marked else data.decode("utf-8-sig", "replace")
    report = from_json(text) or from_log(text)
    if report is not None and any("\ufffd" in name for name in report.times) and "\ufffd".encode() not in data:
        raise InputError("is a test report that is not in UTF-8; name its encoding with --encoding")
    return report


def merged(reports: Sequence[Report]) -> Report:
    """A test that several reports have takes their mean. A file's own time counts if only one report has the file."""
    if len(reports) == 1:
        return reports[0]
    whole, runs, owners = (
        Report(", ".join(sorted({report.runner for report in reports}))),
        dict[str, list[Number]](),
        dict[str, int](),
    )
    for report in reports:
        for name, time in report.times.items():
            runs.setdefault(name, []).append(time)
        whole.files |= report.files
        whole.wholes |= report.wholes
        whole.warnings += report.warnings
        owners |= {file: owners.get(file, 0) + 1 for file in set(report.files.values())}
    whole.times = {
        name: ratio(round(ratio(10**6 * sum(own), len(own))), 10**6) if own[1:] else own[0]
        for name, own in runs.items()
    }
    whole.wholes = {file: time for file, time in whole.wholes.items() if owners.get(file) == 1}
    return whole
