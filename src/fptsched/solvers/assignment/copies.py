"""Each copy and each machine by itself, for the searches that work on arrays."""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import Load, Plan, add_copies, spelled_out


class Copies:
    """A copy's home is a machine. The one after the last is for the copies that are left out."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.items, self.kinds = np.array(spelled_out(instance.counts), np.int32), spelled_out(instance.usable)

    def plan(self, homes: Index) -> Plan:
        plan = [Load(kind, 1, {}) for kind in self.kinds]
        for item, machine in zip(self.items.tolist(), homes.tolist(), strict=True):
            if machine < len(plan):
                add_copies(plan[machine].items, item, 1)
        return plan

    def homes(self, plan: Plan) -> Index:
        homes = np.full(len(self.items), len(self.kinds), np.int32)
        copy = np.searchsorted(self.items, np.arange(len(self.instance.counts))).tolist()
        machine = np.searchsorted(self.kinds, np.arange(len(self.instance.kinds))).tolist()
        for kind, machines, items in plan:
            for _ in range(machines if items else 0):
                for item, copies in items.items():
                    homes[copy[item] : copy[item] + copies] = machine[kind]
                    copy[item] += copies
                machine[kind] += 1
        return homes
