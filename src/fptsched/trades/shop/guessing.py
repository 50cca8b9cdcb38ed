"""What the cells of a table of steps say about its columns, where their headings do not, or mislead."""

import re
from collections.abc import Collection

from fptsched.model.errors import listing, quote
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import heading, key_of, words_of
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.columns.links import yes_or_no
from fptsched.reading.layout.finding import missing_column
from fptsched.reading.layout.naming import CHOSEN, CLEAR, LAST_RESORT
from fptsched.trades.headings import FURTHER
from fptsched.trades.shop.cells import Reader, filled_at, folded, holds_ticks, is_chosen, is_numeric, move, values
from fptsched.trades.shop.lexicon import UNKNOWN, ideas_of
from fptsched.trades.shop.naming import settle_names
from fptsched.trades.shop.paces import LOT, PIECE, RATE, RUN_FIELDS, UNSAID
from fptsched.trades.shop.routes import unfold_routes
from fptsched.trades.table import Table

ACROSS = "time_on"  # the field of each column that holds one work centre's times
ACROSS_CENTRE, ACROSS_SETUP = "centre_of_step", "setup_of_step"  # and of those beside it, where steps are numbered
_GUESSES = {
    UNSAID: "the run time",
    PIECE: "the time for each piece",
    LOT: "the time of the whole lot",
    "setup": "the set-up time",
    "remaining": "the time that remains",
    "quantity": "the quantity",
    "centre": "the work centre",
    "status": "the status of the work itself",
}
_PER = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b) ?([^\W\d]{3,})", re.I)
_SPELT_TIME = re.compile(r"(?:[\d.,]+ ?(?:h|hrs?|m|min|s|sec) ?)+|\d+(?::\d\d)+")
_NO_WORK = frozenset("total other quantity date number priority percent actual size due status sequence setup".split())


def _names_of(table: Table, place: int, known: Collection[str]) -> bool:
    cells = filled_at(table, place)
    return bool(cells) and 2 * sum(folded(as_text(cell)) in known for cell in cells) > len(cells)


def take_by_names(table: Table, name: str, known: Collection[str], also: Collection[str] = ()) -> bool:
    """Give the field to the first spare column, or one of the fields `also`, that mostly holds known names."""
    held = {table.places[own]: own for own in also if own in table and not is_chosen(table, own)}
    for place in [*table.spare(), *held]:
        if _names_of(table, place, known):
            if place in held:
                table.release(held[place])
            table.take(name, place)
            return True
    return False


def centre_named(title: str, centres: Collection[str]) -> str:
    """The work centre of a column of times: its heading, less the unit and any word for time."""
    bare = title.partition("(")[0].partition("[")[0].strip() or title
    words = [
        word
        for word in bare.replace("_", " ").split()
        if ideas_of(word) not in ({"time"}, {"run"}) or len(bare.split()) == 1
    ]
    short = " ".join(words) if len(words) < len(bare.replace("_", " ").split()) else bare
    return next((name for name in (title, bare, short) if folded(name) in centres), short or bare)


