"""Imported once, by the process that the working ones are copied from. They then start at once."""

import gc
from contextlib import suppress
from importlib import import_module
from pkgutil import walk_packages

for _package in ("fptsched.app.work", "fptsched.trades", "fptsched.report", "fptsched.solvers"):
    for _module in walk_packages(import_module(_package).__path__, f"{_package}."):
        if ".cp_sat." not in _module.name:  # OR-Tools takes long to load, and a first plan does without it
            with suppress(ImportError, OSError):  # a search that needs it says so
                import_module(_module.name)
gc.freeze()
gc.set_threshold(200_000, 50, 1_000)
