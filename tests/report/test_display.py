"""The page's data: that it holds together for every kind of problem, and its calendars, loads and waits."""

import json
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

import fptsched
from fptsched import Job, Machine, Sequencing, solve
from fptsched.report.calendars import Calendars
from fptsched.report.load import Stretch, Taken, load_section
from fptsched.report.timeline import Timeline
from fptsched.report.views import display_of
from fptsched.report.waits import Waits
from fptsched.verify.off_times import OffTimes
from tests.naive import problems, tied, timed
from tests.trades.project import test_random as projects
from tests.trades.shop import test_random as shops

HOUR, DAY = 3_600, 86_400
MAKERS = [*problems.MAKERS, timed.shop, timed.linked, tied.mixed, tied.in_shifts]


def check(display):
    """What the scripts rely on."""
    json.dumps(display, allow_nan=False)
    bars = display["chart"]["bars"] if display["chart"] else []
    for section in display["sections"]:
        for entry in (entry for listing in section.get("lists", ()) for entry in listing["entries"]):
            assert len(entry["cells"]) == len(section["columns"]) and entry.get("bar", -1) < len(bars)
        for row in section.get("rows", ()):
            assert len(row["percents"]) == len(section["periods"])
            assert all(0 <= (percent or 0) <= 100 for percent in [row["whole"], *row["percents"]])
    if chart := display["chart"]:
        assert chart["axis"]["begin"] < chart["axis"]["end"]
        assert all(bar.get("setup", bar["start"]) <= bar["start"] <= bar["end"] <= chart["axis"]["end"] for bar in bars)
        assert {at for row in chart["views"][0]["rows"] for at in row["bars"]} == set(range(len(bars)))
        for rows in (view["rows"] for view in chart["views"]):
            assert len({row["key"] for row in rows}) == len(rows)
            assert all(bars[a]["end"] <= bars[b]["start"] for row in rows for a, b in pairwise(row["bars"]))
        for spans in [chart["folds"], *chart["calendars"]]:
            assert (edges := [time for span in spans for time in span]) == sorted(edges)


@pytest.mark.parametrize("seed", range(54))
def test_any_result_is_displayed_whole(seed):
    random = Random(seed)
    problem = MAKERS[seed % len(MAKERS)](random)
    result = solve(problem, method="quick")
    check(display := display_of(Timeline(problem, result)))
    planned = {run.job for run in result.schedule or ()} | {job for load in result.machines or () for job in load.jobs}
    assert {bar["id"] for bar in (display["chart"] or {"bars": []})["bars"]} == planned


@pytest.mark.parametrize("seed", range(8))
def test_a_shop_is_displayed_whole(tmp_path, seed):
    plan = fptsched.shop(shops.write_shop(tmp_path, seed), start=shops.START, method="quick")
    check(display := plan.display())
    groups = display["chart"]["groups"] if display["chart"] else []
    late = [f"Order {name}" for name in plan.summary.get("late_orders", ())]
    assert sorted(group["title"] for group in groups if group.get("waits")) == late


@pytest.mark.parametrize("seed", range(8))
def test_a_project_is_displayed_whole(tmp_path, seed):
    people = ["", "Al", "Bo", "Cy", "Al or Bo", "Crew[200%];Cy[50%]", "Crew"]
    rows = projects.random_rows(seed, people, ["", "SS+1d", "FF+2ed", "FS-50%", "SF+3d"])
    (tmp_path / "tasks.csv").write_text(projects.text_of(rows))
    (tmp_path / "people.csv").write_text(projects.PEOPLE)
    plan = fptsched.project(tmp_path / "tasks.csv", tmp_path / "people.csv", start="2027-03-01", method="quick")
    check(display := plan.display())
    critical = [bar for bar in display["chart"]["bars"] if "critical" in bar["flags"]]
    assert sorted(bar["id"] for bar in critical if bar["waits"]) == sorted(plan.summary["critical"])


@pytest.mark.parametrize("size", [10**400, Fraction(1, 10**400)], ids=["huge", "tiny"])
def test_numbers_beyond_floats_are_drawn_to_scale(size):
    problem = Sequencing([Job("a", size), Job("b", 3 * size)])
    first, second = display_of(Timeline(problem, solve(problem)))["chart"]["bars"]
    assert second["end"] == pytest.approx(4 * first["end"]) and 0.01 < first["end"] < 100


def test_a_machine_with_longer_hours_keeps_only_its_work_in_view():
    calendars = Calendars(0, 72)
    days = calendars.index(OffTimes([(8, 24), (32, 48), (56, 72)]))
    later = calendars.index(OffTimes([(9, 25), (33, 49), (57, 72)]))
    oven = calendars.index(OffTimes([(22, 24)]))
    bars = [{"start": 0, "end": 50, "calendar": days}] * 2
    assert calendars.folds([*bars, {"start": 0, "end": 1, "calendar": later}]) == [(9, 24), (33, 48), (57, 72)]
    assert calendars.folds([*bars, {"start": 20, "end": 34, "calendar": oven}]) == [
        (8, 20),
        (22, 24),
        (34, 48),
        (56, 72),
    ]
    assert calendars.folds([*bars, {"setup": 9, "start": 10, "end": 60}]) == [(8, 9), (60, 72)]


