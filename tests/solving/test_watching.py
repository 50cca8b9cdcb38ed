"""A `Watcher` sees the schedules that a search finds."""

import pytest

from fptsched import Job, Machine, Packing, solve, verify
from fptsched.generate.families import generate
from fptsched.solving.solve import Watcher

STOCK = [Machine(name, None, deadline=100, price=3) for name in "ab"]
PIECES = [Job(f"{kind}{size}", {kind: size}, count=5) for kind in "ab" for size in (17, 26, 33, 41)]


class Collector(Watcher):
    def __init__(self):
        self.looks, self.values = [], []

    def offer(self, look):
        self.looks.append(look)

    def __call__(self, progress):
        if progress.value is not None:
            self.values.append((self.looks[-1], progress.value))


@pytest.mark.parametrize(
    "problem",
    [
        generate("identical", 1, {"jobs": 60, "machines": 24, "high": 1000}),
        generate("tardiness", 1, {"jobs": 15}),
        generate("selection", 1, {"jobs": 15}),
        Packing(PIECES, machines=STOCK),
    ],
    ids=["balancing", "sequencing", "selection", "in parts"],
)
def test_each_value_comes_with_a_valid_schedule(problem):
    watcher = Collector()
    result = solve(problem, progress=watcher)
    for own in filter(None, (look() for look in watcher.looks)):
        verify(problem, own)
    assert watcher.values[-1][0]().value == result.value
    for look, value in watcher.values:
        assert abs(look().value - result.value) <= abs(value - result.value)  # evening the loads may improve on it


def test_there_is_a_schedule_before_every_part_has_had_its_turn():
    solve(Packing(PIECES, machines=STOCK), progress=(watcher := Collector()))
    assert any(look() for look in watcher.looks[: watcher.looks.index(watcher.values[0][0])])
