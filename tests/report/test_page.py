"""The page, in real headless Chromium."""

import os
import shutil

import pytest

from fptsched import Balancing, Job, Packing, Selection, Sequencing, solve
from fptsched.generate.families import generate
from fptsched.report.page import render
from fptsched.report.timeline import Timeline

HOSTILE = '</script><img src=x onerror="window.hacked=1">\'&amp;'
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

    def open_page(problem, html=None, **settings):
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


@pytest.mark.parametrize(
    "problem",
    [
        generate("speeds", 0, {"jobs": 30}),
        generate("packing", 0, {"jobs": 30}),
        generate("tardiness", 0, {"jobs": 12, "rejected": 3}),
        generate("late", 0, {"jobs": 400}),
        generate("selection", 0, {"jobs": 15, "preemptive": 1}),
    ],
    ids=lambda problem: problem.kind,
)
def test_every_job_is_drawn_or_listed_and_fits_a_phone(show, problem):
    page = show(problem, viewport={"width": 360, "height": 700})
    drawn = page.eval_on_selector_all(
        "[data-job]", "all => all.filter(e => e.getBoundingClientRect().width > 0).map(e => e.dataset.job)"
    )
    assert set(drawn) == {job.name for job in problem.jobs}
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_hostile_name_stays_text(show):
    page = show(Selection([Job(HOSTILE, 2, profit=5), Job(HOSTILE + "2", 2, profit=1)], 1))
    page.locator("rect.job:visible").hover()
    assert page.inner_text("#tip") == f"{HOSTILE}\n0 to 2"
    page.fill("#search", "ONERROR")
    assert page.inner_text("#found").startswith("2 found") and HOSTILE in page.inner_text("#rejected")
    assert page.locator("img").count() == 0 and page.evaluate("window.hacked") is None


def test_search_picks_out_one_of_30000_jobs(show):
    page = show(generate("identical", 0, {"jobs": 30_000, "high": 10**6}))
    page.fill("#search", "j29999")
    assert page.locator("rect.job").count() == 30_000 and page.locator(".hit").count() == 1


def test_a_trillion_machines_take_a_few_rows(show):
    page = show(Balancing([Job("a", 3, 2 * 10**12)], 10**12))
    assert page.locator(".rows .row").count() == 1 and "1,000,000,000,000" in page.inner_text(".rows")


def test_dark_and_print(show):
    page = show(Packing({HOSTILE: 9}, 5), color_scheme="dark")
    colour = "getComputedStyle(document.body).backgroundColor"
    assert "No schedule exists" in page.inner_text("header") and page.evaluate(colour) != "rgb(255, 255, 255)"
    page.emulate_media(media="print")
    assert page.evaluate(colour) == "rgb(255, 255, 255)"


def test_a_notebook_shows_the_same_chart(show):
    page = show(None, html=solve(Balancing([18, 12, 22, 22], 2))._repr_html_())
    page.frame_locator("iframe").locator("h1").wait_for()
    assert page.frame_locator("iframe").locator("rect.job").count() == 4


def test_150_orders_take_one_row_until_asked(show):
    page = show(generate("late", 0, {"jobs": 150}))
    assert page.locator(".rows .row:visible").count() == 1 and page.locator(".grid i:visible").count() > 3
    page.select_option("#view", "By job")
    assert page.locator(".rows .row:visible").count() >= 50


def test_the_table_sorts_and_follows_the_search(show):
    page = show(Sequencing([Job("j9", 30, due=1), Job("j10", 2, due=99), Job("k", 4, due=0)], "tardiness"))
    names = page.locator("#table tbody tr:visible td:first-child").all_inner_texts
    page.click("text=Late by >> nth=-1")
    assert names() == ["j10", "k", "j9"]
    page.click("th:has-text('Job')")
    assert names() == ["j9", "j10", "k"]
    page.fill("#search", "j")
    assert names() == ["j9", "j10"] and page.inner_text("#found").startswith("2 found")


def test_zoom_widens_the_bars(show):
    page = show(Balancing([18, 12, 22, 22], 2))
    before = page.locator("rect.job").first.bounding_box()["width"]
    page.locator("#zoom").fill("2")
    assert page.locator("rect.job").first.bounding_box()["width"] > 3.9 * before


def test_a_shop_has_a_row_a_machine_with_set_ups_and_off_time(show):
    jobs = [Job("tests/a", 4, family="x"), Job("tests/b", 5, family="y"), Job("tests/c", 5, family="y")]
    page = show(Sequencing(jobs, machines=2, setups={"x": 1, "y": 1}, off=[(3, 4)]))
    assert [page.locator(f"{own}:visible").count() for own in (".rows .row", "rect.setup", "rect.off")] == [2, 2, 2]
    assert "% used" in page.inner_text(".rows") and "tests/" not in page.inner_text(".rows")
    assert page.locator("rect.f0:visible").count() == 2 and page.locator("rect.f1:visible").count() == 1
