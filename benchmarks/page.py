"""Time the page of a trade's plan with 10,000 rows: writing it, opening it in Chromium, and scrolling it.

python -m benchmarks.page [VERB ...]

The browser's times are CPU times of its main thread, but for that on the wall until the page is first painted.
"""

import shutil
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path
from random import Random

from playwright.sync_api import Browser, sync_playwright

import fptsched
from benchmarks.trades import FILES, timed

FRAMES = 100
PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
SCROLL = """async ([frames, left, top]) => {
  for (let frame = 0; frame < frames; frame += 1) {
    (document.querySelector(".fpt-scroller") ?? window).scrollBy(left, top);
    await new Promise(requestAnimationFrame);
  }
}"""


def measure(verb: str, browser: Browser) -> None:
    lines, keywords = FILES[verb]
    Path("given.csv").write_text("\n".join(lines(Random(0))))
    plan = getattr(fptsched, verb)("given.csv", time_limit=10, gap=1, **keywords)
    with timed(f"{verb}, write the page"):
        plan.save("plan.html")
    page = browser.new_page(viewport={"width": 1_440, "height": 900}, offline=True)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def spent() -> float:
        return next(
            own["value"] for own in session.send("Performance.getMetrics")["metrics"] if own["name"] == "ThreadTime"
        )

    started = time.perf_counter()
    page.goto(Path("plan.html").resolve().as_uri())
    page.evaluate(PAINTED)
    print(f"{verb}, open: {spent():.2f} s, and {time.perf_counter() - started:.2f} s on the wall")
    for view in page.locator("[aria-label=View] button:visible").all() or [None]:
        if view is not None:
            view.click()
        for way, step in {"down": (0, 40), "across": (40, 0)}.items():
            before = spent()
            page.evaluate(SCROLL, [FRAMES, *step])
            name = view.inner_text().lower() if view else "page"
            print(f"{verb}, {name}, scroll {way}: {1_000 * (spent() - before) / FRAMES:.1f} ms a frame", flush=True)
    page.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for verb in sys.argv[1:] or FILES:
            measure(verb, browser)


if __name__ == "__main__":
    main()
