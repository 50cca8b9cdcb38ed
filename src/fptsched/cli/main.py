"""The entry point: parse, run one verb, and turn every failure into one line and an exit code."""

import gc
import io
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from fptsched import __version__
from fptsched.cli.arguments import parse
from fptsched.cli.console import BUG, INTERRUPTED, USAGE, plain_warnings, say
from fptsched.model.errors import InputError, quote


def _say_bug(error: BaseException | None) -> None:
    """One line, with what a report needs: the version, the error, and where it was raised."""
    trace, place = None if error is None else error.__traceback__, ""
    while trace is not None:
        module = trace.tb_frame.f_globals.get("__name__", "")
        place = f" in {module}, line {trace.tb_lineno}" if module.startswith("fptsched") else place
        trace = trace.tb_next
    say(f"error: this is a bug in fptsched {__version__}; please report it, with the input: {quote(error)}{place}")


def _is_strict() -> bool:
    return os.environ.get("FPTSCHED_STRICT") == "1"


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with plain_warnings():
            options = parse(sys.argv[1:] if arguments is None else arguments)
            module, name = options.handler.split(":")
            code = getattr(import_module(f"fptsched.cli.{module}"), name)(options)
        sys.stdout.flush()
        return code
    except InputError as error:
        say(f"error: {error}")
    except MemoryError:
        say("error: out of memory")
    except OSError as error:
        say(f"error: {error}")
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except SystemExit as leaving:  # after --help or --version
        return int(leaving.code or 0)
    except BaseException as error:  # a library in Rust fails by a panic, which is no Exception
        if _is_strict():
            raise
        _say_bug(error)
        return BUG
    return USAGE


def run() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no solver uses its threads, and starting them takes time
    gc.set_threshold(200_000, 50, 1_000)
    if not _is_strict():
        threading.excepthook = lambda failure: _say_bug(failure.exc_value)
    code = main()
    if "distributed" in sys.modules or "fptsched.app.server" in sys.modules:  # their processes are tidied up at exit
        sys.exit(code)
    try:
        sys.stdout.flush()
    finally:
        os._exit(code)  # all is written; freeing a million jobs, or waiting for a stopped solver, only costs time