def test_load_is_a_share_of_each_days_working_time():
    """From Friday at noon, with work from 08:00 to 16:00 on weekdays."""
    worked = OffTimes([(4 * HOUR, 68 * HOUR), (76 * HOUR, 92 * HOUR), (100 * HOUR, 116 * HOUR)]).clock
    stretches = [Stretch(2 * HOUR, 94 * HOUR, 1, worked), Stretch(68 * HOUR, 72 * HOUR, 1, worked)]
    section = load_section([Taken("Lathes", 2, worked, stretches, 0.4)], datetime(2027, 3, 5, 12), 94 * HOUR, 30)
    assert section["periods"] == [("Fri", "5 Mar"), ("Mon", "8 Mar"), ("Tue", "9 Mar")]
    assert section["rows"] == [{"label": "Lathes", "whole": 40, "percents": [25, 75, 12]}]


def _random_shop(random):
    jobs = []
    for at in range(9):
        link = {"to": f"j{random.randrange(at or 1)}", "kind": random.choice(["FS", "SS", "FF"])}
        link |= {"lag": random.randint(0, 4), "elapsed": random.random() < 0.5}
        jobs.append(
            Job(
                f"j{at}",
                {random.choice("ab"): random.randint(1, 5)},
                release=random.choice([0, 0, 7]),
                setup=random.randint(0, 2),
                links=[link] if at and random.random() < 0.6 else None,
                needs={"crane": random.randint(1, 2)} if random.random() < 0.5 else None,
            )
        )
    machines = [Machine("a", 2, ready=random.choice([0, 3])), Machine("b", off=[(4, 9)])]
    return Sequencing(
        jobs, "makespan", machines=machines, resources={"crane": 2}, shifts={"every": 9, "open": [[0, 6]]}
    )


@pytest.mark.parametrize("seed", range(25))
def test_waits_agree_with_a_count_of_hours(seed):
    problem = _random_shop(Random(seed))
    timeline = Timeline(problem, solve(problem, method="quick"))
    schedule, waits = timeline.result.schedule, Waits(timeline)

    def open_hours(begin, end, kind=None):
        closed = range(4, 9) if kind == "b" else range(timeline.kinds[kind].ready if kind else 0)
        return [hour for hour in range(begin, end) if hour % 9 < 6 and hour not in closed]

    def may_start(run, start):
        """As far as its release and its link go."""
        job = timeline.jobs[run.job]
        end = open_hours(start, 999, run.machine)[job.time[run.machine] - 1] + 1
        for link in job.links:
            other = waits.runs[link.to]
            first, own = other.start if link.kind[0] == "S" else other.end, start if link.kind[1] == "S" else end
            if own < first or (own - first if link.elapsed else len(open_hours(first, own))) < link.lag:
                return False
        return start >= job.release

    def cranes(hour):
        return sum(timeline.jobs[run.job].needs.get("crane", 0) for run in schedule if run.start <= hour < run.end)

    for run in schedule:
        wait = waits.of(run)
        waited = open_hours(wait.ready.moment, run.start, run.machine)
        assert waited == [hour for hour in open_hours(0, run.start, run.machine) if may_start(run, hour)]
        ahead = [own for own in schedule if (own.machine, own.unit) == (run.machine, run.unit) and own.end <= run.start]
        taken = set()
        for own in ahead:
            hours = open_hours(0, own.end, run.machine)
            taken.update(hours[-timeline.jobs[own.job].time[run.machine] - (own.setup or 0) :])
        assert wait.queue.time == len(taken.intersection(waited))
        assert wait.off == run.start - wait.ready.moment - len(waited)
        assert wait.queue.time + wait.held + wait.setup + wait.idle == len(waited)
        need, free = timeline.jobs[run.job].needs.get("crane"), max([wait.ready.moment, *(own.end for own in ahead)])
        short = [hour + 1 for hour in range(free, run.start) if need and cranes(hour) + need > 2]
        assert (wait.handover and wait.handover.run.end) == max(short, default=None)


def test_a_wait_over_the_weekend_is_not_folded_away(tmp_path):
    (tmp_path / "tasks.csv").write_text(
        "ID,Task Name,Duration,Predecessors\n1,Pour,1 day,\n2,Cure,2 edays,1\n3,Go,1 day,2\n"
    )
    chart = fptsched.project(tmp_path / "tasks.csv", start="2027-03-05").display()["chart"]
    cure = chart["bars"][1]
    assert (cure["start"], cure["end"]) == (17 * HOUR, 65 * HOUR)
    assert [span for span in chart["folds"] if span[1] > cure["start"]][0] == (cure["end"], 3 * DAY + 8 * HOUR)


def test_a_queue_is_seen_though_there_is_a_machine_for_every_job():
    problem = Sequencing([Job("a", 2, group="g"), Job("b", 3, group="g")], machines=2)
    waits = Waits(Timeline(problem, solve(problem)))
    wait = waits.of(waits.runs["b"])
    assert (wait.queue, wait.idle) == ((2, 1, [waits.runs["a"]]), 0)
