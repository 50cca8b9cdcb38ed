"""Fills in the files of `templates/`. Whatever a template prints is escaped and made harmless, unless it is markup."""

from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined

from fptsched.report.labels import harmless


def source(name: str) -> str:
    return files("fptsched.report").joinpath("templates", name).read_text("utf-8")


def _digest(text: str) -> str:
    """By which a content security policy allows this script or style, and no other."""
    return f"sha256-{b64encode(sha256(text.encode()).digest()).decode()}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(source),
        autoescape=True,
        finalize=lambda value: harmless(value) if type(value) is str else value,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["digest"] = _digest
    return environment


def filled(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
