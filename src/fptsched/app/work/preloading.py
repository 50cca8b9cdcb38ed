"""Imported once, by the process that the working ones are copied from. They then start at once."""

import gc
from contextlib import suppress
from importlib import import_module
from pkgutil import walk_packages

from fptsched.runtime.budget import Absent

for _package in map(import_module, ["fptsched.app.work", "fptsched.trades", "fptsched.report", "fptsched.solvers"]):
    for _module in walk_packages(_package.__path__, f"{_package.__name__}."):
        if ".cp_sat." not in _module.name:  # OR-Tools takes long to load, and a first plan does without it
            with suppress(Absent, ImportError, OSError):  # the search says so, if it needs that library
                import_module(_module.name)
gc.freeze()
gc.set_threshold(200_000, 50, 1_000)
