"""A kernel module as the source of a Cython extension: a struct for each class, and a Python type around it."""

import zlib
from pathlib import Path
from textwrap import indent

from building.functions import Translation, c_type
from building.sources import SCALARS, Class, Function, Module, load

_DIRECTIVES = "# cython: language_level=3, cdivision=True, cpow=True, auto_pickle=False, binding=False\n"
_FORMATS = {"Ints": ("lq", 8), "Flag": ("lq", 8), "Index": ("il", 4), "Floats": ("d", 8), "Bytes": ("B", 1)}


def _unpack(target: str, value: str, kind: str | Class) -> str:
    """The statement that gives a C variable the value of a Python one."""
    if isinstance(kind, Class):
        return f"{target} = <{c_type(kind)}>state_of({value}, {kind.c_name!r})"
    if kind in SCALARS:
        return f"{target} = {value}"
    formats, size = _FORMATS[kind.removesuffix("2")]
    shape = f"{1 + kind.endswith('2')}, <void**>&{target}.data, &{target}.size, &{target}.width"
    return f"point_at({value}, b{formats!r}, {size}, {shape})"


def _field(name: str, kind: str | Class) -> str:
    """An array or a part is also held as the Python object that it was set from, and is read back as that."""
    held = kind not in SCALARS
    lines = [f"cdef object held_{name}"] * held
    lines += ["@property", f"def {name}(self):", f"    return self.{f'held_{name}' if held else f'state.{name}_'}"]
    lines += [f"@{name}.setter", f"def {name}(self, value):", f"    {_unpack(f'self.state.{name}_', 'value', kind)}"]
    return "\n".join(lines + [f"    self.held_{name} = value"] * held)


def _entry(translation: Translation) -> str:
    function, (_, *arguments) = translation.function, translation.arguments.items()
    returns = translation.result != "void"
    call = f"{function.c_name}({', '.join(['&self.state', *(f'{name}_' for name, _ in arguments)])})"
    lines = [f"cdef {c_type(kind)} {name}_" for name, kind in arguments]
    lines += [f"cdef {translation.result} result"] * returns
    lines += [_unpack(f"{name}_", f"given_{name}", kind) for name, kind in arguments]
    lines += ["with nogil:", f"    {'result = ' * returns}{call}", "leave(self.state.stop_)"]
    head = f"def {function.node.name}({', '.join(['self', *(f'given_{name}' for name, _ in arguments)])}):\n"
    return head + indent("\n".join(lines + ["return result"] * returns), "    ")


class Extension:
    """The module's entries, and all that they call, in this module or another."""

    def __init__(self, module: Module) -> None:
        self.module = module
        package, _, name = module.name.rpartition(".")
        self.name = f"{package}._{name}"
        self._functions: dict[Function, Translation] = {}
        self._structs: list[Class] = []
        for kernel in module.classes:
            self._declare(kernel)
            for method in kernel.methods.values():
                if method.marked("entry"):
                    self._translate(method)

    def _declare(self, kind: str | Class) -> None:
        if isinstance(kind, Class) and kind not in self._structs:
            for part in kind.fields.values():
                self._declare(part)
            self._structs.append(kind)

    def _translate(self, function: Function) -> None:
        if function not in self._functions:
            self._functions[function] = translation = Translation(function)
            for kind in (translation.arguments | translation.locals).values():
                self._declare(kind)
            for callee in translation.callees:
                self._translate(callee)

    @property
    def vectorised(self) -> list[str]:
        return [function.c_name for function in self._functions if function.marked("vectorised")]

    def _wrapper(self, kernel: Class) -> str:
        parts = [f"cdef {kernel.c_name} state", f"_c_name = {kernel.c_name!r}"]
        parts += ["def _address(self):\n    return <size_t>&self.state"]
        parts += [_field(name, kind) for name, kind in kernel.fields.items()]
        parts += [_entry(self._functions[method]) for method in kernel.methods.values() if method.marked("entry")]
        return f"cdef class {kernel.node.name}:\n" + indent("\n".join(parts), "    ") + "\n"

    def text(self) -> str:
        stamps = {name: zlib.crc32(load(name).path.read_bytes()) for name in sorted(self.module.sources)}
        parts = [_DIRECTIVES, (Path(__file__).parent / "prelude.pxi").read_text("utf-8")]
        parts.append(f"SOURCES = {stamps!r}\nCHECKED = CHECK_BOUNDS\n")
        for kernel in self._structs:
            fields = "".join(f"    {c_type(kind)} {name}_\n" for name, kind in kernel.fields.items())
            parts.append(f"ctypedef struct {kernel.c_name}:\n{fields}")
        parts += [translation.text() for translation in self._functions.values()]
        return "\n".join(parts + [self._wrapper(kernel) for kernel in self.module.classes])
