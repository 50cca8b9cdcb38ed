"""Deselects the other shards' tests, and records times. Under xdist each worker selects, and the controller records."""

import json
import re
from pathlib import Path
from typing import Any

import pytest

from fptsched import Balancing, InputError
from fptsched.formats.atomic import check_writable, write_text
from fptsched.formats.timings.present import times_now
from fptsched.solving.shards import names_on, split


def _read(path: Path) -> dict[str, float]:
    """A mapping from test to seconds, or a list of such pairs, as pytest-split writes them."""
    try:
        times = dict(json.loads(path.read_bytes().strip() or b"{}")) if path.exists() else {}
    except (OSError, TypeError, ValueError, RecursionError) as error:
        raise pytest.UsageError(f"{path}: is no JSON mapping from tests to seconds: {error}") from None
    for name, time in times.items():
        if type(name) is not str or type(time) not in (int, float) or not 0 <= time < 1e12:
            raise pytest.UsageError(f"{path}: the time of {name!r} must be a number of seconds, not {time!r}")
    return times


class Sharding:
    def __init__(self, config: pytest.Config) -> None:
        self.config, self.recorded, self.emptied = config, dict[str, float](), False
        self.path = Path(config.getoption("fptsched_durations") or config.rootpath / ".test_durations").absolute()
        self.known, self.part, self.parts = _read(self.path), 0, 0
        self.stores = config.getoption("fptsched_store") and not hasattr(config, "workerinput")
        if (shard := config.getoption("fptsched_shard")) is not None:
            match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", shard.strip())
            self.part, self.parts = map(int, match.groups()) if match else (0, 0)
            if not 1 <= self.part <= self.parts:
                raise pytest.UsageError(f"--fptsched-shard must be K/N with K from 1 to N, such as 2/4, not {shard!r}")
        try:
            if self.stores:
                check_writable(str(self.path), [])
        except InputError as error:
            raise pytest.UsageError(str(error)) from None

    def _unit(self, item: pytest.Item) -> str:
        keep, path = self.config.getoption("fptsched_keep"), item.nodeid.split("::")
        return (
            path[0] if keep == "file" else "::".join(path[:2]) if keep and item.getparent(pytest.Class) else item.nodeid
        )

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        if not self.parts or not items:
            return
        known = {name: max(1, round(time * 10**6)) for name, time in self.known.items()}
        times, units = times_now(known, [item.nodeid for item in items]), dict[str, Any]()
        for item in items:
            units[self._unit(item)] = units.get(self._unit(item), 0) + times[item.nodeid]
        problem = Balancing(units, self.parts)
        own = set(names_on(problem, split(problem), self.part))
        self.config.hook.pytest_deselected(items=[item for item in items if self._unit(item) not in own])
        items[:], self.emptied = [item for item in items if self._unit(item) in own], not own
        getattr(self.config, "workeroutput", {})["fptsched_emptied"] = self.emptied

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self.emptied = self.emptied or getattr(node, "workeroutput", {}).get("fptsched_emptied", False)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.recorded[report.nodeid] = self.recorded.get(report.nodeid, 0) + report.duration

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self.emptied and session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED:  # more shards than tests
            session.exitstatus = pytest.ExitCode.OK
        if self.stores and self.recorded:
            times = _read(self.path) | {name: round(max(0, time), 6) for name, time in self.recorded.items()}
            write_text(str(self.path), json.dumps(times, indent=1, sort_keys=True) + "\n")
