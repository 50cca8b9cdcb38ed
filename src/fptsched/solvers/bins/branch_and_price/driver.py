"""A packing is searched directly. A balancing is a series of packings: do the machines suffice by this time?"""

from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, race, slowed
from fptsched.runtime.ledger import SEARCH, Bound, Exhausted, Ledger
from fptsched.solvers.bins.branch_and_price.buying import Buyer, seek
from fptsched.solvers.bins.branch_and_price.master import Master
from fptsched.solvers.bins.branch_and_price.search import Search
from fptsched.solvers.bins.fleets import Fleets
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.local_search import purchases
from fptsched.solvers.bins.local_search.driver import shared
from fptsched.solvers.bins.subset_table import driver as subset_table
from fptsched.solvers.bins.subset_table.method import SUBSET_TABLE
from fptsched.solvers.loads.instance import Plan
from fptsched.solvers.trials import trials

_HEAD_START = 300_000  # microseconds in which the tightest fleets are tried alone
_BEFORE_THE_TABLE = 30_000
_FEW_JOBS = 5


class _Packing:
    """First the LP of the whole, and then the tree. Where there is a choice of stock, another lane seeks schedules."""

    def __init__(self, instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
        self._instance, self._ledger, self._budget = instance, ledger, budget
        self._master, self._fleets = Master(instance, 0, budget), Fleets(instance, budget)
        self._master.add([(load.kind, load.items) for load in (ledger.solution if ledger.best else ())])

    def _cutoff(self) -> int:
        return self._instance.cutoff(self._ledger)

    def relax(self, thorough: bool = False) -> Lane:
        self._relaxed = relaxed = yield from self._master.solve(self._master.root(), self._cutoff(), thorough)
        if relaxed.bound is None:
            yield Exhausted(relaxed.evidence)
        else:
            self._fleets.learn(relaxed.evidence["weights"], relaxed.evidence["most"])
            yield Bound(min(relaxed.bound, self._cutoff()), relaxed.evidence)

    def prove(self) -> Lane:
        """With few jobs a machine, a dive is quick and often meets the bound."""
        master, root = self._master, self._master.root()
        buyer = Buyer(master, self._fleets, self._cutoff) if self._instance.has_choice else None
        search = Search(master, self._cutoff, buyer)
        if buyer is None or self._instance.copies <= _FEW_JOBS * sum(use for use, _ in self._relaxed.uses):
            yield from search.diver.dive(root, self._relaxed, 0)
        if buyer is None:
            yield from self.relax(thorough=True)
        yield from search.tree(root, self._ledger.lower)
        yield Exhausted(search.evidence())

    def seeker(self) -> Lane:
        """It starts from copies of what is known now, since lanes share nothing."""
        patterns, weighings = list(self._master.patterns), list(self._fleets.weighings)

        def lane() -> Lane:
            master, fleets = Master(self._instance, 0, self._budget), Fleets(self._instance, self._budget)
            master.add(patterns)
            fleets.weighings = weighings
            yield from seek(Buyer(master, fleets, self._cutoff), self._ledger, self._cutoff)

        return lane()


def _balancing(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> Lane:
    known = [(load.kind, load.items) for load in (ledger.solution if ledger.best else ())]
    for target, branching in trials(ledger, 1, instance.ceiling):

        def cutoff(target: int = target) -> int:
            return 0 if ledger.to_beat is not None and ledger.to_beat <= target else instance.machines + 1

        master, rooms = Master(instance, target, budget), instance.rooms(target)
        master.add([(at, items) for at, items in known if instance.length(instance.kinds[at], items) <= rooms[at]])
        search, root = Search(master, cutoff), master.root()
        relaxed = yield from master.solve(root, instance.machines + 1, branching)
        evidence, known = relaxed.evidence, [pattern for _, pattern in relaxed.uses] + master.patterns[-500:]
        if relaxed.bound is not None and not branching:
            yield from search.diver.dive(root, relaxed, 0)
            continue
        if relaxed.bound is not None:
            evidence = SEARCH
            yield from search.tree(root)
        if cutoff():
            yield Exhausted() if target >= instance.ceiling else Bound(target + 1, evidence)


def _tables(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> list[Lane]:
    """Where the jobs are few, the table of subsets ends what the LP is slow to."""
    return [] if isinstance(SUBSET_TABLE.estimate(instance), str) else [subset_table.lane(instance, ledger, budget)]


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    has_choice, tables = instance.has_choice, _tables(instance, ledger, budget)

    def run(*lanes: Lane) -> None:
        repairs = slowed(shared(instance, ledger, budget), factor=8 if has_choice else 2)
        race([*lanes, *(slowed(table, _BEFORE_THE_TABLE) for table in tables), repairs], ledger, budget)

    if not instance.packing:
        run(_balancing(instance, ledger, budget))
        return
    packing = _Packing(instance, ledger, budget)
    run(packing.relax(), *(slowed(own, factor=3) for own in purchases.shared(instance, ledger, budget)))
    run(packing.prove(), *[slowed(packing.seeker(), _HEAD_START, 2)] * has_choice)
