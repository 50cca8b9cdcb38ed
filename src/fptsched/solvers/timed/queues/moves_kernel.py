"""Draws a move. A task that passes others of its order takes them along, so a long hop moves the whole order."""

from fptsched.runtime.arrays import Bytes
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.queues.queues_kernel import Queues
from fptsched.solvers.timed.queues.slots_kernel import Slots
from fptsched.solvers.timed.queues.trial_kernel import Trial
from fptsched.solvers.timed.shop_kernel import NONE, Shop

# Chances, in per cent.
_ELSEWHERE = 45  # that a task looks at any of its machines, and not just its own
_FARTHER = 45  # that it goes one more place
_TO_KIN = 12  # that it goes on to the next of its family
_SWAP, _TRADE, _SAME_SLOT = 20, 15, 25  # that it swaps with the task there; trades queues; or keeps its time
_DRAGGED_ELSEWHERE = 25
_KIN_WITHIN, _MOST_TRADED = 4, 7  # places


class Moves(Kernel):
    shop: Shop
    queues: Queues
    slots: Slots
    trial: Trial
    dice: Dice
    bound: Bytes  # whether it has to stay on its unit
    stride: int  # the slots that start while a task runs

    def __init__(self, backend: Backend, trial: Trial, dice: Dice) -> None:
        super().__init__(backend)
        self.shop, self.queues, self.slots, self.trial, self.dice = trial.shop, trial.queues, trial.slots, trial, dice

    def _any_unit(self, task: int) -> int:
        shop: Shop = self.shop
        if self.bound[task]:
            return int(self.queues.unit[task])
        kind = shop.options.items[shop.options.first[task] + self.dice.below(shop.options.size(task))]
        return shop.first_unit[kind] + self.dice.below(shop.first_unit[kind + 1] - shop.first_unit[kind])

    def _can_run(self, task: int, unit: int) -> bool:
        if self.bound[task]:
            return self.queues.unit[task] == unit
        return self.shop.time[task, self.shop.kind_of[unit]] >= 0

    def _neighbour(self, task: int, unit: int, step: int) -> int:
        """A task of the unit, a few places before or after this one's slot; or NONE."""
        queues: Queues = self.queues
        node, hops = task, 1
        if unit != queues.unit[task]:
            node = self.trial.node_before(unit, self.slots.slot[task])
            node = queues.next[node] if step < 0 else node
        while self.dice.below(100) < _FARTHER:
            hops += 1
        kin = self.shop.unset > 1 and self.dice.below(100) < _TO_KIN
        found = NONE
        for hop in range(hops + _KIN_WITHIN * int(kin)):
            node = queues.previous[node] if step < 0 else queues.next[node]
            if node >= self.shop.tasks or self.slots.slot[node] >= self.trial.edge:
                break
            found = node
            if kin and hop >= hops - 1 and queues.family[node] == queues.family[task]:
                break
        return int(found)

    def _drag(self, first: int, step: int) -> bool:
        """Takes along what the moves from `first` on have passed, and have to stay behind or ahead of."""
        trial: Trial = self.trial
        slots: Slots = self.slots
        links: Links = self.queues.inward if step < 0 else self.queues.web.onward
        while first < trial.moves:
            task, first = trial.moved[first], first + 1
            for link in range(links.first[task], links.first[task + 1]):
                other = links.items[link]
                if self.queues.unit[other] != NONE and step * (slots.slot[other] - slots.slot[task]) < 0:
                    slot = slots.slot[task] + step * (1 + self.dice.below(self.stride))
                    slot = max(slots.slot[task] >> 1, min(slot, (slots.slot[task] + trial.edge + 1) >> 1))
                    unit = (
                        self._any_unit(other) if self.dice.below(100) < _DRAGGED_ELSEWHERE else self.queues.unit[other]
                    )
                    if not trial.move(other, unit, slot, step):
                        return False
        return True

    def _send(self, task: int, unit: int, slot: int, step: int) -> bool:
        first, old = self.trial.moves, self.slots.slot[task]
        if not self.trial.move(task, unit, slot, step):
            return False
        return self._drag(first, 1 if self.slots.slot[task] > old else -1)

    def _trade_ends(self, task: int, other: int) -> bool:
        """Two queues trade a few tasks each, from these on."""
        queues: Queues = self.queues
        one_unit, other_unit = queues.unit[task], queues.unit[other]
        for _ in range(2 + self.dice.below(_MOST_TRADED - 1)):
            if self.slots.slot[other] < self.slots.slot[task]:
                task, other, one_unit, other_unit = other, task, other_unit, one_unit
            if self.slots.slot[task] >= self.trial.edge:
                break
            behind = queues.next[task]
            while behind < self.shop.tasks and self._has_moved(behind):
                behind = queues.next[behind]
            if not (self._can_run(task, other_unit) and self._send(task, other_unit, self.slots.slot[task], 1)):
                return False
            task = behind
        return True

    def _has_moved(self, task: int) -> bool:
        for at in range(self.trial.moves):
            if self.trial.moved[at] == task:
                return True
        return False

    def draw(self, task: int) -> bool:
        """Returns whether the trial holds a whole move."""
        queues: Queues = self.queues
        dice: Dice = self.dice
        own, slot, step = queues.unit[task], self.slots.slot[task], 2 * dice.below(2) - 1
        unit = self._any_unit(task) if dice.below(100) < _ELSEWHERE else own
        other, sort = self._neighbour(task, unit, step), dice.below(100)
        if unit != own and (other == NONE or sort >= 100 - _SAME_SLOT):
            return self._send(task, unit, slot, step)
        if other == NONE:
            return False
        target = self.slots.slot[other]
        if sort < _SWAP and self._can_run(other, own):
            return self._send(task, unit, target, step) and self._send(other, own, slot, -step)
        if unit != own and _SWAP <= sort < _SWAP + _TRADE:
            return self._trade_ends(task, other)
        return self._send(task, unit, target, step)
