"""Tables of steps that run across: a row for each order, and columns for its work centres or steps."""

import re
from collections.abc import Collection

from fptsched.model.errors import listing
from fptsched.reading.cells.headings import heading, words_of
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.columns.links import yes_or_no
from fptsched.reading.layout.naming import CHOSEN, LAST_RESORT
from fptsched.trades.headings import FURTHER
from fptsched.trades.shop.cells import Reader, filled_at, folded, holds_ticks, is_chosen, is_numeric
from fptsched.trades.shop.lexicon import ideas_of
from fptsched.trades.shop.paces import LOT, PIECE, RATE, RUN_FIELDS, UNSAID
from fptsched.trades.table import Table

ACROSS = "time_on"  # the field of each column that holds one work centre's times
ACROSS_CENTRE, ACROSS_SETUP = "centre_of_step", "setup_of_step"  # and of those beside it, where steps are numbered
_NO_WORK = frozenset("total other quantity date number priority percent actual size due status sequence setup".split())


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


def take_numbered_steps(reader: Reader, table: Table) -> None:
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


def take_ticked_centres(reader: Reader, table: Table, centres: Collection[str]) -> None:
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


def take_setups_across(table: Table) -> None:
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


def clear_finished(table: Table) -> None:
    """Where there is a column of times for each work centre, "done" may be written in place of a time."""
    timed = [at for at, title in enumerate(table.grid.header) if heading(title).measure == "time"]
    for place in timed if len(timed) > 1 and "centre" not in table and "machine" not in table else ():
        words = {cell for cell in table.grid.columns[place] if type(cell) is str and cell[:2].isalpha()}
        if done := {word for word in words if state_of(word) is State.DONE}:
            table.grid.rewrite(place, ["" if cell in done else cell for cell in table.grid.columns[place]])


def take_across(reader: Reader, table: Table, centres: Collection[str]) -> None:
    if table.all_of(ACROSS) or not (places := _times_across(table, centres)):
        return
    for name in [name for name, place in table.places.items() if place in places or name == LOT]:
        table.release(name)
    for number, place in enumerate(places, 1):
        table.take(ACROSS + f"{FURTHER}{number}" * (number > 1), place)
    titles = [table.heading_at(place) for place in places]
    reader.assume(f"{listing(titles, 20)} are taken for the times on work centres, in that order.")
