"""Sums of costs are searched directly. A bottleneck is a series of questions: can all tasks end by so much past due?"""

from fptsched.model.numbers import ceil_div
from fptsched.runtime.budget import Budget
from fptsched.runtime.lanes import Lane, limited, race, slowed
from fptsched.runtime.ledger import SEARCH, Bound, Exhausted, Ledger
from fptsched.solvers.timed import relaxations
from fptsched.solvers.timed.instance import Instance, Solution
from fptsched.solvers.timed.local_search.driver import shared
from fptsched.solvers.timed.priced_paths.networks import Networks
from fptsched.solvers.timed.priced_paths.search import Node, Search
from fptsched.solvers.timed.shops import best_of, cutoff_of, shop_of
from fptsched.solvers.trials import trials


def _sums(networks: Networks, ledger: Ledger[Solution]) -> Lane:
    shop, factor, base = networks.shop, networks.factor, networks.instance.all_penalties
    search = Search(networks, lambda: (cutoff_of(shop, ledger) - base - 1) * factor + 1)

    def report(bound: int) -> Bound:
        return Bound(min(base + ceil_div(bound, factor), cutoff_of(shop, ledger)), SEARCH)

    network, point = networks.build(), networks.first_prices()
    stride = float(abs(point).mean()) / 20 + 1
    if (best := best_of(ledger)) is not None and len(best.ends) and network.arcs > 50_000:
        late = network.moment[network.head[: network.arcs]] > best.ends.max() * 5 // 4
        if 2 * late.sum() > network.arcs:  # the prices of the early part are nearly right, and much cheaper to find
            search.load(Node(network, late, networks.least, point, False))
            yield from search.climb(point, stride, 0.1)
            point, stride = search.dual.best.copy(), search.stride()
    if (
        root := (yield from search.root(Node(network, None, networks.least, point, False), stride, report))
    ) is not None:
        del network
        yield from search.tree(root, report)
    yield Exhausted()


def _bottleneck(networks: Networks, ledger: Ledger[Solution]) -> Lane:
    shop, point = networks.shop, networks.first_prices()
    horizon = networks.instance.horizon + max(0, -int(shop.due.min()))
    for worst, branching in trials(ledger, shop.rate, horizon):
        room = sum(
            int(count) * max(0, min(worst + shop.due.max(), networks.latest[:, kind].max()) - shop.ready[kind])
            for kind, count in zip(networks.kind_of, networks.counts, strict=True)
        )

        def cutoff(worst: int = worst, room: int = room) -> int:
            reached = ledger.to_beat is not None and ledger.to_beat <= worst * shop.rate
            return -networks.never // 4 if reached else room * networks.factor + 1

        search = Search(networks, cutoff)
        node = Node(networks.build(worst), None, networks.least, point, False)
        root = yield from search.root(node, float(abs(point).mean()) / 10 + 1, None)
        point = point if root is None else root.point
        if root is not None and branching:
            yield from search.tree(root, None)
        if (root is None or branching) and cutoff() > 0:
            yield Exhausted() if worst >= horizon else Bound((worst + 1) * shop.rate, SEARCH)


def solve(instance: Instance, ledger: Ledger[Solution], budget: Budget) -> None:
    shop, own = shop_of(instance, budget), shared(instance, ledger, budget)
    helpers = [relaxations.lane(instance, ledger, budget)] if instance.rate else []
    race([limited(own, min(400_000, 40 * shop.tasks**2)), *helpers], ledger, budget)
    if not ledger.done:
        networks = Networks(instance, shop, ledger)
        race(
            [(_bottleneck if instance.rate else _sums)(networks, ledger), slowed(own, factor=3), *helpers],
            ledger,
            budget,
        )
