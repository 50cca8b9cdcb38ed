"""Rejection by a table over (accepted length, cost), job by job in Smith's order, kept to its lower convex hull.

Whatever is accepted later, the length so far costs its total weight for each unit. So only a state that is the
best at some such weight can matter, and that weight lies within known limits. The hull is short as a rule.
"""

from collections.abc import Iterator
from itertools import accumulate

from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.classical.smith import smith_order
from fptsched.solvers.one_machine.heuristics import quick
from fptsched.solvers.one_machine.instance import Instance, Order

State = tuple[int, int, int]  # the clock, the cost so far, and a bit for each copy accepted
_FEW_COPIES, _FEW_STATES = 200, 6_000
_MOST_STATES = 3_000_000  # at one time


def _hull(states: list[State], lightest: int, heaviest: int) -> list[State]:
    """Those with the least cost + weight·clock for some weight between the two."""
    states.sort()
    kept: list[State] = []
    clock = cost = 0
    for state in states:
        later, cheaper, _ = state
        if kept and cost - cheaper <= lightest * (later - clock):
            continue
        while kept:
            if len(kept) == 1:
                if cost - cheaper < heaviest * (later - clock):
                    break
            elif (kept[-2][1] - cost) * (later - clock) > (cost - cheaper) * (clock - kept[-2][0]):
                break
            kept.pop()
            if kept:
                clock, cost, _ = kept[-1]
        kept.append(state)
        clock, cost = later, cheaper
    return kept


def _search(instance: Instance, ledger: Ledger[Order]) -> Iterator[int]:
    """Yields the number of states after each copy. There is a hull for each number of rejections, if that counts."""
    copies = [job for job in smith_order(instance) for _ in range(instance.counts[job])]
    weights = [instance.curves[job][0][2] for job in copies]
    to_come, top = [*accumulate(reversed(weights), initial=0)], max(weights, default=0)
    step, most_rejected = int(not instance.unlimited), len(copies) - instance.fewest
    hulls = [[(instance.start, 0, 0)]]
    for at, job in enumerate(copies):
        time, penalty, (_, base, weight), bit = (
            instance.times[job],
            instance.penalties[job],
            instance.curves[job][0],
            1 << at,
        )
        grown = [
            [(clock + time, cost + base + weight * (clock + time), bits | bit) for clock, cost, bits in hull]
            for hull in hulls
        ]
        if penalty is not None:
            grown += [[]] * (step and len(grown) <= most_rejected)
            for hull, target in zip(hulls, grown[step:], strict=False):
                target += [(clock, cost + penalty, bits) for clock, cost, bits in hull]
        rest = to_come[len(copies) - 1 - at]
        hulls = [_hull(own, max(0, rest - (most_rejected - n) * top), rest) for n, own in enumerate(grown)]
        yield sum(map(len, hulls)) + len(hulls)
    if ends := [state[1:] for hull in hulls[step * (len(copies) - instance.most) :] for state in hull]:
        _, bits = min(ends)
        accepted = dict.fromkeys(copies, 0)
        for at, job in enumerate(copies):
            accepted[job] += bits >> at & 1
        quick.offer(instance, ledger, [pair for pair in accepted.items() if pair[1]])
        ledger.exhausted()


def try_at_once(instance: Instance, ledger: Ledger[Order]) -> None:
    if instance.mandatory < instance.copies <= _FEW_COPIES and instance.required <= instance.most:
        for total in accumulate(_search(instance, ledger)):
            if total > _FEW_STATES:
                return


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    for states in _search(instance, ledger):
        budget.check()
        if states > _MOST_STATES:
            raise TooLarge("the hulls of rejection")
