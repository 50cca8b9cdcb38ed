"""The page's scripts and styles, each joined into one text."""

from functools import cache
from importlib.resources import files


def _joined(folder: str, extension: str) -> str:
    found = [own for own in files("fptsched.report").joinpath(folder).iterdir() if own.name.endswith(extension)]
    return "\n".join(own.read_text("utf-8") for own in sorted(found, key=lambda own: own.name))


@cache
def script() -> str:
    """The files share one scope, and define nothing outside it but `fptsched`."""
    return f'(() => {{\n"use strict";\n{_joined("scripts", ".js")}}})();\n'


@cache
def style() -> str:
    return _joined("styles", ".css")
