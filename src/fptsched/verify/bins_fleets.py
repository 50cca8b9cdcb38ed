"""Whether some choice of machines below a price can carry the jobs under each of several weighings."""

from fractions import Fraction
from typing import NamedTuple

from fptsched.verify.knapsack import Knapsacks

_STEP_COST = 500  # table cells that take as long as one look at a weighing


class Stock(NamedTuple):
    price: int
    most: tuple[int, ...]  # that one machine carries, under each weighing
    spare: int


def _counts(stock: Stock, lacking: list[int], money: int, rates: list[tuple[int, int]]) -> range:
    """Those that leave no more weight than the rest of the money carries, at `carried` for each `price`."""
    first, last = 0, min(stock.spare, money // stock.price)
    for weight, most, (carried, price) in zip(lacking, stock.most, rates, strict=True):
        excess, gain = weight * price - money * carried, most * price - stock.price * carried
        if gain > 0:
            first = max(first, -(-excess // gain))
        elif gain < 0:
            last = min(last, excess // gain)
        elif excess > 0:
            return range(0)
    return range(first, last + 1)


def can_carry(stocks: list[Stock], totals: list[int], money: int, knapsacks: Knapsacks) -> bool:
    """For at most so much money."""
    if money < 0:
        return False
    free = [own for own in stocks if not own.price]
    totals = [total - sum(own.most[at] * own.spare for own in free) for at, total in enumerate(totals)]

    def bargain(own: Stock) -> tuple[bool, Fraction]:
        shares = [Fraction(most, total) for most, total in zip(own.most, totals, strict=True) if total > 0]
        return (share := min(shares, default=Fraction(1))) * own.spare >= 1, share / own.price

    stocks = sorted((own for own in stocks if own.price), key=bargain)
    if not stocks:
        return all(total <= 0 for total in totals)
    rates = [[(0, 1)] * len(totals)]  # the best of the stocks after each, from the last on
    for own in stocks[:0:-1]:
        pairs = zip(own.most, rates[-1], strict=True)
        rates.append([max((most, own.price), best, key=lambda rate: Fraction(*rate)) for most, best in pairs])
    rates.reverse()
    stack = [(totals, money, iter(_counts(stocks[0], totals, money, rates[0])))]
    while stack:
        knapsacks.spend(_STEP_COST * (2 + len(totals)))
        (lacking, left, counts), level = stack[-1], len(stack)
        if (count := next(counts, None)) is None:
            stack.pop()
        elif level == len(stocks):
            return True
        else:
            own = stocks[level - 1]
            lacking = [weight - count * most for weight, most in zip(lacking, own.most, strict=True)]
            left -= count * own.price
            stack.append((lacking, left, iter(_counts(stocks[level], lacking, left, rates[level]))))
    return False