def _times_across(table: Table, centres: Collection[str]) -> list[int]:
    """The places of the columns that each hold one work centre's times, if the table is of that shape."""
    fields = {place: name.partition(FURTHER)[0] for name, place in table.places.items()}
    if "step" in table or any(own in ("centre", "machine") and not is_numeric(table, at) for at, own in fields.items()):
        return []
    ranks = {place: table.naming.ranks.get(name, CHOSEN) for name, place in table.places.items()}
    named = [
        at for at in range(len(table.grid.header)) if folded(centre_named(table.heading_at(at), centres)) in centres
    ]
    plain = [at for at, name in fields.items() if name in (PIECE, RATE, UNSAID) and ranks[at] < LAST_RESORT]
    plain = [at for at in plain if at not in named and not ideas_of(table.heading_at(at)) <= {"run", "machine"}]
    if plain or (LOT in table and is_chosen(table, LOT)):
        return []
    work = ("centre", "machine", "wait", "teardown", "description", "family", UNSAID)
    places = {*table.spare(), *named, *(at for at, name in fields.items() if name in work and ranks[at] != CHOSEN)}
    found = [
        at
        for at in sorted(places)
        if (is_numeric(table, at) or (fields.get(at) == UNSAID and any(map(looks_numeric, filled_at(table, at)))))
        and heading(table.grid.header[at]).measure in ("", "time")
        and (at in named or not ideas_of(table.heading_at(at)) & _NO_WORK)
    ]
    if not named and sum(heading(table.grid.header[at]).measure == "time" for at in found) == 1 == len(found) - 1:
        return []  # a time, and some other number
    has_centre_column = any(
        fields.get(at) in ("centre", "machine") and "device" not in ideas_of(table.heading_at(at)) for at in found
    )
    if has_centre_column and len(found) == 2 and not named:  # machines that have numbers for names, and their times
        return []
    return found if len(found) > 1 + (LOT in table) or set(found).intersection(named) else []


def _take_numbered_steps(reader: Reader, table: Table) -> None:
    """Columns such as "Machine 1", "Hours 1", "Machine 2", "Hours 2" give an order's steps from left to right."""
    steps: dict[int, dict[str, int]] = {}
    for place in range(len(table.grid.header)):
        title = table.heading_at(place)
        if (digits := re.search(r"\d{1,3}", title)) is None or table.is_ignored(place):
            continue
        ideas = ideas_of(title.replace(digits[0], " "))
        if not is_numeric(table, place):
            field = ACROSS_CENTRE if ideas & {"centre", "machine", "device", "area", "step"} else None
        else:
            field = ACROSS_SETUP if "setup" in ideas else ACROSS if ideas & {"time", "run", "day"} else None
        if field is not None:
            steps.setdefault(int(digits[0]), {}).setdefault(field, place)
    whole = [own for _, own in sorted(steps.items()) if ACROSS in own and ACROSS_CENTRE in own]
    places = [own[ACROSS_CENTRE] for own in steps.values() if own.get(ACROSS_CENTRE) in table.spare()]
    if not whole and places and all("step" not in ideas_of(table.heading_at(place)) for place in places):
        for place in places:  # with one time for them all, they are a choice
            is_named = "centre" in table or "machine" in table
            table.take(f"alternative{FURTHER}at{place}" if is_named else "machine", place)
        reader.assume(f"A step may run on any machine in {listing([table.heading_at(place) for place in places])}.")
    for number, own in enumerate(whole if len(whole) > 1 else (), 1):
        for field, place in own.items():
            for name in [name for name, at in table.places.items() if at == place]:
                table.release(name)
            table.take(field + f"{FURTHER}{number}" * (number > 1), place)


def _take_ticked_centres(reader: Reader, table: Table, centres: Collection[str]) -> None:
    """A column for each machine, with a tick where it can do the row. A tick of 1 needs a table of work centres."""
    is_guess = "centre" in table and table.naming.ranks.get("centre") == LAST_RESORT
    if is_guess and holds_ticks(table, table.places["centre"]):
        table.release("centre")
    if "centre" in table or "machine" in table:
        return
    titles = {place: table.heading_at(place) for place in table.spare()}
    listed = [at for at, title in titles.items() if folded(title) in centres]
    places = [at for at in listed if set(map(as_text, filled_at(table, at))) <= {"0", "1"} or holds_ticks(table, at)]
    if not any(table.all_of(name) for name in RUN_FIELDS) or len(places) < 2:
        places = [] if centres else [at for at in titles if holds_ticks(table, at)]
    ticks = [[not is_absent(cell) and yes_or_no(cell) for cell in table.grid.columns[at]] for at in places]
    able = [
        ";".join(titles[at] for at, own in zip(places, row, strict=True) if own) for row in zip(*ticks, strict=True)
    ]
    if len(places) > 1 and all(able):
        table.grid.rewrite(places[0], able)
        for number, place in enumerate(places):
            table.take(f"ticks{FURTHER}{number}" if number else "centre", place)
        reader.assume(f"A step may run on any of {listing([titles[at] for at in places])} that is ticked for it.")


