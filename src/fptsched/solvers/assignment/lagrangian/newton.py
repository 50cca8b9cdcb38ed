"""Tolls on the machines' room that nearly solve the LP, without a simplex method."""

import numpy as np

from fptsched.runtime.arrays import Floats, Floats2, Ints, Ints2
from fptsched.solvers.assignment.lagrangian.model import DEAREST
from fptsched.solvers.assignment.lagrangian.prices_kernel import HIGHEST_PRICE

_HEATS = 0.25 ** np.arange(1, 6)  # as shares of the dearest cost
_NEWTON_STEPS = 4


def tolled_costs(cost: Floats2, sizes: Ints2, room: Ints) -> Floats2:
    """With a soft minimum in place of each job's least cost, the LP's dual is smooth, and Newton's method climbs it."""
    size = sizes / np.maximum(1, room)[:, None]

    def softened(tolls: Floats, heat: float) -> tuple[float, Floats]:
        tolled = cost + tolls[:, None] * size
        least = tolled.min(axis=0)
        odds = np.exp(np.maximum((least - tolled) / heat, -40))
        total = odds.sum(axis=0)
        return (least - heat * np.log(total)).sum() - tolls.sum(), odds / total

    tolls = np.zeros(len(room))
    for heat in DEAREST * _HEATS:
        value, shares = softened(tolls, heat)
        for _ in range(_NEWTON_STEPS):
            loads = shares * size
            excess = loads.sum(axis=1) - 1
            moving = (tolls > 0) | (excess > 0)
            if not moving.any() or abs(excess[moving]).max() < 0.01:
                break
            curvature = np.diag((loads * size).sum(axis=1) * (1 + 1e-4) + 1e-9) - loads @ loads.T
            step = np.zeros(len(tolls))
            step[moving] = heat * np.linalg.solve(curvature[np.ix_(moving, moving)], excess[moving])
            for length in 0.25 ** np.arange(6):
                trial = (tolls + length * step).clip(0, HIGHEST_PRICE)
                if (reached := softened(trial, heat))[0] > value:
                    tolls, (value, shares) = trial, reached
                    break
    return cost + tolls[:, None] * size
