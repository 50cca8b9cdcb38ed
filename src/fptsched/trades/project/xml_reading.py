"""A project from Microsoft Project XML."""

from datetime import datetime

from fptsched.formats import mspdi
from fptsched.formats.mspdi import Record
from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, ratio, spell
from fptsched.trades.project.outline import parents_by_level
from fptsched.trades.project.tasks import (
    AS_LATE_AS_POSSIBLE,
    FAR_OFF,
    OUTSIDE_HOURS,
    Caveats,
    Limit,
    Link,
    Person,
    Project,
    State,
    Task,
    ticks,
)
from fptsched.trades.project.xml_calendars import STANDARD, Calendars

CONSTRAINTS = {
    2: Limit.START_ON,
    3: Limit.FINISH_ON,
    4: Limit.NOT_BEFORE,
    5: Limit.START_BY,
    6: Limit.FINISH_NOT_BEFORE,
    7: Limit.DEADLINE,
}
_LATE = 1
_NOBODY = ("-65535", "-1", "0", "")
_MATERIAL_OR_COST = ("0", "2")


class _Reader:
    def __init__(self, root: Record) -> None:
        self._root, self._calendars = root, Calendars(root)
        self._calendar = self._calendars.get(root.text("CalendarUID") or "1", STANDARD)
        self._caveats = Caveats()
        self._records = self._task_records()
        self._indices = {record.text("UID"): index for index, record in enumerate(self._records)}
        self._tasks = list(map(self._task, self._records))
        self._people: dict[str, Person] = {}

    def project(self) -> Project:
        root, hours = self._root, self._calendar.hours
        if not hours.stretches:
            raise root.error("CalendarUID", "the project's calendar has no working time")
        self._assign()
        for record, task in zip(self._records, self._tasks, strict=True):
            self._read_own_calendar(record, task)
        levels = [int(record.number("OutlineLevel") or 1) for record in self._records]
        for record, task, parent in zip(self._records, self._tasks, parents_by_level(levels), strict=True):
            task.parent = parent
            task.links = [link for own in record.records("PredecessorLink") if (link := self._link(own, task))]
        if self._calendar.works_beyond(self._calendar):
            self._caveats.add("The calendar's extra working times, outside its usual week, are not used")
        if not root.flag("ScheduleFromStart", True):
            self._caveats.add("The file is scheduled back from its finish, but this plan runs forward from its start")
        day = ticks(60 * (root.number("MinutesPerDay") or 0))
        dates = [root.moment("StartDate"), root.moment("StatusDate")]
        start = max(filter(None, dates), default=None)
        return Project(
            self._tasks, self._people, start, hours, day if day > 0 else hours.day, self._calendar.off(), self._caveats
        )

    def _task_records(self) -> list[Record]:
        """In the order of their rows, without empty rows and the project's own summary."""
        records, seen = [], set()
        for position, record in enumerate(self._root.records("Tasks", "Task"), 1):
            record.place = f"task {record.text('ID') or position}"
            if not record.flag("IsNull") and not (record.text("UID") == "0" and record.text("OutlineLevel") in "0"):
                if record.text("UID") in seen:
                    raise record.error("UID", f"{quote(record.text('UID'))} is that of an earlier task too")
                seen |= {record.text("UID")} - {""}
                records.append(record)
        if not records:
            raise InputError("has no tasks")
        numbered = all(record.text("ID") for record in records)
        return sorted(records, key=lambda record: record.number("ID") or 0) if numbered else records

    def _task(self, record: Record) -> Task:
        number = record.text("ID") or record.text("UID")
        task = Task(record.text("Name") or f"Task {number}", number, record.place)
        duration = record.seconds("Duration")
        if duration is None and not (record.flag("Milestone") or record.flag("Summary")):
            task.shared = (duration := record.seconds("Work")) is not None
            task.is_estimated = task.shared
        task.duration, task.elapsed = ticks(duration or 0), mspdi.is_elapsed(record.number("DurationFormat"))
        task.old_start = record.moment("ActualStart") or record.moment("Start")
        task.old_finish = record.moment("ActualFinish") or record.moment("Finish")
        self._read_progress(record, task)
        self._read_limits(record, task)
        if record.flag("Manual") and task.old_start and task.state is State.OPEN and not record.flag("Summary"):
            self._caveats.add(
                "A manually scheduled task is moved like any other, unless a constraint holds it", task.name
            )
        return task

    def _read_own_calendar(self, record: Record, task: Task) -> None:
        """One that is never closed makes a wait of a task that needs nobody."""
        calendar = self._calendars.get(record.text("CalendarUID"), self._calendar)
        if calendar == self._calendar:
            return
        if calendar.is_always_open and not task.needs:
            task.elapsed = True
        else:
            self._caveats.add("A task's own calendar is not honoured", task.name)

    def _read_progress(self, record: Record, task: Task) -> None:
        percent, remaining = record.number("PercentComplete") or 0, record.seconds("RemainingDuration")
        if not 0 <= percent <= 100:
            raise record.error("PercentComplete", f"must be from 0 to 100, not {spell(percent)}")
        state = State.RUNNING if record.text("ActualStart") else State.OPEN
        state = State.DONE if record.text("ActualFinish") else state
        state = state if record.flag("Active", True) else State.CANCELLED
        begun = percent or state is State.RUNNING
        task.set_progress(state, ratio(percent, 100), ticks(remaining) if remaining and begun else None)

    def _read_limits(self, record: Record, task: Task) -> None:
        kind, day = record.number("ConstraintType") or 0, record.moment("ConstraintDate")
        if kind == _LATE:
            self._caveats.add(AS_LATE_AS_POSSIBLE, task.name)
        elif kind and kind not in CONSTRAINTS:
            raise record.error("ConstraintType", f"must be from 0 to 7, not {spell(kind)}")
        elif kind and day is None:
            raise record.error("ConstraintDate", "is missing")
        elif day and kind:
            task.limits[CONSTRAINTS[int(kind)]] = day
        if deadline := record.moment("Deadline"):
            task.limits[Limit.DEADLINE] = min(deadline, task.limits.get(Limit.DEADLINE, datetime.max))

    def _link(self, record: Record, task: Task) -> Link | None:
        source, kind = self._indices.get(record.text("PredecessorUID")), record.text("Type") or "1"
        if source is None and record.flag("CrossProject"):
            self._caveats.add("A link to another project is not honoured", task.name)
            return None
        if source is None:
            raise record.error("PredecessorUID", f"no task has the UID {quote(record.text('PredecessorUID'))}")
        if kind not in list("0123"):
            raise record.error("Type", f"a link's type must be from 0 to 3, not {quote(kind)}")
        shown_as, amount, before = record.number("LagFormat"), record.number("LinkLag") or 0, self._tasks[source]
        percent = mspdi.is_percent(shown_as)
        lag = ticks(ratio(amount * before.duration, 100) if percent else amount * mspdi.LAG_UNIT)
        elapsed = mspdi.is_elapsed(shown_as) or (percent and before.elapsed)
        return Link(source, mspdi.LINK_TYPES[int(kind)], lag, elapsed, f"{record.place}, <PredecessorLink>")

    def _person(self, record: Record) -> Person:
        name = record.text("Name") or f"Resource {record.text('UID')}"
        name += f" ({record.text('UID')})" * (name in self._people)
        record.place = f"resource {quote(name)}"
        units = record.number("MaxUnits")
        person = self._people[name] = Person(name, 1 if units is None else _not_negative(record, "MaxUnits", units))
        calendar = self._calendars.get(record.text("CalendarUID"), self._calendar)
        if calendar.week != self._calendar.week:
            person.hours = calendar.hours
        person.away = sorted(set(calendar.off()) - set(self._calendar.off()))
        if calendar != self._calendar and calendar.works_beyond(self._calendar):
            self._caveats.add(OUTSIDE_HOURS, name)
        self._read_availability(record, person)
        return person

    def _read_availability(self, record: Record, person: Person) -> None:
        """Away outside the periods. Where these have different units, the least holds throughout."""
        periods = [
            (own.moment("AvailableFrom") or datetime.min, own.moment("AvailableTo") or datetime.max, units)
            for own in record.records("AvailabilityPeriods", "AvailabilityPeriod")
            if (units := _not_negative(own, "AvailableUnits", own.number("AvailableUnits") or 0))
        ]
        if not periods:
            return
        periods.sort()
        person.units = min(units for *_, units in periods)
        if any(units != person.units for *_, units in periods):
            self._caveats.add("Of units that change over time, only the least are used", person.name)
        ends = [datetime.min, *(end for _, end, _ in periods)]
        person.away += [(end, begin) for end, (begin, *_) in zip(ends, periods, strict=False) if end < begin]
        if ends[-1].year < 2049:  # the year in which older files end all that has no end
            person.away.append((ends[-1], FAR_OFF))

    def _assign(self) -> None:
        resources = {record.text("UID"): record for record in self._root.records("Resources", "Resource")}
        people = {
            uid: self._person(record)
            for uid, record in resources.items()
            if (uid not in _NOBODY or record.text("Name") not in ("", "Unassigned"))
            and not (record.text("Type") in _MATERIAL_OR_COST or record.flag("IsCostResource") or record.flag("IsNull"))
        }
        for position, record in enumerate(self._root.records("Assignments", "Assignment"), 1):
            record.place = f"assignment {position}"
            uid, index = record.text("ResourceUID"), self._indices.get(record.text("TaskUID"))
            if uid not in resources and uid not in _NOBODY:
                raise record.error("ResourceUID", f"no resource has the UID {quote(uid)}")
            if uid in people and index is None and record.text("TaskUID") != "0":
                raise record.error("TaskUID", f"no task has the UID {quote(record.text('TaskUID'))}")
            if uid in people and index is not None:
                self._add_to_team(record, self._tasks[index], people[uid])
        for task in (task for task in self._tasks if task.shared):
            task.duration, task.remaining = (ticks(ratio(own, task.units)) for own in (task.duration, task.remaining))

    def _add_to_team(self, record: Record, task: Task, person: Person) -> None:
        units = record.number("Units")
        units = 1 if units is None else _not_negative(record, "Units", units)
        if units > person.units > 0:
            self._caveats.add("A task asks for more of someone than there is, and gets all that there is", task.name)
        elif units > person.units and not task.is_over:
            raise record.error("Units", f"{quote(task.name)} needs {quote(person.name)}, who has no units")
        if units and person.units:
            task.needs = [
                *(own for own in task.needs if person.name not in own),
                {person.name: min(units, person.units)},
            ]


def _not_negative(record: Record, name: str, number: Number) -> Number:
    if number < 0:
        raise record.error(name, f"must be 0 or more, not {spell(number)}")
    return number


def read_xml(data: bytes, name: str) -> Project:
    """The caller puts the file's name before a complaint. Later ones have it from the places of the tasks."""
    project = _Reader(mspdi.read_project(data)).project()
    for task in project.tasks:
        task.place = f"{name}: {task.place}"
        task.links = [link._replace(place=f"{name}: {link.place}") for link in task.links]
    return project