def _take_statuses(table: Table) -> None:
    """A column of nothing but words of status is one, whatever its heading says, unless that is about material."""
    named = [table.places[name] for name in ("step", "description") if name in table and not is_chosen(table, name)]
    for place in [*table.spare(), *named] if "status" not in table else ():
        words = {as_text(cell) for cell in filled_at(table, place)}
        states = {state_of(word) if len(word) > 1 else None for word in words} if len(words) < 20 else {None}
        about = ideas_of(table.heading_at(place)) - {UNKNOWN, "status", "step", "order", "work", "progress"}
        if None not in states and states & {State.RUNNING, *[State.DONE] * (place in named)} and not about:
            if len(states) == 1 and place not in named:
                continue
            for name in [name for name, at in table.places.items() if at == place]:
                table.release(name)
            table.take("status", place)
            return


def _take_locked_starts(table: Table) -> None:
    """A planned start binds where a column beside it says that the row is locked."""
    about = {place: ideas_of(table.heading_at(place)) - {"step", "order"} for place in table.spare()}
    locks = [place for place, ideas in about.items() if ideas == {"fixed"}]
    starts = [place for place, ideas in about.items() if ideas - {"planned", "date", "time"} == {"start"}]
    if "fixed_start" not in table and len(locks) == len(starts) == 1:
        table.take("locked", locks[0])
        table.take("fixed_start", starts[0])
        pairs = zip(table.cells("fixed_start"), values(table, "locked", yes_or_no), strict=True)
        table.grid.rewrite(starts[0], [start if locked else "" for start, locked in pairs])


def _take_setups_across(table: Table) -> None:
    """A column such as "Saw set-up" belongs to the times of "Saw"."""
    setups = {table.places[name] for name in table.all_of("setup")}
    setups |= {place for place in table.spare() if "setup" in ideas_of(table.heading_at(place))}
    for name in table.all_of(ACROSS):
        words = set(words_of(centre_named(table.title(name).text, ())))
        own = [place for place in setups if words < set(words_of(table.heading_at(place)))]
        if len(own) == 1 and name.replace(ACROSS, ACROSS_SETUP) not in table:
            for held in [held for held in table.all_of("setup") if table.places[held] == own[0]]:
                table.release(held)
            table.take(name.replace(ACROSS, ACROSS_SETUP), own[0])


def _settle_setups(table: Table) -> None:
    """The machine's set-up counts before the worker's, and what remains of it before the whole."""
    listed = table.all_of("setup")
    surest = [name for name in listed if is_chosen(table, name)] or listed
    surest = [name for name in surest if "labour" not in ideas_of(table.title(name).text)] or surest
    surest = [name for name in surest if "remaining" in ideas_of(table.title(name).text)] or surest
    if len(surest) > 1:
        titles = [table.title(name).text for name in surest]
        choices = " or ".join(table.words.choice("setup", title) for title in titles[:4])
        raise table.error(f"columns {listing(titles)} could each be the set-up time; choose with {choices}")
    places = [table.places[name] for name in surest]
    for name in listed:
        table.release(name)
    for place in places:
        table.take("setup", place)


def _settle_remaining(table: Table) -> None:
    """A column headed just "Remaining" counts pieces where there are quantities, and else time."""
    name = "remaining_quantity"
    if name in table and not is_chosen(table, name) and ideas_of(table.title(name).text) == {"remaining"}:
        if "quantity" not in table and "remaining" not in table:
            move(table, name, "remaining")


