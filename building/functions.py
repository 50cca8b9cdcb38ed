"""One function of a kernel as C: its locals and its statements. Users' names gain an underscore."""

import ast

from building.expressions import Expressions, Place, Value, c_type
from building.sources import SCALARS, Class, Function, Type

_NARROWED = {"Index": "TO_INDEX", "Bytes": "TO_BYTE"}


def _locals(function: Function) -> dict[str, Type]:
    """A local is an integer, unless it is annotated."""
    found, nodes = dict(function.arguments), list(ast.walk(function.node))
    for node in nodes:
        if isinstance(node, ast.AnnAssign):
            kind = function.module.type_of(node.annotation, node)
            if not isinstance(node.target, ast.Name) or found.setdefault(node.target.id, kind) != kind:
                raise function.module.refusal(node, "only a local can be annotated, and it keeps one type")
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.setdefault(node.id, "int")
    return found


class Translation:
    """`text` defines the function that `head` declares. It needs the types of its `variables`, and its `callees`."""

    def __init__(self, function: Function) -> None:
        self._function, self._of = function, Expressions(function, _locals(function))
        self._lines: list[str] = []
        self._exits: list[str] = []  # what `break` means in each loop around the present statement
        self._block(function.node.body)
        self.variables, self.callees = self._of.variables, self._of.callees

        arguments = {f"{name}_": kind for name, kind in function.arguments.items()}
        listed = ", ".join(f"{c_type(kind)} {name}" for name, kind in arguments.items()) or "void"
        wide = function.marked("vectorised") or function.marked("side_by_side")
        manner = "VECTORISED static" if wide else "static inline"
        self.head = f"{manner} {c_type(function.result)} {function.c_name}({listed})"
        declared = [f"{c_type(kind)} {name} = {{0}};" for name, kind in self.variables.items() if name not in arguments]
        ending = [] if function.result == "None" else ["NO_RESULT();"]
        self.text = "\n".join([f"{self.head} {{", *declared, *self._lines, *ending, "}\n"])

    def _say(self, node: ast.stmt, *steps: str) -> None:
        """A trap, a profiler and a debugger then all name the line of Python."""
        self._lines += [f'#line {node.lineno} "{self._function.module.file}"', " ".join(steps)]

    def _do(self, node: ast.stmt, steps: list[str]) -> None:
        self._say(node, *(f"{step};" for step in steps))

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant(str())) | ast.AnnAssign(value=None):
                pass
            case ast.Expr(ast.Call() as call):
                self._do(node, [f"(void){self._of.value(call).text}"])
            case ast.Assign(targets, value):
                self._assign(node, targets, value)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(node, [target], value)
            case ast.AugAssign():
                self._update(node)
            case ast.If(test, body, otherwise):
                self._say(node, f"if ({self._of.condition(test).text}) {{")
                self._block(body)
                self._lines.append("} else {")
                self._block(otherwise)
                self._lines.append("}")
            case ast.While(test):
                self._loop(node, f"while ({self._of.condition(test).text}) {{")
            case ast.For():
                self._count(node)
            case ast.Break():
                self._lines.append(self._exits[-1])
            case ast.Continue():
                self._lines.append("continue;")
            case ast.Return():
                self._return(node)
            case _:
                raise self._of.refusal(node, "compiled code has no such statement")

    def _store(self, place: Place, value: Value, target: ast.expr) -> str:
        if isinstance(target, ast.Attribute) and isinstance(place.type, Class):
            raise self._of.refusal(target, "only Python can give a field another part")
        text = self._of.fitted(value, place.type, target).text
        return f"{place.text} = {_NARROWED.get(place.array or '', '')}({text})"

    def _parts(self, value: ast.expr, steps: list[str]) -> list[Value]:
        """The members of a tuple, each in a temporary."""
        if isinstance(value, ast.Tuple):
            return [self._of.held(self._of.value(part), steps) for part in value.elts]
        whole = self._of.held(self._of.value(value), steps)
        if not isinstance(whole.type, tuple):
            raise self._of.refusal(value, f"a tuple is needed, not {whole.type}")
        return [self._of.read(Place(f"{whole.text}.part{at}", kind)) for at, kind in enumerate(whole.type)]

    def _assign(self, node: ast.stmt, targets: list[ast.expr], value: ast.expr) -> None:
        """As in Python, the whole right side is worked out first, and then the targets from left to right."""
        steps: list[str] = []
        if not isinstance(targets[0], ast.Tuple):
            values = [self._of.held(self._of.value(value), steps)] * len(targets)
        elif isinstance(value, ast.IfExp):
            cases = ([ast.copy_location(ast.Assign(targets, case), node)] for case in (value.body, value.orelse))
            return self._statement(ast.copy_location(ast.If(value.test, *cases), node))
        else:
            values = self._parts(value, steps)
            if len(targets) > 1 or len(targets := targets[0].elts) != len(values):
                raise self._of.refusal(node, "a tuple is unpacked once, into as many targets as it has members")
        for target, given in zip(targets, values, strict=True):
            place = self._of.place(target)
            steps += [*place.steps, self._store(place, given, target)]
        return self._do(node, steps)

    def _update(self, node: ast.AugAssign) -> None:
        """The target's place and its old value come before the right side, which may change both."""
        change, place = self._of.number(node.value), self._of.place(node.target)
        steps = list(place.steps)
        if change.calls and place.array:
            pointer = self._of.temporary(f"{place.array}_item *")
            steps.append(f"{pointer} = &{place.text}")
            place = place._replace(text=f"(*{pointer})")
        if place.type not in SCALARS:
            raise self._of.refusal(node, f"a number is needed, not {place.type}")
        old = self._of.held(self._of.read(place._replace(steps=())), steps)
        new = self._of.held(self._of.combined(old, node.op, change, node), steps)
        self._do(node, [*steps, self._store(place, new, node.target)])

    def _loop(self, node: ast.While | ast.For, opening: str) -> None:
        beyond = f"beyond_{node.lineno}"  # a `break` passes over the loop's `else`
        self._say(node, opening)
        self._exits.append(f"goto {beyond};" if node.orelse else "break;")
        self._block(node.body)
        self._exits.pop()
        self._lines.append("}")
        if node.orelse:
            self._block(node.orelse)
            self._lines.append(f"{beyond}:;")

    def _count(self, node: ast.For) -> None:
        """The loop has a counter of its own, so its variable may be changed, and keeps its last value."""
        match node.iter:
            case ast.Call(ast.Name("range"), [ast.expr() as end], []):
                first, step = ast.Constant(0), 1
            case ast.Call(ast.Name("range"), [first, end], []):
                step = 1
            case ast.Call(ast.Name("range"), [first, end, ast.Constant(int() as step)], []) if step:
                pass
            case ast.Call(ast.Name("range"), [first, end, ast.UnaryOp(ast.USub(), ast.Constant(int() as back))], []):
                step = -back
            case _:
                step = 0
        if not step or not isinstance(node.target, ast.Name):
            raise self._of.refusal(node, "a `for` takes one name over a range, whose step is a written number")
        steps: list[str] = []
        counter, limit = (self._of.held(self._of.integer(bound), steps) for bound in (first, end))
        more = f"{counter.text} {'<' if step > 0 else '>'} {limit.text}"
        onward = f"{counter.text} = ADD({counter.text}, {step})"
        variable = self._store(self._of.place(node.target), counter, node.target)
        innermost = sum(isinstance(part, ast.For | ast.While) for part in ast.walk(node)) == 1
        promise = "INDEPENDENT " if innermost and self._function.marked("side_by_side") else ""
        self._loop(node, f"{promise}for ({', '.join(steps)}; {more}; {onward}) {{ {variable};")

    def _return(self, node: ast.Return) -> None:
        result, steps = self._function.result, list[str]()
        if (node.value is None) != (result == "None"):
            raise self._of.refusal(node, f"the function is declared to return {result}")
        if node.value is None:
            text = ""
        elif isinstance(result, tuple):
            if len(parts := self._parts(node.value, steps)) != len(result):
                raise self._of.refusal(node, f"the function is declared to return {len(result)} values")
            members = (self._of.fitted(part, kind, node).text for part, kind in zip(parts, result, strict=True))
            text = f"({c_type(result)}){{{', '.join(members)}}}"
        else:
            text = self._of.fitted(self._of.value(node.value), result, node).text
        self._do(node, [*steps, f"return {text}"])
