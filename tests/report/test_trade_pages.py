"""The pages of shops, projects and cutting lists, in Chromium."""

import json

import pytest

import fptsched
from fptsched.report import assets

STEPS = """Order,Op,Work centre,Lot time (h),Due
A,10,Saw,6,2027-03-01
B,10,Saw,4,2027-03-02
B,20,Mill,7,2027-03-02
C,10,Mill,10,2027-03-02
"""
TASKS = """ID,Outline Level,Task Name,Duration,Predecessors,Resource Names
1,1,Build,,,
2,2,Dig,2 days,,Al
3,2,Pour,1 day,2FS+2 days,Bo
4,2,Fence,4 days,,Al
5,2,Sign,1 day,,Cy
6,1,Open,0 days,1,
"""
# Pairs of labels that overlap.
OVERLAPS = """() => {
  const labels = [...document.querySelectorAll(".fpt-screen :is(svg text, .fpt-tick span)")];
  const boxes = labels.map((own) => own.getBoundingClientRect());
  const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
  const pairs = boxes.flatMap((a, i) => boxes.flatMap((b, k) => (i < k && meet(a, b) ? [[i, k]] : [])));
  return [labels.length, pairs.map((pair) => pair.map((at) => labels[at].textContent))];
}"""


def planned(folder, verb, text, **keywords):
    (folder / "table.csv").write_text(text)
    return verb(folder / "table.csv", **keywords)


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    hours = {"start": "2027-03-01 08:00", "hours": "Mon-Fri 08:00-16:00"}
    return planned(tmp_path_factory.mktemp("shop"), fptsched.shop, STEPS, **hours)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return planned(tmp_path_factory.mktemp("project"), fptsched.project, TASKS, start="2027-03-01")


@pytest.fixture(scope="module")
def cutting(tmp_path_factory):
    pieces = "Mark,Length (mm),Qty\nlong rail,2380,3\npost,1050,5\nshim,45,30\ncleat,310,4\n"
    return planned(tmp_path_factory.mktemp("cut"), fptsched.cut, pieces, stock="6m", kerf="3mm", keep="800mm")


def bar(page, name):
    return page.locator(f'.fpt-screen .fpt-bar[data-id="{name}"]')


def ids(page, selector):
    return sorted(page.eval_on_selector_all(f".fpt-screen {selector}", "all => all.map(own => own.dataset.id)"))


def cells(page, title):
    rows = page.locator(f'[data-title="{title}"] tbody tr').all()
    return [row.locator("th, td").all_inner_texts() for row in rows]


def test_a_late_order_says_what_it_waited_for(show, shop):
    page = show(html=shop._page())
    [late] = cells(page, "Late orders")
    assert late[:4] == ["B", "Tue 2 Mar", "Wed 3 Mar 09:00", "9 h"]
    assert late[4].splitlines() == ["6 h for Saw, behind A 10.", "Its own work takes 11 h, and off time adds 32 h."]
    assert cells(page, "Load by day") == [["Saw", "59%", "100", "25", "0"], ["Mill", "100%", "100", "100", "12"]]
    assert page.locator(".reading p").first.is_hidden() and "00:00" not in page.inner_text("main")


def test_an_order_that_cannot_be_on_time_says_so(tmp_path):
    plan = planned(tmp_path, fptsched.shop, STEPS.replace("Mill,10", "Mill,49"), start="2027-03-01")
    groups = {group["title"]: group.get("waits", []) for group in plan.display()["chart"]["groups"]}
    assert groups["Order C"][-1] == "It would be late even with these machines to itself." and not groups["Order A"]


def test_picking_a_step_lights_up_its_order(show, shop):
    page = show(html=shop._page())
    bar(page, "B 10").locator(".body").first.click()
    assert ids(page, ".fpt-bar.lit") == ["B 10", "B 20"] and ids(page, ".fpt-bar.dim") == ["A 10", "C 10"]
    assert "6 h for Saw" in page.inner_text(".fpt-details") and page.locator(".fpt-arrow.lit").count() == 1
    page.click("text=By order")
    assert page.locator(".fpt-row.late .fpt-label").all_inner_texts() == ["B\n9 h late"]
    assert page.locator(".fpt-row .fpt-mark.overdue").count() == 1 and ids(page, ".picked") == ["B 10"]


def test_nights_fold_away(show, shop):
    page = show(html=shop._page())
    hours = page.locator(".fpt-tick.lower").all_inner_texts
    assert hours()[7:9] == ["15:00", "08:00"] and bar(page, "C 10").locator(".body").count() == 1
    page.uncheck("text=Fold off time")
    assert "00:00" in hours() and bar(page, "C 10").locator(".body").count() == 2


def test_the_keyboard_reaches_every_step(show, shop):
    page = show(html=shop._page())
    page.focus(".fpt-scroller")
    picked = []
    for key in ("ArrowDown", "ArrowRight", "]", "Home", "ArrowUp", "Escape"):
        page.keyboard.press(key)
        picked += ids(page, ".picked")
    assert picked == ["A 10", "B 10", "B 20", "C 10", "A 10"]


