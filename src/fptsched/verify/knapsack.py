"""The verifier's own bounded knapsack, for certificates made of LP duals."""

from fptsched.verify.faults import require

_MOST_CELLS = 2_000_000_000
_MOST_STATES = 2_000_000
_TOO_LARGE = "the certificate is too large to check"


def most_value(
    sizes: list[int | None], slots: list[int], counts: list[int], values: list[int], room: int, limit: int | None
) -> int:
    """The most value within `room`, and within `limit` slots if that is given."""
    pieces = []
    for size, slot, count, value in zip(sizes, slots, counts, values, strict=True):
        if size is None or value == 0:
            continue
        left = min(count, room // size if size else count, count if limit is None else limit // slot)
        bunch = 1
        while left:
            bunch = min(bunch, left)
            pieces.append((bunch * size, 0 if limit is None else bunch * slot, bunch * value))
            left -= bunch
            bunch *= 2
    places = min(limit or 0, sum(slot for _, slot, _ in pieces))
    cells = (room + 1) * (places + 1)
    if cells > 100_000_000 or len(pieces) < 8:
        return _by_states(pieces, room, places)
    require(cells * len(pieces) <= _MOST_CELLS, _TOO_LARGE)
    import numpy as np

    wide = sum(value for _, _, value in pieces) >= 1 << 62
    best = np.zeros((places + 1, room + 1), object if wide else np.int64)
    for size, slot, value in pieces:
        target = best[slot:, size:]
        np.maximum(target, best[: places + 1 - slot, : room + 1 - size] + value, out=target)
    return int(best[-1, -1])


def _by_states(pieces: list[tuple[int, int, int]], room: int, places: int) -> int:
    best = {(0, 0): 0}
    for size, slot, value in pieces:
        for (load, used), worth in list(best.items()):
            state = load + size, used + slot
            if state[0] <= room and state[1] <= places and best.get(state, -1) < worth + value:
                best[state] = worth + value
        require(len(best) <= _MOST_STATES, _TOO_LARGE)
    return max(best.values())
