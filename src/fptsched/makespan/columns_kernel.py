"""Which stored configurations are still allowed."""

from __future__ import annotations

from fptsched.runtime.kernels import Bytes, Bytes2, Ints, Ints2, entry


@entry
def mark_usable(
    kinds: Ints,
    starts: Ints,
    items: Ints,
    copies: Ints,
    size: Ints2,
    demand: Ints,
    clash: Bytes2,
    capacity: Ints,
    waste: int,
    usable: Bytes,
) -> None:
    """Clear `usable` for configurations that are too full or too empty, exceed a demand, or hold a clash."""
    for column in range(len(kinds)):
        kind = kinds[column]
        if kind < 0 or not usable[column]:
            continue
        space = capacity[kind]
        for a in range(starts[column], starts[column + 1]):
            item = items[a]
            space -= copies[a] * size[kind, item]
            if copies[a] > demand[item] or (copies[a] > 1 and clash[item, item]):
                usable[column] = 0
            for b in range(starts[column], a):
                if clash[item, items[b]]:
                    usable[column] = 0
        if space < 0 or space > waste:
            usable[column] = 0
