"""All five steps for each trade, in real headless Chromium."""

import re
import shlex
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.app.test_changes import hard_jobs

pytestmark = pytest.mark.xdist_group("app")
HOSTILE = "</script><img src=x onerror=window.hacked=1>"
WAIT = 30_000  # milliseconds
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


class Planner:
    def __init__(self, page, cli):
        self.page, self._cli = page, cli

    def drop(self, files):
        contents = [[name, list(own if type(own) is bytes else own.encode())] for name, own in files.items()]
        self.page.evaluate(DROP, contents)

    def sees(self, selector, words):
        expect(self.page.locator(selector).first).to_contain_text(words, timeout=WAIT)

    def has_plan(self, words):
        self.sees("#answer h1", words)
        self.sees("#search .pill", "Proved best")

    def tab(self, title):
        self.page.locator("nav").get_by_text(title).click()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def enter(self, label, text, within="body"):
        control = self.page.locator(within).get_by_label(label).first
        control.fill(text)
        control.press("Tab")

    def mend_the_fault(self, text):
        self.page.locator("td.fault").press("Enter")
        self.page.keyboard.type(f"{text}\n")

    def bar(self, name):
        return self.page.locator(f'.fpt-bar[data-id="{name}"]').first

    def drag(self, name, onto):
        """So that it starts where the other does."""
        bar, left = self.bar(name).bounding_box(), self.bar(onto).bounding_box()["x"]
        self.page.mouse.move(bar["x"] + 8, y := bar["y"] + bar["height"] / 2)
        self.page.mouse.down()
        self.page.mouse.move(left + 8, y, steps=2)
        self.page.mouse.up()

    def download(self, label):
        with self.page.expect_download() as coming:
            self.page.get_by_role("button", name=label).click()
        coming.value.save_as(name := coming.value.suggested_filename)
        return Path(name).read_bytes()

    def leaves_and_comes_back(self, words):
        """The page, the command and tomorrow's drop of the workbook all have the plan."""
        self.tab("Download")
        assert words in self.download("Page").decode()
        workbook = self.download("Workbook")
        program, *arguments = shlex.split(self.page.locator(".command code").inner_text())
        assert program == "fptsched" and self._cli(*arguments).code == 0
        assert words in Path("plan.html").read_text("utf-8")
        self.drop({"tomorrow.xlsx": workbook})
        self.sees("#history", "Open tomorrow.xlsx")
        self.sees("#chart:not([hidden], .stale)", "")
        self.has_plan(words)


@pytest.fixture
def planner(browser, app, cli):
    """Any console error, or any request for something else than the app, fails the test."""
    context, faults = browser.new_context(viewport={"width": 1300, "height": 900}), []
    page = context.new_page()
    page.set_default_timeout(WAIT)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith(app.address) or faults.append(request.url))
    page.goto(f"{app.address}#files")
    page.wait_for_selector(".drop")
    yield Planner(page, cli)
    assert page.evaluate("window.hacked") is None and not faults
    context.close()


def test_a_shop(planner):
    page = planner.page
    steps = "Order,Op,Machine,Hours,Xyzzy\nA,10,Saw,2,Open\nA,20,Mill,four,Open\nB,10,Saw,1,Done\nB,20,Mill,2,Open\n"
    planner.drop({"steps.csv": steps})
    planner.sees("td.fault", "four")
    expect(page.get_by_label("Trade")).to_have_value("shop")
    expect(page.get_by_label("What Op is")).to_have_value("steps.step")
    planner.mend_the_fault("4")
    planner.sees("td.doubt", "looks like a rule")
    page.get_by_label("What Xyzzy is").select_option("steps.status")
    expect(page.locator("td.doubt")).to_have_count(0, timeout=WAIT)
    planner.enter("Plan from", "2027-03-01 08:00")
    planner.tab("Plan")
    planner.has_plan("Finishes Mon 1 Mar 14:00")
    assert page.evaluate("scrollY") == 0  # or the answer is behind the tabs

    planner.drag("A 20", onto="B 20")
    planner.sees("#notice", "cannot start before Mon 1 Mar 10:00")
    planner.press("Close")
    planner.drag("B 20", onto="A 20")
    planner.has_plan("Finishes Mon 1 Mar 16:00")
    planner.sees("#comparison", re.compile("14:00 → Mon 1 Mar 16:00.*2 steps moved"))
    planner.press("Find out")
    planner.sees("#help li", re.compile("1 more Mill: 2 h earlier.*finishes Mon 1 Mar 14:00 .proved"))
    planner.press("One more Mill")
    planner.has_plan("Finishes Mon 1 Mar 14:00")
    planner.press("Undo")
    planner.has_plan("Finishes Mon 1 Mar 16:00")
    page.get_by_label("Who is away").select_option("Saw")
    planner.press("Mark away")
    planner.has_plan("Finishes Tue 2 Mar 06:00")
    planner.bar("A 20").click()
    planner.sees("#card h2", "A 20")
    planner.enter("Hours", "5", "#card")
    planner.has_plan("Finishes Tue 2 Mar 07:00")
    page.reload()
    planner.sees("#card h2", "A 20")
    planner.leaves_and_comes_back("Finishes Tue 2 Mar 07:00")
    planner.sees(".decisions", "Saw is away 2027-03-01")


