"""Theorems 7 and 8 and Corollary 2: colour the jobs, and let each colour run once.

Under a perfect hash family some colouring gives the jobs of an optimal schedule different colours,
and a table over sets of colours then finds it. Each copy of a mandatory job has a colour of its own.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes, Ints
from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.color_coding import preemptive
from fptsched.solvers.one_machine.color_coding.colours_kernel import ColourTable
from fptsched.solvers.one_machine.color_coding.hash_family import perfect_family
from fptsched.solvers.one_machine.core import Core
from fptsched.solvers.one_machine.instance import Instance, Order
from fptsched.solvers.one_machine.sublimation.networks import list_slots, slot_count

Table = Callable[[Ints], list[int] | None]  # from each job's colours to a schedule that beats the ledger


def _palettes(core: Core, jobs: list[int]) -> Iterator[Ints]:
    """For each colouring, a bit mask for each job of the colours of its copies."""
    fixed, colour = np.zeros(len(core.rows), np.int64), 0
    for job, row in enumerate(core.rows):
        fixed[job] = (1 << row.least) - 1 << colour
        colour += row.least
    room = core.most - colour
    copies = np.array(
        [job for job in jobs if not core.rows[job].least for _ in range(min(room, core.rows[job].most))], np.int64
    )
    for colouring in perfect_family(len(copies), room, core.budget):
        palette = fixed.copy()
        np.bitwise_or.at(palette, copies, 1 << colouring + colour)
        yield palette


def _unbroken(core: Core, wanted: Bytes) -> tuple[Table, list[int]]:
    """Theorem 7's table, and the jobs that the kernel leaves."""
    count = None if core.lazy else slot_count(core)
    if count is None or core.times is None or 8 * len(core.times) * len(wanted) > MEMORY:
        raise TooLarge("the table over colours and times")
    backend = core.backend(16)
    slots, never = list_slots(core, backend, 1), 4 * core.dearest * (core.most + 1)

    def table(palette: Ints) -> list[int] | None:
        colours = ColourTable(backend, slots, palette, wanted, never)
        length = colours.cheapest(core.upper())
        return None if length < 0 else colours.path[:length][::-1].tolist()

    return table, np.unique(slots.job[: slots.size]).tolist()


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    core = Core(instance, ledger, budget, tabulate=5_000_000)
    if ledger.done or core.settled():
        return
    sets, required = np.arange(1 << core.most), (1 << sum(row.least for row in core.rows)) - 1
    wanted = ((sets & required == required) & (np.bitwise_count(sets) >= core.fewest)).astype(np.uint8)
    table: Any
    table, jobs = (preemptive.prepare if core.interrupts else _unbroken)(core, wanted)
    palettes = _palettes(core, jobs)
    while not ledger.done and (batch := list(islice(palettes, 8))):
        budget.check()
        for sequence in list(budget.map(table, batch)):
            for finding in [] if sequence is None else core.found(sequence):
                ledger.offer(*finding)
    if not ledger.done:
        ledger.exhausted()
