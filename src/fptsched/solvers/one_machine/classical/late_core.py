"""Few weighted late jobs with one due date: a knapsack, solved outwards from the greedy set in plain Python."""

from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.classical import late
from fptsched.solvers.one_machine.heuristics import quick
from fptsched.solvers.one_machine.instance import Instance, Order

_FEW_JOBS, _FEW_STATES = 2_000, 3_000


def _best_flips(items: list[tuple[int, int, int]], split: int, room: int) -> int | None:
    """A bit for each (time, gain, job) that is best moved across `split`, before which they leave `room`.

    The items fall by gain for their time. None if it takes too many states.
    """
    states, best, flips, work = [(0, 0, 0)], 0, 0, 0  # the time added, the gain lost, and the flips
    low, high, (pivot_time, pivot_gain, _) = split - 1, split, items[split]
    while states and (low >= 0 or high < len(items)):
        adding = high < len(items) and (low < 0 or high - split < split - low)
        at, low, high = (high, low, high + 1) if adding else (low, low - 1, high)
        time, gain, _ = items[at]
        # A flip costs at least its distance from the ratio at the split.
        if room * pivot_gain - abs(gain * pivot_time - pivot_gain * time) < (best + 1) * pivot_time:
            continue
        time, gain, bit = (time, gain, 1 << at) if adding else (-time, -gain, 1 << at)
        merged = sorted(states + [(added + time, lost - gain, bits | bit) for added, lost, bits in states])
        if (work := work + len(merged)) > _FEW_STATES:
            return None
        # Time left over gains at most the next ratio, and time in excess loses at least the one before.
        rates = items[high][:2] if high < len(items) else (1, 0), items[low][:2] if low >= 0 else (0, 1)
        states, least = [], merged[0][1] + 1
        for state in merged:
            added, lost, bits = state
            if lost < least:
                least, (per, worth) = lost, rates[added > room]
                if added <= room and -lost > best:
                    best, flips = -lost, bits
                if (room - added) * worth >= (best + 1 + lost) * per:
                    states.append(state)
    return flips


def try_at_once(instance: Instance, ledger: Ledger[Order]) -> None:
    if not len(instance.times) == instance.copies <= _FEW_JOBS or not late.has_late_shape(instance):
        return
    candidates = late.candidates(instance)
    gains = {gain for _, _, gain in candidates}
    if len(gains) < 2 or None in gains or candidates[0].due < candidates[-1].due or 0 in instance.times:
        return
    room, shift = candidates[0].due, 2 * max(instance.times).bit_length()
    items = [(instance.times[job], gain, job) for _, job, gain in candidates]
    items.sort(key=lambda item: -(item[1] << shift) // item[0])
    split = 0
    while split < len(items) and items[split][0] <= room:
        room, split = room - items[split][0], split + 1
    if (flips := _best_flips(items, split, room) if split < len(items) else 0) is not None:
        chosen = sorted(job for at, (_, _, job) in enumerate(items) if (at < split) != flips >> at & 1)
        quick.offer(instance, ledger, late.order_of(instance, dict.fromkeys(chosen, 1)))
        if ledger.best is not None:
            ledger.exhausted()
