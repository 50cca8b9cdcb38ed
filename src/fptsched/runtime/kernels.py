"""Kernels: loops written once, and run either compiled on int64 or by Python on integers of any size.

A kernel module is plain Python that marks its entry points with `@entry`. As it stands it works on
object arrays, which serves tiny problems (Numba is never imported) and numbers beyond int64.
`compiled` makes a twin of the module in which every function is compiled and `WHOLE` is int64.

Compiling is left to a separate process that fills Numba's cache. The solver only waits for it, so
the time limit and Ctrl-C hold, and a run that is cut short still leaves the code compiled.
"""

import logging
import os
import sys
import threading
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, TypeAlias, TypeVar

import numpy as np

from fptsched.runtime.budget import Budget

# An entry point's annotations give its compiled signature, so each kind of array has its own name.
Ints: TypeAlias = Any  # int64, or Python integers in an object array
Ints2: TypeAlias = Any  # the same in two dimensions
Ints3: TypeAlias = Any  # and in three
Floats: TypeAlias = Any  # float64
Index: TypeAlias = Any  # int32
Bytes: TypeAlias = Any  # uint8
Bytes2: TypeAlias = Any  # uint8 in two dimensions
WHOLE: Any = object  # the dtype of the integer arrays that a kernel allocates
SAFE = 1 << 60  # magnitudes below this can be added a few times in int64
TINY = 3_000  # estimated steps below which Python is done before Numba would have loaded

F = TypeVar("F", bound=Callable[..., Any])
log = logging.getLogger("fptsched")
_twins: dict[str, SimpleNamespace] = {}
_compilers: dict[str, Any] = {}
_ahead: dict[str, Any] = {}
_lock = threading.Lock()


def entry(function: F) -> F:
    function.is_entry = True  # type: ignore[attr-defined]
    return function


class Backend:
    """Where kernels run, and the matching type of integer array."""

    def __init__(self, native: bool, budget: Budget) -> None:
        self.native = native
        self.budget = budget
        self.dtype: Any = np.int64 if native else object
        self.stop: Ints = np.frombuffer(budget.flag, np.int64)

    @classmethod
    def fitting(cls, magnitude: int, steps: float, budget: Budget) -> "Backend":
        """Compiled, unless a number may reach `magnitude` and overflow, or there are very few `steps`."""
        return cls(magnitude < SAFE and steps > TINY, budget)

    def array(self, values: Any) -> Ints:
        return np.ascontiguousarray(values, self.dtype)

    def load(self, module: ModuleType) -> Any:
        return compiled(module, self.budget) if self.native else module


def rebound(module: ModuleType, wrap: Callable[[Any], Any], **replacements: Any) -> SimpleNamespace:
    """A copy of a kernel module with its functions wrapped, and some of its names replaced."""
    functions = {name: value for name, value in vars(module).items() if isinstance(value, FunctionType)}
    scope: dict[str, Any] = {}
    for function in functions.values():  # a helper from another module brings its constants along
        scope |= function.__globals__
    scope |= vars(module) | replacements
    for name, function in functions.items():
        if function is not entry and name not in replacements:
            copy = FunctionType(function.__code__, scope, function.__name__)
            copy.__module__ = function.__module__
            scope[name] = wrap(copy)
    return SimpleNamespace(**scope)


class _NotCached(Exception):
    pass


def build(module: ModuleType, may_compile: bool) -> SimpleNamespace:
    """The compiled twin, from the cache. Without `may_compile`, a miss raises `_NotCached`."""
    import numba
    from numba.core import event

    # Numba only notices changes to a function's own file, so the cache's name covers those of its helpers.
    files = sorted({value.__code__.co_filename for value in vars(module).values() if isinstance(value, FunctionType)})
    stamp = zlib.crc32(b"".join(Path(file).read_bytes() for file in files if os.path.isfile(file)))

    def jit(function: Any) -> Any:
        function.__qualname__ += f"_{stamp:x}"
        try:
            return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
        except RuntimeError:  # no folder to cache in
            return numba.njit(nogil=True, error_model="numpy")(function)

    caller = threading.get_ident()

    class Guard(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if not may_compile and threading.get_ident() == caller:
                raise _NotCached

        def on_end(self, _: Any) -> None:
            pass

    types = {
        "int": numba.int64,
        "float": numba.float64,
        "bool": numba.boolean,
        "Ints": numba.int64[::1],
        "Ints2": numba.int64[:, ::1],
        "Ints3": numba.int64[:, :, ::1],
        "Floats": numba.float64[::1],
        "Index": numba.int32[::1],
        "Bytes": numba.uint8[::1],
        "Bytes2": numba.uint8[:, ::1],
    }
    twin = rebound(module, jit, WHOLE=np.int64)
    with event.install_listener("numba:compile", Guard()):
        for name, function in vars(module).items():
            if getattr(function, "is_entry", False) and function.__module__ == module.__name__:
                notes = [note for key, note in function.__annotations__.items() if key != "return"]
                getattr(twin, name).compile(tuple(types[note] for note in notes))
                getattr(twin, name).disable_compile()
    return twin


def _start_compiler(*names: str) -> Any:
    import subprocess

    if getattr(sys, "frozen", False) or not sys.executable:
        return None
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "fptsched.runtime.precompile", *names],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(path for path in sys.path if path)},
            start_new_session=True,
        )
    except OSError:
        return None


def _compile_ahead() -> None:
    """Use a second core for the other kernel modules that have been imported, as they are likely to be next."""
    imported = {name for name in list(sys.modules) if name.startswith("fptsched.") and name.endswith("_kernel")}
    if (names := sorted(imported.difference(_twins, _compilers))) and not _ahead:
        _ahead.update(dict.fromkeys(names, _start_compiler(*reversed(names))))


def compiled(module: ModuleType, budget: Budget) -> Any:
    """The compiled twin of a kernel module. Raises `Stopped` if the budget ends while it is compiled."""
    name = module.__name__
    while name not in _twins:
        with _lock:
            if name in _twins:
                break
            if name not in _compilers:
                try:
                    _twins[name] = build(module, may_compile=False)
                except _NotCached:
                    log.info("compiling a solver; this happens once, and carries on if this run ends first")
                    _compilers[name] = _start_compiler(name)
                    _compile_ahead()
                continue
            if _compilers[name] is None or _compilers[name].poll() is not None:
                _twins[name] = build(module, may_compile=True)  # compiles only if the other process failed
                continue
        budget.check()
        time.sleep(0.02)
    return _twins[name]
