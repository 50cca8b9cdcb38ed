"""Improve a schedule by pooling two machines and splitting the pool again."""

from bisect import bisect_left, insort
from itertools import islice
from random import Random

from fptsched.runtime.counts import bunches
from fptsched.runtime.lanes import Steps
from fptsched.solvers.loads.heuristics.subset_sum import by_bitset, by_differencing
from fptsched.solvers.loads.instance import NEVER, Instance, Kind, Load, Plan, add_copies

Move = list[tuple[int, int]]  # (item, copies) that pass from the first machine to the second; negative: back


class Repair:
    """A schedule under local search. `effort` widens the pools, and `work` counts microseconds spent."""

    def __init__(self, instance: Instance, plan: Plan, effort: int = 0) -> None:
        self.instance = instance
        self.loads = instance.with_empty_machines(plan)
        self.finish = [instance.finish(load) for load in self.loads]
        self.order = sorted((finish, index) for index, finish in enumerate(self.finish))
        self.effort = effort
        self.work = 0
        self._random = Random(effort)

    def makespan(self) -> int:
        return self.order[-1][0]

    def plan(self) -> Plan:
        return self.instance.with_empty_machines(self.loads)

    def lower(self, goal: int, patience: int) -> Steps[None]:
        """Bring the makespan down to `goal`, giving up after `patience` splits in a row that do not help."""
        failures = 0
        while self.order[-1][0] > goal and failures < patience and len(self.order) > 1:
            before, others = self.work, len(self.order) - 1
            latest, top = self.order[-1]
            partner = failures if failures < min(others, 4) else self._random.randrange(others)
            if self.split(top, self.order[partner][1], latest):
                failures = 0
            else:
                failures += 1
                if failures > 4 and others > 1:  # stuck: stir two other machines
                    light, heavy = sorted(self._random.sample(range(others), 2))
                    self.split(self.order[heavy][1], self.order[light][1], latest)
            yield self.work - before

    def split(self, heavy: int, light: int, below: int) -> bool:
        """Split two sets of machines afresh, if both can then finish before `below`."""
        uniform = self._kind(heavy).sizes is self._kind(light).sizes
        move = self._even_move(heavy, light) if uniform else self._best_swap(heavy, light, below)
        ends = [self.finish[heavy] - self._duration(heavy, move), self.finish[light] + self._duration(light, move)]
        if not move or max(ends) >= below:
            return False
        machines = min(self.loads[heavy].machines, self.loads[light].machines)
        for index, sign, end in zip((heavy, light), (-1, 1), ends, strict=True):
            load = self.loads[index]
            if load.machines > machines:
                self.loads[index] = load._replace(machines=load.machines - machines)
                index, load = len(self.loads), Load(load.kind, machines, dict(load.items))
                self.loads.append(load)
                self.finish.append(end)
            else:
                del self.order[bisect_left(self.order, (self.finish[index], index))]
            for item, copies in move:
                add_copies(load.items, item, sign * copies)
            self.finish[index] = end
            insort(self.order, (end, index))
        return True

    def _kind(self, index: int) -> Kind:
        return self.instance.kinds[self.loads[index].kind]

    def _duration(self, index: int, move: Move) -> int:
        kind = self._kind(index)
        return kind.unit * sum([kind.sizes[item] * copies for item, copies in move])

    def _sample(self, index: int) -> list[tuple[int, int]]:
        items, width = self.loads[index].items, 24 << min(self.effort, 6)
        self.work += 8 + min(len(items), 20 * width) // 30
        chosen = list(islice(reversed(items), 20 * width))  # greedy adds the shortest last, and they tune best
        if len(chosen) > width:
            chosen = chosen[: width // 3] + self._random.sample(chosen[width // 3 :], width - width // 3)
        return [(item, items[item]) for item in chosen]

    def _free_slots(self, index: int) -> int:
        slots, limit = self.instance.slots, self.instance.limit
        if limit is None:
            return self.instance.copies
        self.work += len(self.loads[index].items) // 15
        return limit - sum([slots[item] * copies for item, copies in self.loads[index].items.items()])

    def _even_move(self, heavy: int, light: int) -> Move:
        """The exchange that brings the two finishes closest, as a subset sum over independent moves."""
        fast, slow = self._kind(heavy).unit, self._kind(light).unit
        sizes, slots = self._kind(heavy).sizes, self.instance.slots
        lead = self.finish[heavy] - self.finish[light]
        wanted = lead // (fast + slow)
        wanted += (wanted + 1) * slow - lead < -wanted * fast
        reserve = 8 << 2 * min(self.effort, 6)
        given, taken = (
            [
                (item, sign * bunch)
                for item, copies in self._sample(index)
                for bunch in bunches(min(copies, reserve + abs(wanted) // (sizes[item] or 1)))
            ]
            for index, sign in ((heavy, 1), (light, -1))
        )
        if self.instance.limit is None:
            moves = [[part] for part in given + taken]
        else:
            moves = self._within_cap(given, taken, self._free_slots(light), self._free_slots(heavy), slots)
        self._random.shuffle(moves)
        changes = [sum([sizes[item] * copies for item, copies in move]) for move in moves]
        values = [abs(change) for change in changes]
        target = wanted - sum([change for change in changes if change < 0])
        bits = sum(values) * len(values)
        kept = min(len(values) + 1, 12 + 4 * min(self.effort, 7))
        if bits < min(400_000 << kept // 2, 1_000_000_000):
            chosen = by_bitset(values, target)
            self.work += bits // 20_000
        else:
            chosen = by_differencing(values, target, kept)
            self.work += (2 << kept // 2) // (8 if kept > 19 else 1)
        self.work += 3 * len(values)
        flipped = [move for move, change, on in zip(moves, changes, chosen, strict=True) if on == (change >= 0)]
        return [part for move in flipped for part in move]

    def _within_cap(self, given: Move, taken: Move, room_there: int, room_here: int, slots: list[int]) -> list[Move]:
        """Moves of which any subset respects the cap: lone ones while slots last, then even swaps."""
        moves: list[Move] = []
        waiting: dict[int, list[tuple[int, int]]] = {}
        for parts, room in ((given, room_there), (taken, room_here)):
            self._random.shuffle(parts)
            for item, copies in parts:
                needed = slots[item] * copies
                if abs(needed) <= room:
                    room -= abs(needed)
                    moves.append([(item, copies)])
                elif waiting.get(-needed):
                    moves.append([(item, copies), waiting[-needed].pop()])
                else:
                    waiting.setdefault(needed, []).append((item, copies))
        return moves

    def _best_swap(self, heavy: int, light: int, below: int) -> Move:
        """On unrelated machines: the move or swap that adds the least work and ends both before `below`."""
        here, there, slots = self._kind(heavy), self._kind(light), self.instance.slots
        room_here, room_there = self._free_slots(heavy), self._free_slots(light)
        capped = self.instance.limit is not None
        returns = [(0, 0, 0, -1)] + [
            (here.unit * here.sizes[item], there.unit * there.sizes[item], slots[item], item)
            for item, _ in self._sample(light)
            if here.sizes[item] != NEVER
        ]
        best: tuple[int, int, int] | None = None
        for item, _ in self._sample(heavy):
            if there.sizes[item] == NEVER:
                continue
            self.work += len(returns) // 5
            first = self.finish[heavy] - here.unit * here.sizes[item]
            second = self.finish[light] + there.unit * there.sizes[item]
            for gained, shed, needed, other in returns:
                if first + gained < below and second - shed < below and other != item:
                    option = (first + gained + second - shed, item, other)
                    fits = not capped or -room_here <= slots[item] - needed <= room_there
                    if fits and (best is None or option < best):
                        best = option
        return [] if best is None else [(best[1], 1), *([(best[2], -1)] if best[2] >= 0 else [])]
