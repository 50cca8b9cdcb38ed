"""fptsched's pytest plugin. It is a package of its own, so that a run without its options imports nothing more."""

from typing import Any


def pytest_addoption(parser: Any) -> None:
    group = parser.getgroup("fptsched", "sharding by fptsched")
    group.addoption("--fptsched-shard", metavar="K/N", help="run the K-th of N shards of about equal time, from 1")
    group.addoption("--fptsched-store", action="store_true", help="record the times of the tests that run")
    group.addoption("--fptsched-durations", metavar="FILE", help="of the times; .test_durations in the root by default")
    group.addoption("--fptsched-keep", choices=["file", "class"], help="keep each file or class on one shard")


def pytest_configure(config: Any) -> None:
    if config.getoption("fptsched_shard") is not None or config.getoption("fptsched_store"):
        from fptsched_pytest.sharding import Sharding

        config.pluginmanager.register(Sharding(config), "fptsched-sharding")
