"""What the verdict of the four verbs says of columns that were not used. Each command in it has been tried."""

import shlex
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence

from fptsched.cli.arguments import parse
from fptsched.cli.belonging import can_be_read_again, likeliest, readings
from fptsched.model.errors import InputError, listing
from fptsched.model.services import FROM_TABLE
from fptsched.reading.cells.signs import Look, Sign
from fptsched.reading.columns.unused import Unused, check_strictly, not_used_lines
from fptsched.reading.inputs import Inputs
from fptsched.reading.problems import unhonoured, unused_of


class Doubts:
    """`read` reads the tables of any such command, and raises `InputError` if that fails."""

    def __init__(self, options: Namespace, inputs: Inputs, paths: Sequence[str], read: Callable[[Namespace], Inputs]):
        self._options, self._inputs, self._paths, self._read = options, inputs, paths, read
        self._signs = {title: signs for own in inputs.accounts for title, signs in own.not_used.items()}
        self._assumed = [line for own in inputs.accounts for line in own.doubts]
        self._open = [title for title, signs in self._signs.items() if signs is not None]
        looks = {sign.look for title in self._open for sign in self._signs[title] or ()}
        linked = Look.STEPS in looks or Look.ROWS in looks or "after" in unhonoured(inputs).values()
        calendar = inputs.table.origin.calendar
        may_be_cut = calendar.measure is not None or (calendar.unit is None and Look.KINDS in looks)
        worth_asking = self._assumed or linked or (self._open and (may_be_cut or options.verb != "pack"))
        self._trade = likeliest(list(readings(options, paths, linked))) if worth_asking else None
        self._by_trade = self._trade.telling(self._open) if self._trade else []

    def _choices(self, title: str, look: Look) -> Iterator[list[str]]:
        """The options of this verb that might honour such a column."""
        options, taken = self._options, self._inputs.table.headings
        is_timed = options.verb in ("sequence", "select")
        fields = {
            Look.ROWS: "after" if is_timed else None,
            Look.COUNTS: "count" if options.verb == "pack" or self._inputs.table.origin.calendar.measure else None,
            Look.DATES: "due" if is_timed else None,
            Look.NAMES: "machine" if options.verb != "pack" else None,
        }
        if (name := fields.get(look)) and name not in taken and name not in unhonoured(self._inputs).values():
            machines = ["--machines", FROM_TABLE] * (name == "machine" and not options.machines)
            objective = ["--objective", "tardiness"] * (name == "due" and options.verb == "sequence")
            yield ["--column", f"{name}={title}", *machines, *objective]

    def _own_remedy(self, title: str, sign: Sign) -> str | None:
        for choice in self._choices(title, sign.look) if can_be_read_again(self._paths) else ():
            words = [*(word for word in self._options.command if word != "--strict"), *choice]
            try:
                if title not in self._read(parse(words[1:])).account.not_used:
                    return f"this honours it: {shlex.join(words)}"
            except InputError:
                continue
        return None

    def _judged(self, plain: Unused) -> Unused:
        title, signs = plain.title, self._signs[plain.title] or []
        if title in unhonoured(self._inputs):  # the caveat has its remedy
            return Unused(title)
        if self._trade and title in self._by_trade:
            return Unused(title, self._trade.look(title, signs), is_rule=True)
        if self._trade and self._trade.fields.get(title) in ("start", "finish", "actual_start", "actual_finish"):
            return plain  # the dates of an earlier plan
        for sign in signs:
            if remedy := self._own_remedy(title, sign):
                return Unused(title, sign.look.value, remedy)
        left = self._trade.reading.unused if self._trade and signs else []
        is_plain = plain.look or self._options.verb == "pack"
        return next((own for own in left if own.title == title and own.remedy and is_plain), plain)

    def _advice(self) -> list[str]:
        if self._trade is None or not (self._by_trade or self._assumed):
            return []
        gain = f"honours {listing(self._by_trade)}" if self._by_trade else "reads it so"
        return [f"This looks like {self._trade.whose}; this {gain}: {self._trade.command}"]

    def lines(self) -> list[str]:
        """Raises `InputError` where --strict does not allow what they say."""
        columns = list(map(self._judged, unused_of(self._inputs)))
        if self._options.strict:
            rules = [title for title in unhonoured(self._inputs) if title in self._open]
            check_strictly([own._replace(is_rule=own.is_rule or own.title in rules) for own in columns])
        return [*not_used_lines(columns), *self._assumed, *self._advice()]
