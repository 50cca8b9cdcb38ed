"""What the machines must cost if they have to carry so much weight, and the totals that their prices can make."""

from fractions import Fraction
from math import ceil, gcd

from fptsched.solvers.bins.instance import Instance

_MOST_TOTALS = 30_000_000
_MOST_BITS = 1_500_000_000  # that listing them may shift


def cheapest_cover(total: int, most: list[int], prices: list[int], low: list[int], high: list[int]) -> Fraction | None:
    """With between `low` and `high` machines of each kind, or parts of them, which each carry `most`."""
    cost = Fraction(sum(price * count for price, count in zip(prices, low, strict=True)))
    total -= sum(own * count for own, count in zip(most, low, strict=True))
    for rate, kind in sorted((Fraction(prices[kind], own), kind) for kind, own in enumerate(most) if own > 0):
        taken = max(0, min(total, most[kind] * (high[kind] - low[kind])))
        cost, total = cost + rate * taken, total - taken
    return cost if total <= 0 else None


class Totals:
    """Lanes share it. Whichever list of totals one of them sees, its answer is the same."""

    def __init__(self, instance: Instance) -> None:
        self._kinds, self._step = instance.kinds, gcd(*(kind.price for kind in instance.kinds)) or 1
        self._dearest, self._known = max(kind.price for kind in self._kinds) // self._step, b""
        shifts = sum(kind.count.bit_length() for kind in self._kinds)
        self._most = min(_MOST_TOTALS, _MOST_BITS // max(1, shifts))

    def _listed(self, length: int) -> bytes:
        """So many bytes, with a bit for each total."""
        bits, mask = 1, (1 << 8 * length) - 1
        for kind in self._kinds:
            price, bunch = kind.price // self._step, 1
            left = min(kind.count, 8 * length // price) if price else 0
            while left:
                bunch = min(bunch, left)
                bits, left, bunch = (bits | bits << bunch * price) & mask, left - bunch, 2 * bunch
        return bits.to_bytes(length, "little")

    def from_on(self, cost: Fraction | int) -> int:
        """The first that is not below `cost`. Where they are too many to list, any multiple of their divisor counts."""
        steps, known = ceil(Fraction(cost, self._step)), self._known
        beyond = steps + self._dearest + 1
        if self._dearest > 1 and beyond <= self._most:
            if len(known) < (length := beyond // 8 + 1):
                self._known = known = self._listed(length + length // 8)
            if bits := int.from_bytes(known[steps // 8 : length], "little") >> steps % 8:
                steps += (bits & -bits).bit_length() - 1
        return steps * self._step


def totals_of(instance: Instance) -> Totals:
    if "totals" not in instance.shared:
        instance.shared["totals"] = Totals(instance)
    return instance.shared["totals"]