def test_a_project_has_its_outline_arrows_and_critical_chain(show, project):
    page = show(html=project._page())
    assert [ids(page, f".fpt-bar.{own}") for own in ("summary", "milestone")] == [["Build"], ["Open"]]
    assert ids(page, ".fpt-bar.critical") == ["Dig", "Fence", "Open"]
    assert ids(page, ".fpt-bar:has(.slack)") == ["Pour", "Sign"]
    assert page.locator(".fpt-arrows .handover").count() == 2  # a line and its head
    assert [(row[0], row[-1]) for row in cells(page, "Critical chain")] == [
        ("Dig", "Nothing: it starts at once."),
        ("Fence", "Al, busy with 'Dig' until Tue 2 Mar."),
        ("Open", "'Fence' to finish, Mon 8 Mar."),
    ]
    assert cells(page, "Load by day")[1] == ["Bo", "17%", "0", "0", "0", "0", "100", "0"]
    bar(page, "Pour").locator(".body").click()
    assert "'Dig' to finish, Tue 2 Mar, plus 2 days." in page.inner_text(".fpt-details")
    page.click("text=By person")
    page.press(".fpt-scroller", "+")
    page.press(".fpt-scroller", "+")
    assert page.locator(".fpt-row b").all_inner_texts() == ["Al", "Bo", "Cy"] and not ids(page, ".fpt-bar:has(.slack)")
    page.click("text=Outline")
    page.click(".fpt-row.summary i")
    assert ids(page, ".fpt-bar") == ["Build", "Open"]


def test_a_cutting_plan_is_drawn_to_scale(show, tmp_path):
    pieces = "Mark,Length (mm),Qty\nleg,2000,6\nrail,1000,3\n"
    page = show(html=planned(tmp_path, fptsched.cut, pieces, stock="5.5m", kerf="4mm")._page())
    assert cells(page, "Shopping list") == [["3", "5500 mm"]] and page.inner_text(".fpt-pattern .times") == "3 ×"
    widths = page.eval_on_selector_all(".fpt-pattern rect", "all => all.map(own => own.width.baseVal.value)")
    assert [round(5_500 * width / widths[0]) for width in widths] == [5_500, 2_000, 2_000, 1_000]
    assert page.locator(".fpt-pattern .position").all_text_contents() == ["5008", "4004", "2000"]
    assert page.inner_text(".fpt-pattern ul").splitlines() == ["2 × 2000 leg", "1 × 1000 rail", "rest 488"]


@pytest.mark.parametrize("name", ["shop", "project", "cutting"])
def test_no_labels_overlap_and_all_fits_a_phone(show, request, name):
    page = show(html=request.getfixturevalue(name)._page(), viewport={"width": 360, "height": 700})
    count, overlaps = page.evaluate(OVERLAPS)
    assert count > 4 and overlaps == [] and page.evaluate("document.documentElement.scrollWidth") <= 360


def test_paper_has_every_row_though_the_screen_has_few(show, tmp_path):
    tasks = "ID,Task Name,Duration,Predecessors\n" + "".join(f"{n},T{n},1 day,{n - 1 or ''}\n" for n in range(1, 101))
    page = show(html=planned(tmp_path, fptsched.project, tasks, start="2027-03-01")._page())
    assert page.locator(".fpt-row").count() < 40
    page.evaluate("document.querySelector('.fpt-scroller').scrollTop = 9999")
    page.wait_for_selector(".fpt-scroller .fpt-bar[data-id=T100]")
    page.wait_for_selector(".fpt-tick.upper >> text=July")  # the chart follows its bars
    page.emulate_media(media="print")
    page.wait_for_selector(".fpt-page")
    assert page.locator(".fpt-page .fpt-bar").count() == page.locator(".fpt-paper tbody tr").count() == 100


def test_a_dragged_step_is_proposed_and_a_newer_plan_keeps_the_pick(show, shop):
    start = f"""window.plan = {json.dumps(shop.display())}; window.moves = [];
    window.view = fptsched.mount(document.querySelector("main"), plan, {{ movable: true }});
    addEventListener("fpt-move", (event) => moves.push([event.detail.id, event.detail.start, event.detail.machine]));"""
    head = f"<!doctype html><meta charset=utf-8><style>{assets.style()}</style>"
    page = show(html=f"{head}<main></main><script>{assets.script()}{start}</script>")
    box = bar(page, "A 10").locator(".body").bounding_box()
    page.mouse.move(box["x"] + 9, box["y"] + 9)
    page.mouse.down()
    page.mouse.move(box["x"] + 9 + (box["width"] + 1) * 9 / 6, box["y"] + 60, steps=2)  # the mill cannot do it
    page.mouse.up()
    page.evaluate("view.pick('C 10')")
    page.keyboard.press("Shift+ArrowRight")
    page.keyboard.press("Enter")
    assert page.evaluate("moves") == [
        ["A 10", "2027-03-02T09:00:00", {"centre": "Saw", "unit": 1}],
        ["C 10", "2027-03-01T08:05:00", {"centre": "Mill", "unit": 1}],
    ]
    page.evaluate("view.update(plan)")
    assert ids(page, ".picked") == ["C 10"] and page.locator(".fpt-ghost").count() == 0
