"""The problems whose copies and machines can be written out for the repair."""

from fptsched.solvers.bins.instance import Instance

MOST_COPIES = 50_000


def suits(instance: Instance) -> bool:
    rows = len(instance.counts) * bool(instance.apart) + len(instance.kinds[0].setups)
    largest = max(
        [instance.longest, *instance.rooms(instance.ceiling), *(max(own, default=0) for own in instance.needs)]
    )
    return (
        instance.copies <= MOST_COPIES
        and rows * min(instance.machines, instance.copies) <= 50_000_000
        and largest < 10**100
    )
