"""Aim for a perfect split: fill one machine after another to the brim, spending the long items first.

While many items are left, some subset hits a machine's capacity exactly. The short items that are
saved give the last machines many subsets to choose from as well.
"""

from random import Random

from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.heuristics.subset_sum import by_bitset, by_differencing
from fptsched.solvers.loads.instance import Fit, Plan, plan_of, spelled_out

_LARGEST_BITSET = 500_000_000


def _subset(sizes: list[int], room: int, leeway: int, kept: int, random: Random) -> Steps[list[int]]:
    """Positions in `sizes`, which fall, whose sum is as near below `room` as could be found."""
    goal = room - leeway // 2
    if len(sizes) * room < _LARGEST_BITSET:
        order = [0, *sorted(range(1, len(sizes)), key=lambda at: at * random.uniform(1, 2))]
        yield 50 + len(sizes) * room // 40_000
        return [at for at, on in zip(order, by_bitset([sizes[at] for at in order], goal), strict=True) if on]
    best: tuple[int, list[int]] | None = None
    for reach in (1.2, 2, 4, 10):  # how far down the list the pool is drawn from
        drawn = random.sample(range(min(len(sizes), int(reach * kept))), min(len(sizes), kept - 1))
        taken, rest, half = [], goal, sum(sizes[at] for at in drawn) // 2
        for at in sorted(set(range(len(sizes))).difference(drawn)):
            if rest - sizes[at] >= half:
                taken.append(at)
                rest -= sizes[at]
        taken += [
            at for at, on in zip(drawn, by_differencing([sizes[at] for at in drawn], rest, kept), strict=True) if on
        ]
        yield 100 + (2 << (len(drawn) + 1) // 2) // 10
        error = abs(sum(sizes[at] for at in taken) - goal)
        best = min(best or (error, taken), (error, taken))
        if 2 * error <= leeway or len(sizes) < kept:
            break
    return best[1] if best else []


def fill_in_turn(fit: Fit, effort: int) -> Steps[Plan]:
    """A schedule for machines that differ in capacity alone, with no cap on jobs. It may exceed the capacities."""
    random, size = Random(effort), fit.sizes[0]
    items, kinds = spelled_out(fit.counts), spelled_out(fit.bins)
    homes, left = [len(kinds) - 1] * len(items), list(range(len(items)))
    slack = sum(fit.capacity[kind] for kind in kinds) - sum(size[item] for item in items)
    kept = min(max(fit.capacity).bit_length() + 6, 26 + 6 * effort, 46)
    for machine, kind in enumerate(kinds[:-1]):
        if not left:
            break
        share = slack // (len(kinds) - machine)
        room, leeway = fit.capacity[kind] - min(share, 0), max(share, 0)
        chosen = yield from _subset([size[items[copy]] for copy in left], room, leeway, kept, random)
        for at in sorted(chosen, reverse=True):
            homes[left[at]] = machine
            slack += size[items[left.pop(at)]]
        slack -= fit.capacity[kind]
    return plan_of(kinds, items, homes)
