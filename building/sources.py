"""What a kernel module defines and imports, read from its syntax tree."""

import ast
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

SCALARS = ("int", "float", "bool")
ELEMENTS = {"Ints": "int", "Index": "int", "Bytes": "int", "Floats": "float"}
ARRAYS = (*ELEMENTS, *(f"{name}2" for name in ELEMENTS))
DECORATORS = ("entry", "side_by_side", "vectorised", "wrapping")

Type: TypeAlias = "str | Class | tuple[Type, ...]"  # a scalar, an array or "None"; a kernel; several results


class Unsupported(Exception):
    """A kernel uses Python that has no translation. The message names the file and line."""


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

    @cached_property
    def arguments(self) -> dict[str, Type]:
        given = self.node.args
        if given.defaults or given.kwonlyargs or given.posonlyargs or given.vararg or given.kwarg:
            raise self.module.refusal(self.node, "a function takes plain arguments, without defaults")
        for decorator in self.node.decorator_list:
            if ast.unparse(decorator) not in DECORATORS:
                raise self.module.refusal(decorator, f"the decorators are {', '.join(DECORATORS)}")
        return {
            argument.arg: self.owner if self.owner and at == 0 else self.module.type_of(argument.annotation, argument)
            for at, argument in enumerate(given.args)
        }

    @cached_property
    def result(self) -> Type:
        returns = self.node.returns
        if isinstance(returns, ast.Subscript) and isinstance(returns.slice, ast.Tuple):
            return tuple(self.module.type_of(part, self.node) for part in returns.slice.elts)
        if isinstance(returns, ast.Constant) and returns.value is None:
            return "None"
        return self.module.type_of(returns, self.node)


@dataclass(eq=False)
class Class:
    module: "Module"
    node: ast.ClassDef
    methods: dict[str, Function] = field(default_factory=dict)

    @property
    def c_name(self) -> str:
        return f"{self.module.c_name}_{self.node.name}"

    def __str__(self) -> str:
        return self.node.name

    @cached_property
    def fields(self) -> dict[str, Type]:
        """The first is the budget's stop flag, which every kernel has."""
        found: dict[str, Type] = {"stop": "Ints"}
        for node in self.node.body:
            if isinstance(node, ast.AnnAssign):
                if node.value is not None:
                    raise self.module.refusal(node, "a field gets its value in __init__")
                found[ast.unparse(node.target)] = self.module.type_of(node.annotation, node)
        return found

    @property
    def entries(self) -> list[Function]:
        return [method for method in self.methods.values() if method.marked("entry")]


class Module:
    """`names` holds its constants, functions and kernel classes, and those that it imports from other kernels."""

    def __init__(self, package: "Package", name: str) -> None:
        self.name, self.file = name, f"{name.replace('.', '/')}.py"
        self.source = (package.root / self.file).read_bytes()
        self.c_name = name.removesuffix("_kernel").partition(".")[2].replace(".", "__")
        self.names: dict[str, int | float | Function | Class] = {}
        for node in ast.parse(self.source).body:
            if isinstance(node, ast.ImportFrom) and (node.module or "").endswith("_kernel"):
                other = package.module(str(node.module))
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

    def refusal(self, node: ast.AST, reason: str) -> Unsupported:
        code = ast.unparse(node).splitlines()[0]
        return Unsupported(f"{self.file}:{getattr(node, 'lineno', 0)}: cannot compile `{code}`: {reason}")

    def type_of(self, annotation: ast.expr | None, owner: ast.AST) -> Type:
        if annotation is None:
            raise self.refusal(owner, "it needs a type")
        name = ast.unparse(annotation).strip("'")
        if name in SCALARS or name in ARRAYS:
            return name
        if isinstance(found := self.names.get(name), Class):
            return found
        raise self.refusal(owner, f"compiled code has no type {name}")


class Package:
    """The kernel modules of the package `name` in the folder `root`."""

    def __init__(self, root: Path, name: str) -> None:
        self.root, self.name = root, name
        self._modules: dict[str, Module] = {}

    def module(self, name: str) -> Module:
        if name not in self._modules:
            self._modules[name] = Module(self, name)
        return self._modules[name]

    def modules(self) -> list[Module]:
        paths = sorted((self.root / self.name).rglob("*_kernel.py"))
        return [self.module(".".join(path.relative_to(self.root).with_suffix("").parts)) for path in paths]
