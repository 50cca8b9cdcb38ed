"""The like machines of a work centre, which a problem does not tell apart, but a planner does."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import combinations, count, islice

from fptsched.model.problems import Sequencing
from fptsched.model.results import Proof, Result
from fptsched.trades.finishing import rebuilt
from fptsched.trades.shop.earlier import Slot
from fptsched.trades.shop.model import Shop
from fptsched.trades.shop.timetable import Unit

_NUMBER = "  #"  # no work centre's name has two spaces in a row


def as_shown(name: str) -> str:
    """A name in `Apart.problem`, as its user writes it."""
    return name.replace(_NUMBER, " #")


def centre_of(kind: str) -> str:
    """Of a kind of machine in `Apart.problem`."""
    return kind.partition(_NUMBER)[0]


def _overlap(some: list[Slot], others: list[Slot]) -> bool:
    return any(max(one.start, other.start) < min(one.end, other.end) for one in some for other in others)


class Apart:
    """A problem in which the machines with fixed steps have names, where two could otherwise be taken for one.

    That cannot happen to two whose steps overlap in time, since each machine's are a group.
    """

    def __init__(self, problem: Sequencing, fixed: Mapping[str, Slot]) -> None:
        self._whole, held = problem, defaultdict[str, dict[int, list[Slot]]](dict)
        for slot in fixed.values():
            held[slot.centre].setdefault(slot.unit, []).append(slot)
        named = {
            centre: sorted(units)
            for centre, units in held.items()
            if not all(_overlap(*pair) for pair in combinations(units.values(), 2))
        }
        self._named = named
        self._units = {self._name((centre, unit)): (centre, unit) for centre in named for unit in named[centre]}
        self.problem = self._split(fixed) if named else problem

    @staticmethod
    def _name(unit: Unit) -> str:
        return f"{unit[0]}{_NUMBER}{unit[1]}"

    def _split(self, fixed: Mapping[str, Slot]) -> Sequencing:
        kinds = {}
        for kind in self._whole.machines or ():
            units = self._named.get(kind.name, [])
            own = [replace(kind, name=self._name((kind.name, unit)), count=1) for unit in units]
            kinds[kind.name] = own + ([replace(kind, count=kind.count - len(units))] if kind.count > len(units) else [])
        jobs = []
        for job in self._whole.jobs:
            assert isinstance(job.time, dict)
            if (slot := fixed.get(job.name)) and slot.centre in self._named:
                jobs.append(job.changed(time={self._name(slot[:2]): job.time[slot.centre]}, group=None))
            else:
                jobs.append(
                    job.changed(time={own.name: time for name, time in job.time.items() for own in kinds[name]})
                )
        return rebuilt(self._whole, jobs, machines=[kind for own in kinds.values() for kind in own])

    def joined(self, result: Result) -> Result:
        """In the terms of the whole problem, to which a certificate does not carry over."""
        if not self._named:
            return result
        runs = []
        for run in result.schedule or ():
            centre, unit = self._units.get(run.machine or "") or (run.machine or "", None)
            others = (number for number in count(1) if number not in self._named.get(centre, ()))
            runs.append(replace(run, machine=centre, unit=unit or next(islice(others, (run.unit or 1) - 1, None))))
        proof = Proof(kind="search") if result.proof and result.proof.kind == "certificate" else result.proof
        return replace(result, schedule=result.schedule and runs, proof=proof, _source=self._whole)

    def hint(self, hint: Result) -> Result:
        runs = []
        for run in hint.schedule or ():
            unit, named = (run.machine or "", run.unit or 1), self._named.get(run.machine or "", [])
            rest = unit[1] - sum(number < unit[1] for number in named)
            runs.append(replace(run, machine=self._name(unit), unit=1) if unit[1] in named else replace(run, unit=rest))
        return replace(hint, schedule=runs)


def renumbered(result: Result, shop: Shop, slots: Mapping[str, Slot], pinned: Collection[str]) -> Result:
    """Like machines can swap numbers. Each takes the one under which most of its steps stay in their `slots`."""
    if not slots or not result.schedule:
        return result
    votes = Counter[tuple[str, int, int]]()
    for run in result.schedule:
        slot, centre = slots.get(run.job), shop.centres.get(run.machine or "")
        if slot and centre and slot.centre == centre.name and slot.unit <= centre.count:
            votes[centre.name, run.unit or 1, slot.unit] += len(result.schedule) if run.job in pinned else 1
    numbers: dict[Unit, int] = {}
    taken: set[Unit] = set()
    for (name, unit, wanted), _ in votes.most_common():
        if (name, unit) not in numbers and (name, wanted) not in taken:
            numbers[name, unit] = wanted
            taken.add((name, wanted))
    for name, unit in sorted({(run.machine or "", run.unit or 1) for run in result.schedule} - numbers.keys()):
        numbers[name, unit] = next(own for own in count(1) if (name, own) not in taken)
        taken.add((name, numbers[name, unit]))
    runs = [replace(run, unit=numbers[run.machine or "", run.unit or 1]) for run in result.schedule]
    return replace(result, schedule=runs)
