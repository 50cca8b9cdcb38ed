"""What a kernel module defines and imports, read from its syntax tree."""

import ast
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
SCALARS = {"int": "int64_t", "float": "double", "bool": "bint"}
ARRAYS = ("Ints", "Ints2", "Index", "Index2", "Floats", "Floats2", "Bytes", "Bytes2")


class Unsupported(Exception):
    """A kernel uses Python that has no translation."""


@dataclass(eq=False)
class Function:
    module: "Module"
    node: ast.FunctionDef
    owner: "Class | None" = None

    @property
    def c_name(self) -> str:
        return f"{self.owner.c_name if self.owner else self.module.c_name}_{self.node.name}"

    def marked(self, decorator: str) -> bool:
        return any(ast.unparse(node) == decorator for node in self.node.decorator_list)


@dataclass(eq=False)
class Class:
    module: "Module"
    node: ast.ClassDef
    methods: dict[str, Function] = field(default_factory=dict)

    @property
    def c_name(self) -> str:
        return f"{self.module.c_name}_{self.node.name}"

    @property
    def fields(self) -> dict[str, "str | Class"]:
        declared = [node for node in self.node.body if isinstance(node, ast.AnnAssign)]
        return {"stop": "Flag"} | {ast.unparse(node.target): self.module.type_of(node.annotation) for node in declared}


class Module:
    """`names` holds its constants, functions and kernel classes, and those that it imports from the package."""

    def __init__(self, name: str) -> None:
        self.name, self.path = name, SOURCE / f"{name.replace('.', '/')}.py"
        self.c_name = "_".join(name.removesuffix("_kernel").split(".")[-2:])
        self.names: dict[str, int | float | Function | Class] = {}
        self.sources = {name}  # the modules whose text goes into this one's compiled code
        for node in ast.parse(self.path.read_text("utf-8")).body:
            if isinstance(node, ast.ImportFrom) and (node.module or "").endswith("_kernel"):
                other = load(str(node.module))
                self.sources |= other.sources
                self.names |= {a.asname or a.name: other.names[a.name] for a in node.names if a.name in other.names}
            elif isinstance(node, ast.FunctionDef):
                self.names[node.name] = Function(self, node)
            elif isinstance(node, ast.ClassDef) and [ast.unparse(base) for base in node.bases] == ["Kernel"]:
                self.names[node.name] = kernel = Class(self, node)
                methods = [inner for inner in node.body if isinstance(inner, ast.FunctionDef)]
                kernel.methods = {inner.name: Function(self, inner, kernel) for inner in methods}
            elif isinstance(node, ast.Assign):
                self._read_constants(node)

    def _read_constants(self, node: ast.Assign) -> None:
        scope = {name: value for name, value in self.names.items() if isinstance(value, int | float)}
        with suppress(NameError):  # it is no plain number, and so of no use to compiled code
            exec(ast.unparse(node), {"__builtins__": {"range": range}}, scope)
            self.names |= {name: value for name, value in scope.items() if isinstance(value, int | float)}

    @property
    def classes(self) -> list[Class]:
        return [value for value in self.names.values() if isinstance(value, Class) and value.module is self]

    def type_of(self, annotation: ast.expr | None) -> "str | Class":
        name = "" if annotation is None else ast.unparse(annotation).strip("'")
        if name in SCALARS or name in ARRAYS:
            return name
        if isinstance(found := self.names.get(name), Class):
            return found
        raise Unsupported(f"{self.path}:{getattr(annotation, 'lineno', 0)}: compiled code has no type {name!r}")


@cache
def load(name: str) -> Module:
    return Module(name)


def kernel_modules() -> list[Module]:
    paths = sorted(SOURCE.rglob("*_kernel.py"))
    modules = [load(".".join(path.relative_to(SOURCE).with_suffix("").parts)) for path in paths]
    return [module for module in modules if module.classes]
