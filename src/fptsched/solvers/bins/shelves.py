"""Writes an instance out for the kernels."""

import numpy as np

from fptsched.runtime.arrays import Floats
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.bins.instance import Instance
from fptsched.solvers.bins.shelf_kernel import Shelf


def shelf_of(instance: Instance, budget: Budget) -> Shelf:
    kinds, items = instance.kinds, range(len(instance.counts))
    largest = [
        instance.ceiling,
        *instance.rooms(0),
        *(max(needs, default=0) * instance.copies for needs in instance.needs),
    ]
    magnitude = 4 * max(
        instance.longest * instance.copies + sum(sum(kind.setups) for kind in kinds), instance.copies, *largest
    )
    backend = Backend(max(magnitude, *(4 * cap for kind in kinds for cap in kind.capacities), 0), budget)
    shelf = Shelf(backend)
    shelf.items, shelf.kinds, shelf.resources = len(items), len(kinds), len(instance.needs)
    shelf.size, shelf.setup = backend.array([k.sizes for k in kinds]), backend.array([[*k.setups, 0] for k in kinds])
    shelf.need = backend.array(backend.array([*instance.needs, [0] * len(items)]).T)
    shelf.capacity = backend.array([[*kind.capacities, 0] for kind in kinds])
    shelf.families = Links(backend, [list(instance.families.get(item, ())) for item in items])
    shelf.apart = Links(backend, [sorted(instance.apart.get(item, {item}) - {item}) for item in items])
    shelf.single = np.array([item in instance.apart.get(item, ()) for item in items], np.uint8)
    return shelf


def bulk(instance: Instance, target: int) -> Floats:
    """How much of a large machine each item takes, summed over time and the resources."""
    columns = [(instance.shortest, max(instance.rooms(target)))]
    columns += [(needs, max(kind.capacities[at] for kind in instance.kinds)) for at, needs in enumerate(instance.needs)]
    return np.array([[min(need, whole) / (whole or 1) for need in needs] for needs, whole in columns]).sum(axis=0)
