"""JUnit XML. A document that declares an entity is refused, so that none is ever expanded or fetched."""

import re
from typing import NoReturn
from xml.parsers import expat

from fptsched.formats.timings.report import Report
from fptsched.model.errors import InputError


def _node_id(owner: str, name: str, file: str | None) -> tuple[str, str]:
    """pytest writes a module and its classes with dots, and by default no file. Classes begin with a capital."""
    parts = owner.split(".")
    depth = len(re.split(r"[/.]", file)) - 1 if file and owner.startswith(re.sub(r"/", ".", file[:-3])) else None
    depth = depth or next((at for at, part in enumerate(parts) if at and part[:1].isupper()), len(parts))
    path = "/".join(parts[:depth]) + ".py"
    return "::".join([path, *parts[depth:], name]), path


def _no_entities(*_: object) -> NoReturn:
    raise InputError("declares an XML entity, which a test report never needs")


def read_junit(data: bytes) -> Report:
    report, suites, parser = Report("JUnit XML"), list[dict[str, str]](), expat.ParserCreate()
    untimed = []

    def start(tag: str, fields: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not suites and tag not in ("testsuites", "testsuite"):
            raise InputError("is XML, but no JUnit report, which begins with <testsuites> or <testsuite>")
        suite = suites[-1] if suites else {}
        suites.append(
            suite | fields | {"runner": suite.get("runner") or fields.get("name", "")} if tag == "testsuite" else suite
        )
        if tag != "testcase":
            return
        name, owner = fields.get("name", ""), fields.get("classname") or suite.get("name", "")
        file = fields.get("file") or suite.get("file") or suite.get("filepath")
        if suite.get("runner") == "pytest" and name and fields.get("classname"):
            name, file = _node_id(owner, name, file)
        elif name and owner:
            name = f"{owner}::{name}"
        time = fields.get("time", "").strip()
        untimed.extend([name] * (not time))
        try:  # Maven groups thousands, and some locales write a decimal comma
            report.add(name, file or owner or name, time.replace(",", "" if "." in time else ".") or 0)
        except InputError as error:
            raise InputError(f"line {parser.CurrentLineNumber}: {error}") from None

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: suites.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = _no_entities
    try:
        parser.Parse(data.lstrip(), True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise error if isinstance(error, InputError) else InputError(f"is not well-formed XML: {error}") from None
    report.warnings += [f"{len(untimed):,} tests have no time, and count as 0"] * bool(untimed)
    return report
