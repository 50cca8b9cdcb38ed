"""One function of a kernel as Cython. The statements stay as they are; names gain types, and arrays become pointers."""

import ast
from copy import deepcopy
from textwrap import indent

from building.sources import SCALARS, Class, Function, Unsupported

_BUILT_IN = {"int": "<int64_t>", "float": "<double>", "row": "row_of", "bool": "truth"} | {
    name: name for name in ("min", "max", "abs", "range", "log", "exp", "sqrt")
}
_OPERATORS = {ast.FloorDiv: "floor_div", ast.Mod: "floor_mod"}


def c_type(kind: str | Class) -> str:
    return f"{kind.c_name}*" if isinstance(kind, Class) else SCALARS.get(kind, kind)


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name), list(arguments), [])


def _literal(value: int | float) -> ast.expr:
    wide = type(value) is int and abs(value) >= 1 << 31
    return ast.Name(f"({value!r}{'LL' * wide})")


class Translation(ast.NodeTransformer):
    """Users' names gain an underscore, which keeps them apart from Cython's. `callees` are the functions it needs."""

    def __init__(self, function: Function) -> None:
        self.function, self.module, node = function, function.module, deepcopy(function.node)
        self.callees: list[Function] = []
        self.arguments: dict[str, str | Class] = {
            argument.arg: function.owner if function.owner and not at else self.module.type_of(argument.annotation)
            for at, argument in enumerate(node.args.args)
        }
        self.locals = {name: kind for name, kind in self._locals(node).items() if name not in self.arguments}
        self.result = self._result(node.returns)
        statements = node.body[1:] if ast.get_docstring(node) else node.body
        self._body = [ast.fix_missing_locations(self.visit(statement)) for statement in statements]

    def _locals(self, node: ast.FunctionDef) -> dict[str, str | Class]:
        """A local is an integer, unless it is annotated."""
        inner = list(ast.walk(node))
        found: dict[str, str | Class] = {
            name.id: "int" for name in inner if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store)
        }
        annotated = [statement for statement in inner if isinstance(statement, ast.AnnAssign)]
        return found | {ast.unparse(a.target): self.module.type_of(a.annotation) for a in annotated}

    def _result(self, annotation: ast.expr | None) -> str:
        if isinstance(annotation, ast.Subscript) and isinstance(annotation.slice, ast.Tuple):
            return f"({', '.join(c_type(self.module.type_of(part)) for part in annotation.slice.elts)})"
        return "void" if isinstance(annotation, ast.Constant) else c_type(self.module.type_of(annotation))

    def _refuse(self, node: ast.expr) -> Unsupported:
        return Unsupported(f"{self.module.path}:{node.lineno}: cannot compile {ast.unparse(node)}")

    def _class_of(self, node: ast.expr) -> Class:
        kind = None
        if isinstance(node, ast.Name):
            kind = (self.arguments | self.locals).get(node.id)
        elif isinstance(node, ast.Attribute):
            kind = self._class_of(node.value).fields.get(node.attr)
        if not isinstance(kind, Class):
            raise self._refuse(node)
        return kind

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in self.arguments or node.id in self.locals:
            return ast.Name(f"{node.id}_")
        if isinstance(value := self.module.names.get(node.id), int | float):
            return _literal(value)
        raise self._refuse(node)

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return _literal(node.value) if isinstance(node.value, int | float) else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        if node.attr not in self._class_of(node.value).fields:
            raise self._refuse(node)
        return ast.Attribute(self.visit(node.value), f"{node.attr}_")

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        return ast.Assign([self.visit(node.target)], self.visit(node.value)) if node.value else ast.Pass()

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        array, index = self.visit(node.value), node.slice
        if isinstance(index, ast.Slice):
            if index.lower is None or index.upper or index.step:
                raise self._refuse(node)
            return _call("tail_of", array, self.visit(index.lower))
        size, width = ast.Attribute(array, "size"), ast.Attribute(array, "width")
        if isinstance(index, ast.Tuple):
            place = _call("cell", self.visit(index.elts[0]), size, self.visit(index.elts[1]), width)
        else:
            place = _call("inside", self.visit(index), size)
        return ast.Subscript(ast.Attribute(array, "data"), place)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        left, right = self.visit(node.left), self.visit(node.right)
        if type(node.op) in _OPERATORS:  # C rounds towards zero, and Python down
            return _call(_OPERATORS[type(node.op)], left, right)
        widened = {ast.LShift: "<int64_t>", ast.Div: "<double>"}.get(type(node.op))
        return ast.BinOp(_call(widened, left) if widened else left, node.op, right)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if type(node.op) not in _OPERATORS:
            return self.generic_visit(node)
        value = ast.BinOp(deepcopy(node.target), node.op, node.value)
        return ast.Assign([self.visit(node.target)], self.visit(value))

    def visit_Call(self, node: ast.Call) -> ast.expr:
        callee, original = node.func, deepcopy(node)
        arguments = [self.visit(argument) for argument in node.args]
        found: object = None
        if isinstance(callee, ast.Attribute):
            if callee.attr in ("bit_count", "bit_length"):
                return _call(callee.attr, self.visit(callee.value))
            if callee.attr == "stopped":
                return _call("is_set", ast.Attribute(self.visit(callee.value), "stop_"))
            found = self._class_of(callee.value).methods.get(callee.attr)
            arguments.insert(0, self.visit(callee.value))
        elif isinstance(callee, ast.Name):
            if callee.id == "len":
                return ast.Attribute(arguments[0], "size")
            if callee.id in _BUILT_IN:
                return _call(_BUILT_IN[callee.id], *arguments)
            found = self.module.names.get(callee.id)
        if not isinstance(found, Function) or node.keywords:
            raise self._refuse(original)
        self.callees.append(found)
        return _call(found.c_name, *arguments)

    def text(self) -> str:
        arguments = ", ".join(f"{c_type(kind)} {name}_" for name, kind in self.arguments.items())
        inline = "" if self.function.marked("vectorised") else "inline "
        lines = [f"cdef {c_type(kind)} {name}_" for name, kind in self.locals.items()]
        body = indent("\n".join(lines + [ast.unparse(statement) for statement in self._body]), "    ")
        return f"cdef {inline}{self.result} {self.function.c_name}({arguments}) noexcept nogil:\n{body}\n"
