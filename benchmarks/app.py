"""Time the app in Chromium, on the wall: from a drop to the first chart, and from a change to the next.

python -m benchmarks.app [ROWS]

Each change is made while the search before it still runs, as a planner would.
"""

import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from random import Random
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.page import PAINTED

ROUNDS = 5
CHART = "#chart:not([hidden], .stale) :is(.fpt-row, .fpt-pattern)"


def shop(random: Random, rows: int) -> Iterator[str]:
    yield "Order,Op,Work Centre,Setup (min),Run per piece (min),Qty,Due Date"
    centres = max(5, rows // 125 + 8)
    for order in range(rows // 5):
        pieces, due = random.randint(5, 40), date.today() + timedelta(random.randint(1, 1 + rows // centres // 10))
        for step, centre in enumerate(random.sample(range(centres), 5), 1):
            yield f"W{order},{10 * step},WC{centre},{5 * random.randint(0, 6)},{random.randint(1, 9)},{pieces},{due}"


def project(random: Random, rows: int) -> Iterator[str]:
    yield "ID,Task,Duration,Predecessors,Resource Names"
    for row in range(1, rows + 1):
        links = ";".join(str(own) for own in random.sample(range(row - 30, row), 2) if own > 0)
        yield f"{row},Task {row},{random.randint(1, 5)} days,{links},P{random.randrange(rows // 25 + 3)}"


def cut(random: Random, rows: int) -> Iterator[str]:
    yield "Mark,Profile,Length (mm),Qty,Stock length (mm)"
    for row in range(rows):
        yield f"M{row},RHS {40 + 10 * (row % 3)}x40,{random.randrange(300, 3_000, 5)},{random.randint(1, 4)},6000"


def files_of(trade: Callable[[Random, int], Iterator[str]], seed: int, rows: int) -> list[dict[str, object]]:
    texts = {f"{trade.__name__}-{seed}.csv": "\n".join(trade(Random(seed), rows))}
    if trade is shop:
        centres = (f"WC{at},1,Mon-Fri 06:00-22:00" for at in range(max(5, rows // 125 + 8)))
        texts["centres.csv"] = "\n".join(["Work Centre,Machines,Shift", *centres])
    return [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()]


def seconds_until(page: Page, started: float, title: str, selector: str) -> float:
    shown = "([title, selector]) => document.title.startsWith(title) && document.querySelector(selector)"
    page.evaluate(f"async (own) => {{ while (!({shown})(own)) await {PAINTED}; await {PAINTED}; }}", [title, selector])
    return time.perf_counter() - started


def one_round(page: Page, files: list[dict[str, object]]) -> tuple[float, float]:
    page.locator("nav").get_by_text("Files").click()
    page.wait_for_selector(".drop")
    started = time.perf_counter()
    page.locator("#new-files").set_input_files(files)
    first = seconds_until(page, started, str(files[0]["name"]), f"#plan:not([hidden]) {CHART}")
    control = page.locator("#cutting tr td:last-child input, #away form button").first
    if is_cutting := "cut" in str(files[0]["name"]):
        control.fill("7")
    page.wait_for_timeout(1_000)
    started = time.perf_counter()
    control.press("Tab" if is_cutting else "Enter")
    return first, seconds_until(page, started, "", "#comparison h2")


def main() -> None:
    rows = int(sys.argv[1]) if sys.argv[1:] else 300
    app = subprocess.Popen([sys.executable, "-m", "fptsched", "app", "--no-browser"], stdout=subprocess.PIPE, text=True)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1_440, "height": 900})
            page.goto(app.stdout.readline())
            page.wait_for_timeout(3_000)  # as long as it takes to find a file
            for trade in (shop, project, cut):
                rounds = [one_round(page, files_of(trade, seed, rows)) for seed in range(ROUNDS)]
                for what, times in zip(("drop", "change"), zip(*rounds, strict=True), strict=True):
                    print(
                        f"{trade.__name__}, {what}: median {median(times):.2f} s, most {max(times):.2f} s", flush=True
                    )
    finally:
        app.send_signal(signal.SIGINT)
        app.wait()


if __name__ == "__main__":
    main()
