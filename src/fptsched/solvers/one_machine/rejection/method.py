"""What these methods handle, and their work."""

from collections import Counter

from fptsched.model.rules import Rule
from fptsched.runtime.counts import rough
from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.one_machine.instance import Instance
from fptsched.solvers.one_machine.rejection import hull
from fptsched.solvers.one_machine.sizes import choose, rejection_vectors

_LINEAR = frozenset({Rule.ORDERING, Rule.REJECTION, Rule.LIMITS})


def _rejection_dp_work(instance: Instance) -> Estimate:
    weights = [curve[0][2] for curve in instance.curves]
    vectors = min(rejection_vectors(instance, instance.times), rejection_vectors(instance, weights))
    most = instance.copies - instance.fewest
    steps = rough(sum([min(count, most) for count in instance.counts]))
    if vectors > 2_000_000 or steps > 5_000_000 or steps * vectors > 8e9:
        return f"a table of {vectors:.3g} rejection vectors over {steps:.3g} jobs would not fit in memory"
    return steps * (vectors + 1_000) + 300 * vectors


def _rejection_dp() -> Solver:
    from fptsched.solvers.one_machine.rejection.vectors import solve

    return solve


def _convex_ip_work(instance: Instance) -> Estimate:
    # Jobs of one ratio hide a subset sum, which costs up to a table over their lengths.
    sample = list(zip(instance.times[:2_000], instance.curves, strict=False))
    tied = max(Counter((curve[0][2] << 64) // time for time, curve in sample if time).values(), default=0)
    subset_sum = min(choose(tied, instance.copies - instance.fewest), rough(max(instance.times, default=0)) * tied)
    return 500.0 * len(instance.times) + 20_000 + subset_sum * min(tied, 50)


def _convex_ip() -> Solver:
    from fptsched.solvers.one_machine.rejection.convex import solve

    return solve


def _hull_work(instance: Instance) -> Estimate:
    if instance.copies > 2_000:
        return "it takes at most 2,000 copies"
    return 100.0 * instance.copies**2 * (1 if instance.unlimited else instance.copies - instance.fewest + 1)


REJECTION_HULL = Method(
    "rejection-hull",
    "named",
    "the convex hull of accepted length and cost, job by job",
    Instance,
    _LINEAR,
    _hull_work,
    lambda: hull.solve,
    at_once=hull.try_at_once,
)
REJECTION_DP = Method(
    "rejection-dp",
    "direct",
    "Theorem 4: a table over vectors of rejections",
    Instance,
    _LINEAR,
    _rejection_dp_work,
    _rejection_dp,
)
CONVEX_IP = Method(
    "convex-ip",
    "direct",
    "Theorem 6: the convex integer program over job types",
    Instance,
    _LINEAR,
    _convex_ip_work,
    _convex_ip,
)