def test_a_project(planner):
    page = planner.page
    tasks = f"ID,Task,Xyzzy,Predecessors,Who\n1,Dig,2,,Ann\n2,Pour,1,1,Bo\n3,Fence,2,,Bo\n4,{HOSTILE},1,2,Ann\n"
    planner.drop({"tasks.csv": tasks})
    planner.press("Take 'Xyzzy' as duration")
    planner.sees("#sheet", "See the plan")
    planner.sees(".grid tbody", HOSTILE)
    planner.enter("Plan from", "2027-03-01")
    planner.press("See the plan")
    planner.has_plan("Finishes Thu 4 March")

    planner.drag("Fence", onto="Pour")
    planner.has_plan("Finishes Mon 8 March")
    planner.sees("#comparison", "Working days: 4 → 6")
    planner.press("One more Bo")
    planner.has_plan("Finishes Thu 4 March")
    planner.press("Undo")
    planner.has_plan("Finishes Mon 8 March")
    page.get_by_label("Who is away").select_option("Bo")
    page.locator("#away").get_by_label("From", exact=True).fill("2027-03-05")
    planner.press("Mark away")
    planner.has_plan("Finishes Tue 9 March")
    planner.bar("Pour").click()
    planner.sees("#card h2", "Pour")
    planner.enter("Xyzzy", "soon", "#card")
    planner.sees("#notice", "Not possible: Xyzzy of Pour: soon")
    planner.enter("Xyzzy", "2", "#card")
    planner.has_plan("Finishes Wed 10 March")
    planner.leaves_and_comes_back("Finishes Wed 10 March")


def test_a_cutting_list(planner):
    page = planner.page
    planner.drop({"list.csv": "Mark,Length (mm),Qty\nA,2900,2\nB,1900,3\n"})
    planner.sees(".field.asked", "Lengths to buy")
    expect(page.get_by_label("What Qty is")).to_have_value("pieces.count")
    planner.tab("Files")
    page.locator("#more-files").set_input_files(
        {"name": "stock.csv", "mimeType": "text/csv", "buffer": b"Stock,Length (mm),Qty,Price\nBar,6000,3,30\n"}
    )
    planner.has_plan("2 bars of 6000 mm, for 60")
    expect(page.locator(".fpt-pattern")).to_have_count(2)

    planner.enter("Qty of A", "9", "#cutting")
    planner.sees("#notice", "are in stock")
    planner.enter("Qty of A", "3", "#cutting")
    planner.has_plan("for 90")
    planner.sees("#comparison", "Price: 60.00 → 90.00")
    page.get_by_text("Add stock", exact=True).click()
    for label, text in {"Stock": "Offcut", "Length (mm)": "3000", "Qty": "1", "Price": "0"}.items():
        page.locator("#cutting form").get_by_label(label).fill(text)
    planner.press("Add")
    planner.has_plan("2 bars of 6000 mm and 1 offcut, for 60")
    planner.leaves_and_comes_back("2 bars of 6000 mm and 1 offcut, for 60")


def test_a_plain_table(planner):
    planner.drop({f"{HOSTILE[9:]}.csv": f"job,Xyzzy,time\n{HOSTILE},3,1\nb,3,1\nc,2,1\nd,2,1\n"})
    planner.has_plan("Makespan: 2")
    planner.tab("Tables")
    planner.page.get_by_label("What Xyzzy is").select_option("time")
    planner.tab("Plan")
    planner.has_plan("Makespan: 5")
    planner.bar("b").click()
    planner.enter("Xyzzy", "7", "#card")
    planner.has_plan("Makespan: 7")
    planner.enter("Machines", "1", "#settings")
    planner.has_plan("Makespan: 14")
    planner.leaves_and_comes_back("Makespan: 14")


def test_a_search_is_watched_and_stopped(planner):
    planner.drop({"jobs.csv": "job,time\na,1\n"})
    planner.enter("Machines", "9", "#settings")
    planner.sees("#comparison", "Machines: 9")
    planner.tab("Files")
    planner.page.locator("#more-files").set_input_files(
        {"name": "jobs.csv", "mimeType": "text/csv", "buffer": hard_jobs().encode()}
    )
    planner.sees("#progress", "none gets below")
    planner.sees("#chart:not(.stale)", "70")
    planner.press("Stop")
    planner.sees("#search", re.compile("Best found.*Search on"))


def test_the_examples_and_a_template(planner):
    for title, words in [("shop", "late"), ("bakery", "working days"), ("staircase", "bars"), ("film", "Makespan")]:
        planner.tab("Files")
        planner.page.locator(".tile", has_text=title).click()
        planner.sees("#answer h1", words)
    planner.tab("Files")
    planner.drop({"cut.xlsx": planner.download("cut.xlsx")})
    planner.has_plan("Cut from")
