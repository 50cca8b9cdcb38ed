import pytest

from tests.app.running import App
from tests.report.conftest import browser  # noqa: F401


@pytest.fixture(scope="package")
def app(tmp_path_factory):
    """One for all tests, each of which begins by dropping its own files."""
    running = App(tmp_path_factory.mktemp("app"), "--no-browser")
    yield running
    assert running.end() == 0 and not list(running.scratch.iterdir())  # Ctrl-C leaves nothing behind
