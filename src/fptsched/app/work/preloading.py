"""Imported once, by the process that the working ones are copied from. They then start at once."""

import gc
from contextlib import chdir, suppress
from importlib import import_module
from pkgutil import walk_packages

from fptsched.app.desk import Desk
from fptsched.app.examples import EXAMPLES, SAMPLES
from fptsched.app.work.guessing import settled
from fptsched.app.work.jobs import verb_for


def _import_all(name: str) -> None:
    for module in walk_packages(import_module(name).__path__, f"{name}."):
        if ".cp_sat." not in module.name:  # OR-Tools takes long to load, and a first plan does without it
            with suppress(ImportError, OSError):  # a search that needs it says so
                import_module(module.name)


def _read_the_examples() -> None:
    """That compiles the readers' patterns and fills their tables of words. A search would leave threads behind."""
    with chdir(SAMPLES):
        for example in EXAMPLES.values():
            verb_for(settled(Desk(".", example.files)), None).read()


for _package in ("fptsched.trades", "fptsched.report", "fptsched.solvers"):
    _import_all(_package)
_read_the_examples()
gc.freeze()
gc.set_threshold(200_000, 50, 1_000)
