"""A calendar with longer working days."""

from typing import Any, NamedTuple

from fptsched.model.numbers import Number
from fptsched.model.periods import merged
from fptsched.model.records import Shifts


class Overtime(NamedTuple):
    """Each shift that a pause of at least `night` follows lasts longer `by` so much. Breaks stay as they are."""

    by: Number
    night: Number

    def _added(self, shifts: Shifts) -> list[tuple[Number, Number]]:
        spans = merged(shifts.open)
        resumptions = [*(begin for begin, _ in spans[1:]), spans[0][0] + shifts.every]
        return [
            (end, min(end + self.by, resumed))
            for (_, end), resumed in zip(spans, resumptions, strict=True)
            if resumed > end and resumed - end >= self.night
        ]

    def lengthens(self, shifts: Shifts | None) -> bool:
        return shifts is not None and bool(self._added(shifts))

    def shifts(self, shifts: Shifts | None) -> Shifts | None:
        if shifts is None:
            return None
        every, added = shifts.every, self._added(shifts)
        within = [(begin, min(end, every)) for begin, end in added] + [(0, end - every) for _, end in added]
        return Shifts(every=every, open=merged([*shifts.open, *within]))

    def off(self, off: Any, shifts: Shifts | None) -> list[tuple[Number, Number]]:
        """A time off that lasts to the end of a shift takes that shift's overtime too."""
        if shifts is None:
            return list(off)
        added, every = self._added(shifts), shifts.every
        return [
            (begin, end + max([0, *(until - since - (end - since) % every for since, until in added)]))
            for begin, end in off
        ]
