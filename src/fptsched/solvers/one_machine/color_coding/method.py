"""What this method handles, and its work."""

from fptsched.solvers.method import Estimate, Method, Solver
from fptsched.solvers.one_machine.instance import RULES, Instance
from fptsched.solvers.one_machine.sizes import ends, scheduled


def _color_coding_work(instance: Instance) -> Estimate:
    colours, jobs = scheduled(instance), len(instance.times)
    hashed = colours - instance.mandatory if instance.copies > colours else 0
    if colours > (8 if instance.interrupts else 14) or hashed > 7:
        return f"up to {colours:,} jobs may run, and its table has a row for each set of them; set max_scheduled"
    family = 3.0**hashed * (1 + hashed**2)
    if instance.interrupts:
        return family * 3.0**colours * 50 * jobs**2
    if ends(instance) * 2**colours > 200_000_000:
        return f"a table over {ends(instance):.3g} times would not fit in memory"
    return family * 2**colours * ends(instance) * min(jobs, len(set(instance.times)) * colours)


def _color_coding() -> Solver:
    from fptsched.solvers.one_machine.color_coding.driver import solve

    return solve


COLOR_CODING = Method(
    "color-coding",
    "named",
    "Theorems 7 and 8: tables over colours",
    Instance,
    RULES,
    _color_coding_work,
    _color_coding,
)
