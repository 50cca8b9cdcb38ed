import os
import shutil

import pytest

from fptsched import solve
from fptsched.report.page import render
from fptsched.report.timeline import Timeline

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        assert not os.environ.get("FPTSCHED_REQUIRE_BROWSER"), "Chromium is required, and is not on the PATH"
        pytest.skip("the page is not tested: Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    """Open a problem's page offline. Any console error or further request fails the test."""
    faults, contexts = [], []

    def open_page(problem=None, html=None, **settings):
        (tmp_path / "plan.html").write_text(html or render(Timeline(problem, solve(problem))), "utf-8")
        contexts.append(browser.new_context(offline=True, **settings))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.endswith("plan.html") or faults.append(request.url))
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
