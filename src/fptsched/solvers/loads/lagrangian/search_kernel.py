"""Branch and bound for "does every job fit?", bounded by one knapsack a machine."""

from fptsched.runtime.arrays import Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.loads.lagrangian.node_kernel import FREE, Node
from fptsched.solvers.loads.lagrangian.prices_kernel import Pricing

ROUNDS = 15  # subgradient steps at a node below the root
REFUTED, FITS, OPEN, PAUSED = range(4)
NONE = -1


class Stack(Kernel):
    """Open nodes, each as its masks and its prices."""

    node: Node
    pricing: Pricing
    masks: Ints2
    prices: Ints2
    height: int
    visited: int
    root_rounds: int
    paused: bool  # whether the top node is half priced
    job: int  # the branching that `_close_machines` chose
    machine: int

    def __init__(self, backend: Backend, node: Node, widest: int) -> None:
        super().__init__(backend)
        self.node, self.pricing, self.height, self.visited = node, Pricing(backend, node, widest), 0, 0
        self.masks = backend.zeros(node.jobs + 2, node.jobs)
        self.prices = backend.zeros(node.jobs + 2, node.jobs + node.machines)

    def restart(self, capacity: Ints, height: int, root_rounds: int) -> None:
        self.node.capacity, self.height, self.root_rounds = capacity, height, root_rounds
        self.visited, self.paused = 1 - height, False

    def take_from(self, other: "Stack") -> None:
        """If idle, take over the other's oldest node, which has the largest subtree."""
        if not self.height and other.height > 1:
            for mine, theirs in ((self.masks, other.masks), (self.prices, other.prices)):
                mine[0], theirs[: other.height - 1] = theirs[0], theirs[1 : other.height].copy()
            self.height, other.height, self.visited = 1, other.height - 1, self.visited + 1

    def _price(self, allowance: int) -> int:
        """Price the top node, or go on with that."""
        node: Node = self.node
        node.mask = row(self.masks, self.height - 1)
        if not self.paused:
            self.visited += 1
            self.pricing.work += 4 * node.jobs * node.machines
            if not node.propagate():
                return REFUTED
            if not node.left:
                return FITS
            self.pricing.begin(row(self.prices, self.height - 1), self.root_rounds if self.visited == 1 else ROUNDS)
        self.paused = not self.pricing.optimise(row(self.prices, self.height - 1), allowance)
        return PAUSED if self.paused else REFUTED if self.pricing.gap < 0 else OPEN if node.left else FITS

    @entry
    def probe(self, allowance: int) -> int:
        """What prices alone say of the root."""
        self.pricing.work = 0
        state = self._price(allowance)
        self.visited = int(self.paused)
        return state

    @entry
    def search(self, allowance: int) -> bool:
        """Work for `allowance` steps. True if the node's homes now fit."""
        self.pricing.work = 0
        while self.height and self.pricing.work < allowance and not self.stopped():
            price: Ints = row(self.prices, self.height - 1)
            state = self._price(allowance)
            if state == FITS:
                return True
            gap = self.pricing.weigh_losses(price) if state == OPEN else 0
            if state == REFUTED or gap < 0:
                self.height -= 1
            # After many closings the node is worth pricing again.
            elif state == OPEN and 2 * self._close_machines(price, gap) <= self.node.left and self.job != NONE:
                self._branch(price)
        return False

    def _close_machines(self, price: Ints, gap: int) -> int:
        """Returns how many were closed, and chooses to branch on a job that is dear and in doubt."""
        node: Node = self.node
        self.job, closed = NONE, 0
        merit: float = -1.0
        for job in range(node.jobs):
            if node.home[job] == FREE:
                closed += self._close_to(job, gap)
            if node.mask[job] & (node.mask[job] - 1):
                likeliest = NONE
                mass: float = 1e-9
                for machine in range(node.machines):
                    if node.is_open(job, machine):
                        mass += self.pricing.share[job, machine]
                        if likeliest == NONE or self.pricing.share[job, machine] > self.pricing.share[job, likeliest]:
                            likeliest = machine
                doubt: float = 1.05 - self.pricing.share[job, likeliest] / mass
                if doubt * doubt * (price[job] + 1) > merit:
                    self.job, self.machine, merit = job, likeliest, doubt * doubt * (price[job] + 1)
        return closed

    def _close_to(self, job: int, gap: int) -> int:
        """Close a machine to the job if taking it there, and nowhere else, loses more than the gap."""
        node: Node = self.node
        pricing: Pricing = self.pricing
        lost = closed = 0
        for machine in range(node.machines):
            lost += pricing.loss_leaving[job, machine] if node.is_open(job, machine) else 0
        for machine in range(node.machines):
            loss = lost - pricing.loss_leaving[job, machine] + pricing.loss_taking[job, machine]
            if node.is_open(job, machine) and loss > gap:
                node.mask[job] ^= 1 << machine
                closed += 1
        return closed

    def _branch(self, price: Ints) -> None:
        node: Node = self.node
        for job in range(node.jobs):
            self.masks[self.height, job] = node.mask[job]
        for at in range(len(price)):
            self.prices[self.height, at] = price[at]
        self.masks[self.height, self.job] = 1 << self.machine
        node.mask[self.job] &= ~node.twins(self.machine)
        self.height += 1
