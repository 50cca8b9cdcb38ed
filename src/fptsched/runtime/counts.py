"""Counts of any size, made fit for tables and for estimates."""


def bunches(count: int) -> list[int]:
    """1, 2, 4, ... and a rest: any number up to `count` is the sum of some of them."""
    if count == 1:
        return [1]
    powers = [1 << power for power in range((count + 1).bit_length() - 1)]
    rest = count - sum(powers)
    return [*powers, rest] if rest else powers


def rough(number: int) -> float:
    """The number as a float, capped so that an estimate built on it does not overflow."""
    return float(min(number, 10**100))
