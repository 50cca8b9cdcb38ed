"""The entry point: parse, run one verb, and turn every failure into one line and an exit code."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from fptsched.cli.arguments import parse
from fptsched.cli.console import INTERRUPTED, USAGE, say
from fptsched.model.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    try:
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
    return USAGE


def run() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no solver uses its threads, and starting them takes time
    gc.set_threshold(200_000, 50, 1_000)
    code = main()
    if "distributed" in sys.modules:
        sys.exit(code)
    try:
        sys.stdout.flush()
    finally:
        os._exit(code)  # all is written; freeing a million jobs, or waiting for a stopped solver, only costs time
