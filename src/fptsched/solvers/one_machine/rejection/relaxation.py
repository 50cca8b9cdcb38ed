"""The continuous relaxation of rejection: found in floats, and turned into a bound in integers."""

from typing import Any, NamedTuple

import numpy as np

from fptsched.runtime.arrays import SAFE, Floats, Ints
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.solvers.one_machine.rejection.continuous_kernel import Shooting
from fptsched.solvers.one_machine.rejection.linear import Linear, exact_dot

_MANY = 20_000


class Relaxed(NamedTuple):
    """A point x / unit, and a multiplier on the number of jobs. For every feasible x,

        2·unit²·cost(x) - bound = unit·Σ|margin|·(x's distance from the end that its margin prefers)
            + (unit·x - point)ᵀQ(unit·x - point) + unit·multiplier·(Σx - the limit that it prices)

    and no term on the right is negative. That holds for any point; a good one makes it tight.
    """

    unit: int
    point: Ints
    multiplier: int
    margin: Ints
    bound: int
    value: int  # 2·unit² times the cost at the point


def _certified(linear: Linear, unit: int, point: Ints, multiplier: int) -> Relaxed:
    gradient = linear.gradient(point, unit)
    margin, value = gradient - multiplier, linear.doubled_cost(point, gradient, unit)
    ends = np.where(margin < 0, linear.high, linear.low)
    limit = linear.instance.fewest if multiplier > 0 else linear.instance.most
    bound = value + unit * exact_dot(margin, ends) - exact_dot(gradient, point) + multiplier * unit * limit
    return Relaxed(unit, point, multiplier, margin, bound, value)


def _floats(values: Ints, scale: int) -> Floats:
    if values.dtype == object:
        values = values.clip(-scale << 300, scale << 300)
    return (values / scale).astype(float)


def relax(linear: Linear, budget: Budget) -> Relaxed:
    """Floats hold some 12 digits, so for larger numbers the box shrinks around the answer and is solved again."""
    instance, size = linear.instance, len(linear.time)
    limited = not instance.unlimited
    longest, heaviest = int(linear.time.max()) or 1, int(linear.weight.max()) or 1
    widest = int(linear.high.max())
    unit = 1 << (widest * longest * heaviest * size).bit_length() + 12
    dtype: Any = object
    if size > _MANY and linear.high.dtype != object:  # a coarser point that keeps the arrays in int64 is faster
        steepest = 16 * (
            heaviest * int(linear.time @ linear.high)
            + longest * int(linear.weight @ linear.high)
            + int(abs(linear.gain).max())
            + instance.copies
        )
        if steepest << 20 < SAFE:
            unit, dtype = 1 << (SAFE // steepest).bit_length() - 1, np.int64
    time, weight = _floats(linear.time, longest), _floats(linear.weight, heaviest)
    shooting = Shooting(Backend(0, budget), time, weight)
    low, high = linear.low.astype(dtype) * unit, linear.high.astype(dtype) * unit
    noise = (np.arange(size) * 0.6180339887 % 1 - 0.5) * 1e-12  # breaks ties, which shooting cannot split
    point, multiplier, radius = low, 0, widest * unit
    margin, best = linear.gradient(point, unit), None
    while radius:
        budget.check()
        scale, x = 2 * longest * heaviest * radius, np.zeros(size)
        below, above = (_floats(end - point, radius).clip(-1, 1) for end in (low, high))
        slope, total = _floats(margin, scale), int(point.sum())
        slope += noise * (abs(slope) + time * float(weight @ (above - below)) / 10)
        fewest, most = _floats(np.array([instance.fewest, instance.most], object) * unit - total, radius)
        zero = -max(-scale << 300, min(multiplier, scale << 300)) / scale
        shooting.slope, shooting.low, shooting.high = slope, below, above
        shift = shooting.within(fewest if limited else -np.inf, most if limited else np.inf, zero, x, np.zeros(size))
        step = (
            (x * 2.0**60).astype(np.int64).astype(object) * radius >> 60
            if dtype is object
            else np.rint(x * radius).astype(dtype)
        )
        point = np.where(
            x <= below,
            np.maximum(low, point - radius),
            np.where(x >= above, np.minimum(high, point + radius), point + step),
        )
        top, bottom = float(shift).as_integer_ratio()
        multiplier = 0 if shift == zero else multiplier + top * scale // bottom
        multiplier = multiplier if dtype is object else max(-SAFE, min(multiplier, SAFE))
        relaxed = _certified(linear, unit, point, multiplier)
        best = relaxed if best is None or relaxed.bound >= best.bound else best
        if abs(relaxed.value - relaxed.bound) * 8 <= unit * unit or dtype is not object:
            break
        margin, radius = relaxed.margin, radius >> 20
    assert best is not None
    return best