def _clear_finished(table: Table) -> None:
    """Where there is a column of times for each work centre, "done" may be written in place of a time."""
    timed = [at for at, title in enumerate(table.grid.header) if heading(title).measure == "time"]
    for place in timed if len(timed) > 1 and "centre" not in table and "machine" not in table else ():
        words = {cell for cell in table.grid.columns[place] if type(cell) is str and cell[:2].isalpha()}
        if done := {word for word in words if state_of(word) is State.DONE}:
            table.grid.rewrite(place, ["" if cell in done else cell for cell in table.grid.columns[place]])


def _take_across(reader: Reader, table: Table, centres: Collection[str]) -> None:
    if table.all_of(ACROSS) or not (places := _times_across(table, centres)):
        return
    for name in [name for name, place in table.places.items() if place in places or name == LOT]:
        table.release(name)
    for number, place in enumerate(places, 1):
        table.take(ACROSS + f"{FURTHER}{number}" * (number > 1), place)
    titles = [table.heading_at(place) for place in places]
    reader.assume(f"{listing(titles, 20)} are taken for the times on work centres, in that order.")


def _settle_done(table: Table) -> None:
    """A column headed "Completed" may hold ticks, dates, pieces or per cent."""
    if "done" not in table or is_chosen(table, "done"):
        return
    cells = {as_text(cell) for cell in filled_at(table, table.places["done"])}
    if any(map(dates.is_date, cells)):
        if "actual_end" in table:
            table.release("done")
        else:
            move(table, "done", "actual_end")
    elif not is_numeric(table, table.places["done"]):
        return
    elif any(cell.endswith("%") for cell in cells) and "percent" not in table:
        move(table, "done", "percent")
    elif cells - {"0", "1", "-1", "True", "False"}:
        if "quantity" in table and "completed" not in table:
            move(table, "done", "completed")
        else:
            table.release("done")


def _settle_process(table: Table) -> None:
    """A column headed "Process" or "Run" holds times only if it holds numbers."""
    for name in table.all_of(UNSAID):
        place = table.places[name]
        if not is_chosen(table, name) and not ideas_of(table.heading_at(place)) & {"time", "day"}:
            if filled_at(table, place) and not any(map(looks_numeric, filled_at(table, place))):
                table.release(name)
                if "description" not in table:
                    table.take("description", place)


def _settle_machine_time(table: Table) -> None:
    """SAP heads the machine's time just "Machine", beside the work centre and before the time's unit."""
    if "centre" not in table or "machine" not in table or is_chosen(table, "machine"):
        return
    place, timed = table.places["machine"], [name for field in RUN_FIELDS for name in table.all_of(field)]
    has_unit = place + 1 in map(table.places.get, table.all_of("unit"))
    spelt = all(_SPELT_TIME.fullmatch(as_text(cell)) for cell in filled_at(table, place))
    is_bare = ideas_of(table.heading_at(place)) == {"machine"}
    if is_numeric(table, place) and (spelt or (is_bare and (has_unit or not timed))):
        move(table, "machine", f"{UNSAID}{FURTHER}machine" if UNSAID in table else UNSAID)
        table.naming.ranks[f"{UNSAID}{FURTHER}machine" if timed else UNSAID] = CLEAR


def settle_routing(table: Table) -> None:
    """What a routing says of quantities is not about the orders, and its priority may number its steps."""
    for name in ("quantity", "completed", "remaining_quantity", "id"):
        if name in table:
            table.release(name)
    if "priority" in table and "step" not in table and is_numeric(table, table.places["priority"]):
        pairs = list(zip(table.cells("part"), table.cells("priority"), strict=True))
        if len(set(pairs)) == len(pairs) > len(set(table.cells("part"))) and not is_chosen(table, "priority"):
            move(table, "priority", "step")


