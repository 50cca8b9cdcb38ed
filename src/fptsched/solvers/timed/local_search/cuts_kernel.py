"""Three cuts in the only line, between which two stretches can trade places at little cost in set-ups.

Where most jobs are on time, all hangs on short set-ups, and hardly any move drawn blindly keeps them short. Here two of
the three new set-ups are picked from the shortest, and the third is tested before any cost is worked out.
"""

from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.local_search.lines_kernel import Lines
from fptsched.solvers.timed.shop_kernel import NONE, Shop

_TRIES = 16


class Cuts(Kernel):
    shop: Shop
    lines: Lines
    dice: Dice
    cheap: Links  # for each family, those from which it is set up soonest
    members: Links
    slack: int  # the set-ups may grow by less than this
    first: int
    middle: int
    last: int
    work: int

    def __init__(self, backend: Backend, lines: Lines, dice: Dice, cheap: Links, members: Links) -> None:
        super().__init__(backend)
        self.shop, self.lines, self.dice, self.cheap, self.members = lines.shop, lines, dice, cheap, members
        self.slack = 1 + int(lines.shop.setups.max()) // 6

    def _after_a_leader(self, place: int) -> int:
        """The place after a task from which the one at this place is soon set up. Or NONE."""
        lines: Lines = self.lines
        dice: Dice = self.dice
        if place == lines.length[0]:
            return dice.below(place)
        family = self.shop.family[lines.order[0, place]]
        family = self.cheap.items[self.cheap.first[family] + dice.below(1 + dice.below(self.cheap.size(family)))]
        if not self.members.size(family):
            return NONE
        leader = self.members.items[self.members.first[family] + dice.below(self.members.size(family))]
        return int(lines.place_of[leader]) + 1 if lines.line_of[leader] == 0 else NONE

    def _added(self, place: int, cut: int) -> int:
        """To the set-up of the task at the place, if it follows what is before the cut."""
        return self.lines.joint(0, cut, 0, place) - self.lines.joint(0, place, 0, place)

    def find(self) -> bool:
        most, self.work = self.slack * self.dice.below(16) >> 4, 0
        for _ in range(_TRIES):
            self.work += 2
            one = self.dice.below(self.lines.length[0] + 1)
            two = self._after_a_leader(one)
            three = NONE if two == NONE else self._after_a_leader(two)
            if three == NONE or int(one > two) + int(two > three) + int(three > one) != 2:
                continue  # the line would fall into circles
            if self._added(one, two) + self._added(two, three) + self._added(three, one) <= most:
                self.first, self.last = min(one, two, three), max(one, two, three)
                self.middle = one + two + three - self.first - self.last
                return True
        return False
