"""Microsoft Project XML. Its schema gives lags in tenths of a minute, and link types as 0=FF, 1=FS, 2=SF, 3=SS."""

from xml.etree import ElementTree

import pytest

import fptsched
from fptsched import InputError
from fptsched.model import limits


def element(tag, *inner, **fields):
    return f"<{tag}>{''.join(f'<{name}>{value}</{name}>' for name, value in fields.items())}{''.join(inner)}</{tag}>"


def task(uid, hours, *inner, **fields):
    return element("Task", *inner, UID=uid, Name=f"T{uid}", Duration=f"PT{hours}H0M0S", **fields)


def link(uid, kind=1, lag=0, shown=7):
    return element("PredecessorLink", PredecessorUID=uid, Type=kind, LinkLag=lag, LagFormat=shown)


def days_off(first, last, **fields):
    period = element("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return element("Exceptions", element("Exception", period, DayWorking=0, **fields))


@pytest.fixture
def read(tmp_path):
    def run(tasks, *others, before=""):
        body = f"<StartDate>2027-03-01T08:00:00</StartDate>{element('Tasks', *tasks)}{''.join(others)}"
        text = f'<?xml version="1.0"?>{before}<Project xmlns="http://schemas.microsoft.com/project">{body}</Project>'
        (tmp_path / "in.xml").write_text(text, "utf-8")
        return fptsched.project(tmp_path / "in.xml")

    return run


@pytest.mark.parametrize(
    ("kind", "lag", "shown", "days"),
    [
        (1, 4_800, 7, 7),
        (1, 24_000, 9, 11),
        (1, 28_800, 8, 7),
        (1, -25, 19, 5),
        (3, 14_400, 7, 5),
        (0, 4_800, 7, 5),
        (2, 28_800, 7, 6),
    ],
)
def test_links_and_lags(read, kind, lag, shown, days):
    assert read([task(1, 32), task(2, 16, link(1, kind, lag, shown))]).summary["working_days"] == days


def test_elapsed_durations_count_all_hours(read):
    assert read([task(1, 8), task(2, 168, link(1), DurationFormat=8)]).summary["finish"] == "2027-03-08T17:00"


def test_progress_and_inactive_tasks(read):
    tasks = [
        task(1, 80, PercentComplete=100),
        task(2, 80, Active=0),
        task(3, 80, PercentComplete=50, RemainingDuration="PT16H"),
    ]
    assert read(tasks).summary["working_days"] == 2


def test_a_summary_passes_on_its_links_and_dates(read):
    summary = task(1, 99, OutlineLevel=1, ConstraintType=4, ConstraintDate="2027-03-03T08:00:00")
    assert read([summary, task(2, 8, OutlineLevel=2), task(3, 8, link(1), OutlineLevel=1)]).summary["working_days"] == 4


@pytest.mark.parametrize(
    ("exception", "finish"),
    [
        (days_off("2027-03-02", "2027-03-03", Type=1), "03-16"),
        (days_off("2020-03-02", "2030-03-02", Type=2, Month=2, MonthDay=2), "03-15"),
        (days_off("2020-01-01", "2030-01-01", Type=3, Month=2, MonthItem=4, MonthPosition=1), "03-15"),
        (days_off("2027-03-01", "2027-12-31", Type=6, Period=1, DaysOfWeek=32), "03-16"),
    ],
)
def test_days_off_recur(read, exception, finish):
    calendars = element("Calendars", element("Calendar", exception, UID=1))
    assert read([task(1, 80)], calendars).summary["finish"] == f"2027-{finish}T17:00"


def test_people_have_units_and_holidays_and_materials_hold_nothing(read):
    calendars = element("Calendars", element("Calendar", days_off("2027-03-01", "2027-03-02"), UID=5))
    al, sand = element("Resource", UID=1, Name="Al", MaxUnits=1, CalendarUID=5), element("Resource", UID=2, Type=0)
    pairs = [(1, 1, 0.6), (2, 1, 0.6), (1, 2, 30)]
    assignments = [element("Assignment", TaskUID=uid, ResourceUID=who, Units=units) for uid, who, units in pairs]
    others = calendars, element("Resources", al, sand), element("Assignments", *assignments)
    assert read([task(1, 8), task(2, 8)], *others).summary["working_days"] == 4


def test_what_is_not_honoured_is_in_the_verdict(read):
    assert "'As late as possible' is not honoured" in read([task(1, 8, ConstraintType=1)]).verdict[1]


@pytest.mark.parametrize(
    ("tasks", "complaint"),
    [
        ([task(1, 8, link(9))], "task 1, <PredecessorUID>: no task has the UID '9'"),
        ([task(1, 8, link(2)), task(2, 8, link(1))], r"task \d, <PredecessorLink>: the links form a cycle"),
        ([task(1, "x")], "task 1, <Duration>: must be a duration"),
        ([task(1, 8, Start="soon")], "task 1, <Start>: must be a date"),
        (["<Task>"], "is not well-formed"),
        ([], "has no tasks"),
    ],
)
def test_an_error_names_the_file_the_task_and_the_field(read, tasks, complaint):
    with pytest.raises(InputError, match=rf"in\.xml: {complaint}"):
        read(tasks)


def test_entities_are_refused(read):
    with pytest.raises(InputError, match="entity"):
        read([task(1, 8, Notes="&a;")], before='<!DOCTYPE Project [<!ENTITY a "text">]>')


def test_the_limit_on_rows_holds(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="more rows than the limit"):
        read([task(uid, 8) for uid in (1, 2, 3)])


def test_what_is_written_keeps_text_as_text_and_holds_tasks_back(plan, tmp_path):
    plan("ID,Task,Duration,Who,After\n1,<b>&\x01,2,Al,\n2,B,1,Al,\n3,C,4,,1FS+1d\n").save(tmp_path / "plan.xml")
    root = ElementTree.parse(tmp_path / "plan.xml")
    assert root.findtext(".//{*}Task/{*}Name") == "<b>&\ufffd"
    assert root.findtext(".//{*}LinkLag") == "4800"
    assert [own.text for own in root.findall(".//{*}LevelingDelay")] == ["0", "28800", "0"]


def test_a_task_on_a_calendar_that_never_closes_is_a_wait(read):
    times = element("WorkingTimes", element("WorkingTime", FromTime="00:00:00", ToTime="00:00:00"))
    week = element("WeekDays", *(element("WeekDay", times, DayType=day, DayWorking=1) for day in range(1, 8)))
    tasks = [task(1, 32), task(2, 72, link(1), CalendarUID=2), task(3, 8, link(2))]
    plan = read(tasks, element("Calendars", element("Calendar", week, UID=2)))
    assert (plan.summary["finish"], plan.verdict[1:]) == ("2027-03-08T17:00", [])


def test_the_verdict_names_a_manually_scheduled_task(read):
    assert "manually scheduled" in read([task(1, 8, Manual=1, Start="2027-03-08T08:00:00")]).verdict[1]