def find_rated_quantity(reader: Reader, steps: Table, table: Table) -> None:
    """A rate such as "Cases per hour" is of some column's numbers: that of the same word, or else the only one."""
    if RATE not in steps or any(name in own for own in (steps, table) for name in ("quantity", "remaining_quantity")):
        return
    numeric = [place for place in table.spare() if is_numeric(table, place)]
    words = {word.removesuffix("s") for word in words_of(steps.title(RATE).text)}
    named = [at for at in numeric if words & {word.removesuffix("s") for word in words_of(table.heading_at(at))}]
    if len(places := named or numeric) == 1:
        table.take("quantity", places[0])
        reader.assume(f"{quote(table.heading_at(places[0]))} is taken for the quantity.")


def _take_loads(reader: Reader, table: Table) -> None:
    """Beside a time per panel or tray, the pieces per panel or tray are made at once."""
    per = {
        at: found[1].casefold() for at in range(len(table.grid.header)) if (found := _PER.search(table.heading_at(at)))
    }
    timed = [table.places[name] for name in (PIECE, UNSAID) if name in table and table.places[name] in per]
    for place in table.spare() if timed and "cavities" not in table else ():
        if per.get(place) == per[timed[0]] and UNKNOWN in ideas_of(per[place]) and is_numeric(table, place):
            table.take("cavities", place)
            reader.assume(f"{quote(table.heading_at(place))} is taken for the pieces that are made at once.")
            return


def _settle_fixed_time(table: Table) -> None:
    """Beside frePPLe's "duration per unit", its "duration" is the part that does not depend on the quantity."""
    if PIECE in table and UNSAID in table and "teardown" not in table and not is_chosen(table, UNSAID):
        if table.title(UNSAID).text == "duration" and key_of(table.title(PIECE).text).startswith("durationper"):
            move(table, UNSAID, "teardown")


def settle_columns(reader: Reader, table: Table, centres: Collection[str]) -> None:
    """`centres` are the folded names in the table of work centres."""
    _settle_process(table)
    unfold_routes(reader, table, centres)
    _settle_done(table)
    _settle_machine_time(table)
    if centres and "centre" not in table and "machine" not in table:
        take_by_names(table, "centre", centres, ("step", "description"))
    _take_statuses(table)
    _take_ticked_centres(reader, table, centres)
    _take_numbered_steps(reader, table)
    _take_locked_starts(table)
    _settle_remaining(table)
    _settle_fixed_time(table)
    _take_loads(reader, table)
    _clear_finished(table)
    _take_across(reader, table, centres)
    _take_setups_across(table)
    _settle_setups(table)
    settle_names(reader, table)
    if not any(table.all_of(name) for name in (*RUN_FIELDS, ACROSS, "remaining")):
        for title in (heading(table.grid.header[at]) for at in table.spare()):
            if title.measure in ("length", "other") and "time" in ideas_of(title.text.partition("(")[0]):
                raise table.error(f"the heading of column {quote(title.text)} names no unit of time, such as min or h")
        spare = [table.grid.header[at] for at in table.spare() if is_numeric(table, at)]
        raise table.error(missing_column("time", table.grid.header, spare, table.words))


def doubt_spare_columns(table: Table) -> None:
    """Of the steps: what the heading says of a column that is not used, where its cells would mislead."""
    for place in table.spare():
        title = table.heading_at(place)
        if holds_ticks(table, place):
            table.doubts[place] = "ticks, perhaps of steps that are done", table.words.choice("done", title)
        elif "size" in ideas_of(title) and table.naming.unwanted.get(place) == "quantity" and "cavities" not in table:
            if all(as_text(cell).isdecimal() for cell in filled_at(table, place)):
                table.doubts[place] = "the pieces that a time is for", table.words.choice("cavities", title)


def own_up(reader: Reader, table: Table) -> None:
    """Once the table is read: say which of the columns in use were known by a part of their heading alone."""
    for name, rank in table.naming.ranks.items():
        if rank == LAST_RESORT and name in table and (meaning := _GUESSES.get(name.partition(FURTHER)[0])):
            reader.assume(f"{quote(table.title(name).text)} is taken for {meaning}.")
