"""Kernels: loops written once, and run either compiled on int64 or by Python on integers of any size.

A kernel is a subclass of `Kernel` in a module whose name ends in `_kernel`. The build compiles its `@entry`
methods, with all that they call, into the extension `_kernels`. docs/architecture.md lists what they may use.
"""

import logging
import sys
import zlib
from collections.abc import Callable
from functools import cache, wraps
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, Self, TypeVar, cast

import numpy as np

from fptsched.runtime.arrays import SAFE, Ints
from fptsched.runtime.budget import Budget, Stopped

F = TypeVar("F", bound=Callable[..., Any])
_SLOW = 1.0  # seconds of a run after which interpreted kernels are worth a word
NOT_COMPILED = (
    "the kernels were not compiled when fptsched was installed, so searches run about 100 times slower; "
    "install a C compiler and then fptsched again"
)


def _extension(module: str) -> ModuleType:
    """The one that holds all compiled kernels of the module's package."""
    return import_module(f"{module.partition('.')[0]}._kernels")


@cache
def are_compiled() -> bool:
    try:
        _extension(__name__)
    except ImportError:
        return False
    return True


@cache
def _check_fresh(module: str, stamp: int) -> None:
    source = Path(sys.modules[module].__file__ or "")
    if source.suffix == ".py" and source.is_file() and zlib.crc32(source.read_bytes()) != stamp:
        raise ImportError(f"{module} has changed since it was compiled; run `python setup.py build_ext --inplace`")


@cache
def _twin(kernel: type) -> type:
    """The class with its fields and entries compiled. Its other methods stay Python."""
    extension = _extension(kernel.__module__)
    for module, stamp in extension.stamps().items():
        if module in sys.modules:
            _check_fresh(module, stamp)
    members = extension.members(f"{kernel.__module__}.{kernel.__name__}")
    return type(kernel.__name__, (extension.State, kernel), members)


class Backend:
    """Where kernels run, and the matching type of integer array."""

    def __init__(self, magnitude: int, budget: Budget) -> None:
        """Compiled, unless a number may reach `magnitude` and overflow."""
        self.native = magnitude < SAFE and are_compiled()
        self.budget = budget
        self.dtype: Any = np.int64 if self.native else object
        self.stop: Ints = np.frombuffer(budget.flag, np.int64)

    def array(self, values: Any) -> Ints:
        return np.ascontiguousarray(values, self.dtype)

    def zeros(self, *shape: int) -> Ints:
        return np.zeros(shape, self.dtype)

    def scratch(self, *shape: int) -> Ints:
        """An array that is written before it is read. Compiled, the part never written takes no memory."""
        return np.empty(shape, np.int64) if self.native else self.zeros(*shape)

    def microseconds(self, steps: float) -> int:
        """The work of so many inner steps of a kernel."""
        return 20 + int(steps / 250 if self.native else steps * 2)


class Kernel:
    """Made on a native backend, it is an instance of the compiled twin of its class."""

    def __new__(cls, backend: Backend, *_: Any, **__: Any) -> Self:
        twin: Any = _twin(cast(type, cls)) if backend.native else None
        return object.__new__(cls) if twin is None else twin.__new__(twin)

    def __init__(self, backend: Backend) -> None:
        self.backend, self.stop = backend, backend.stop

    def stopped(self) -> bool:
        """A long loop asks this, and then leaves in any way that it likes: its entry will raise `Stopped`."""
        return bool(self.stop[0])


def entry(method: F) -> F:
    """A method that Python calls. Compiled, it releases the GIL. It never returns once the budget is spent."""

    @wraps(method)
    def interpreted(kernel: Kernel, *arguments: Any) -> Any:
        budget = kernel.backend.budget
        if not are_compiled() and budget.elapsed() > _SLOW and budget.first_time(NOT_COMPILED):
            logging.getLogger("fptsched").info(NOT_COMPILED)
        result = method(kernel, *arguments)
        if kernel.stopped():
            raise Stopped
        return result

    return cast(F, interpreted)


def vectorised(method: F) -> F:
    """A loop that gains from wide vectors. Where the compiler can, it builds one version for each kind of processor."""
    return method


def side_by_side(method: F) -> F:
    """As `vectorised`, with a promise: no turn of an innermost `for` reads an element that another turn writes."""
    return method


def wrapping(method: F) -> F:
    """Its arithmetic may pass 64 bits. Compiled, it keeps the lowest 64, and the checked build lets that be.

    Interpreted, nothing wraps, so no bound may rest on more than those bits.
    """
    return method
