"""What the cells of a table of steps say about its columns, where their headings do not, or mislead."""

import re
from collections.abc import Collection

from fptsched.model.errors import listing, quote
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import heading, key_of, words_of
from fptsched.reading.cells.numerals import as_text, looks_numeric
from fptsched.reading.cells.states import State, state_of
from fptsched.reading.columns.links import yes_or_no
from fptsched.reading.layout.finding import missing_column
from fptsched.reading.layout.naming import CLEAR, LAST_RESORT
from fptsched.trades.headings import FURTHER
from fptsched.trades.shop.across import (
    ACROSS,
    clear_finished,
    take_across,
    take_numbered_steps,
    take_setups_across,
    take_ticked_centres,
)
from fptsched.trades.shop.cells import Reader, filled_at, folded, holds_ticks, is_chosen, is_numeric, move, values
from fptsched.trades.shop.lexicon import UNKNOWN, ideas_of
from fptsched.trades.shop.naming import settle_names
from fptsched.trades.shop.paces import LOT, PIECE, RATE, RUN_FIELDS, UNSAID
from fptsched.trades.shop.routes import unfold_routes
from fptsched.trades.table import Table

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
    take_ticked_centres(reader, table, centres)
    take_numbered_steps(reader, table)
    _take_locked_starts(table)
    _settle_remaining(table)
    _settle_fixed_time(table)
    _take_loads(reader, table)
    clear_finished(table)
    take_across(reader, table, centres)
    take_setups_across(table)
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
