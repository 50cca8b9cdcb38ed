"""The page, in real headless Chromium."""

from pathlib import Path

from fptsched import Balancing, Job, Packing, Selection, Sequencing, solve
from fptsched.generate.families import generate

HOSTILE = '</script><img src=x onerror="window.hacked=1">\'&amp;'


def test_a_hostile_name_stays_text(show):
    page = show(Selection([Job(HOSTILE, 2, profit=5), Job(HOSTILE + "2", 2, profit=1)], 1))
    page.locator(".fpt-bar").hover()
    assert page.inner_text(".fpt-tip") == f"{HOSTILE}\n0 to 2"
    page.fill("[type=search]", "ONERROR")
    assert page.inner_text(".fpt-found") == "1 found" and HOSTILE in page.inner_text("[data-title=Rejected]")
    assert page.locator("img").count() == 0 and page.evaluate("window.hacked") is None


def test_search_picks_out_one_of_30000_jobs(show):
    page = show(generate("identical", 0, {"jobs": 30_000, "high": 10**6}))
    page.fill("[type=search]", "j29999")
    page.press("[type=search]", "Enter")
    assert page.inner_text(".fpt-found") == "1 found" and page.get_attribute(".picked", "data-id") == "j29999"


def test_a_trillion_machines_take_a_few_rows(show):
    page = show(Balancing([Job("a", 3, 2 * 10**12)], 10**12))
    assert page.locator(".fpt-row").count() == 1 and "1,000,000,000,000" in page.inner_text(".fpt-rows")


def test_dark_and_print(show):
    page = show(Packing({HOSTILE: 9}, 5), color_scheme="dark")
    colour = "getComputedStyle(document.body).backgroundColor"
    assert "No schedule exists" in page.inner_text("header") and page.evaluate(colour) != "rgb(255, 255, 255)"
    page.emulate_media(media="print")
    assert page.evaluate(colour) == "rgb(255, 255, 255)"


def test_a_notebook_shows_the_same_chart(show):
    frame = show(html=solve(Balancing([18, 12, 22, 22], 2))._repr_html_()).frame_locator("iframe")
    frame.locator(".fpt-bar").first.wait_for()
    assert frame.locator(".fpt-bar").count() == 4


def test_150_orders_take_one_row_until_asked(show):
    page = show(generate("late", 0, {"jobs": 150}))
    assert page.locator(".fpt-row").count() == 1
    page.click("text=By job")
    assert page.locator(".fpt-row").count() > 10


def test_the_table_sorts_and_follows_the_search(show):
    page = show(Sequencing([Job("j9", 30, due=1), Job("j10", 2, due=99), Job("k", 4, due=0)], "tardiness"))
    names = page.locator(".fpt-list td:first-child").all_inner_texts
    page.click("th >> text=Late by")
    assert names() == ["j10", "k", "j9"]
    page.click("th >> text=Job")
    assert names() == ["j9", "j10", "k"]
    page.fill("[type=search]", "j")
    assert names() == ["j9", "j10"] and page.inner_text(".fpt-found") == "2 found"


def test_zoom_widens_the_bars(show):
    page = show(Balancing([18, 12, 22, 22], 2))
    before = page.locator(".fpt-bar .body").first.bounding_box()["width"]
    page.get_by_label("Zoom in").click()
    assert page.locator(".fpt-bar .body").first.bounding_box()["width"] > 1.9 * before


def test_a_shop_has_a_row_a_machine_with_set_ups_and_off_time(show):
    jobs = [Job("tests/a", 4, family="x"), Job("tests/b", 5, family="y"), Job("tests/c", 5, family="y")]
    page = show(Sequencing(jobs, machines=2, setups={"x": 1, "y": 1}, off=[(3, 4)]))
    assert [page.locator(f".fpt-row {own}").count() for own in (".fpt-label", ".fpt-setup", ".fpt-off")] == [2, 2, 2]
    assert "% used" in page.inner_text(".fpt-rows") and "tests/" not in page.inner_text(".fpt-rows")
    assert page.locator(".fpt-bar.hue1").count() == 2 and page.locator(".fpt-bar.hue2").count() == 1


def test_a_warning_is_not_folded_away_and_the_plan_is_there_without_scripts(show, cli):
    cli("pack", "-", "--deadline", "6000mm", "-o", "plan.html", stdin=b"piece,length\nalpha,3\nbeta,4\n")
    page = show(html=Path("plan.html").read_text("utf-8"), java_script_enabled=False)
    assert "the lengths name no unit" in page.inner_text(".doubts") and "alpha" in page.inner_text("main pre")
