"""The verb `app`. The app runs the other verbs' code, so it stands above them, and is loaded here by its name."""

from argparse import Namespace
from importlib import import_module
from importlib.util import find_spec

from fptsched.cli import values
from fptsched.cli.console import SUCCESS
from fptsched.model.errors import InputError


def start(options: Namespace) -> int:
    if (port := values.count("--port", options.port) or 0) > 65_535:
        raise InputError(f"--port must be at most 65535, not {port}")
    if not all(map(find_spec, ("starlette", "uvicorn"))):
        raise InputError('`fptsched app` needs Starlette and uvicorn; install them with: pip install "fptsched[app]"')
    import_module("fptsched.app.server").serve(options.files, port, options.browser)
    return SUCCESS
