"""Fill Numba's cache. Run as a module, it compiles the kernel modules that it is given."""

import importlib
import pkgutil
import sys
from concurrent.futures import ThreadPoolExecutor

from fptsched.runtime import kernels
from fptsched.runtime.budget import Budget, available_cores


def compile_all() -> None:
    """Compile and load every kernel module, one process a core."""
    names = [
        found.name
        for package in ("fptsched.sequencing", "fptsched.makespan", "fptsched.rejection")
        for found in pkgutil.iter_modules(importlib.import_module(package).__path__, package + ".")
        if found.name.endswith("_kernel")
    ]
    modules = [importlib.import_module(name) for name in names]
    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(lambda module: kernels.compiled(module, Budget()), modules))


def _compile(name: str) -> None:
    module = importlib.import_module(name)
    with open(module.__file__ or "", "rb") as source:
        if sys.platform != "win32":  # wait for a process already at work on this module, and use its result
            import fcntl

            fcntl.flock(source, fcntl.LOCK_EX)
        kernels.build(module, may_compile=True)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        _compile(argument)
