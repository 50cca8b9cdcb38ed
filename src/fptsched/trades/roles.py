"""Which table has which role."""

from typing import Any, NamedTuple

from fptsched.model.errors import InputError, listing, quote, unknown
from fptsched.reading.cells.headings import heading, key_of
from fptsched.reading.layout.finding import missing_column
from fptsched.reading.layout.naming import CHOSEN, CLEAR
from fptsched.trades.asking import Asked
from fptsched.trades.declaring import Flag, Role
from fptsched.trades.files import Files, Found
from fptsched.trades.headings import RoleWords, is_called, keys_of, suits
from fptsched.trades.opening import Opened, role_words
from fptsched.trades.table import Table, where_of

_FOR_A_ROLE = 100  # any role for a table beats leaving it out


class _Offer(NamedTuple):
    """A table in one role: how well that fits, or why it cannot be."""

    table: Table | None
    score: float
    error: InputError | None = None


def _offer(found: Found, words: RoleWords, asked: Asked, given: dict[str, Any]) -> _Offer:
    role, (grid, account) = words.role, found.fresh()
    score = 2.0 * any(key in key_of(found.title) for key in keys_of(role.titles)) + 50 * (found.role == role.name)
    try:
        table = Table(grid, words, asked.options, account, found.title)
    except InputError as error:  # the role may still be the right one, and then the user must choose
        return _Offer(None, score + words.score(grid.header), InputError(f"{where_of(found.account)}: {error}"))
    table.given = given
    score += sum({CHOSEN: 1.5, CLEAR: 1}.get(rank, 0.6) for rank in table.naming.ranks.values())
    for need in role.needs:
        if not any(name in table for name in need.split("|")):
            field = role.fields.get(need.split("|")[0])
            spare = [grid.header[at] for at in table.spare() if field is None or suits(field, grid.columns[at])]
            return _Offer(table, score, table.error(missing_column(need.split("|")[0], grid.header, spare, words)))
    if (more := role.fit(table) if role.fit else 0) is None:
        return _Offer(table, score, table.error(f"is not a table of {role.name}"))
    return _Offer(table, score + more)


def _best_roles(offers: list[list[_Offer]], asked: Asked, needs_main: bool) -> tuple[int | None, ...] | None:
    """The role of each table, for the highest total. Among equals, earlier tables get earlier roles."""
    roles = asked.trade.roles
    best: dict[frozenset[int], tuple[float, tuple[int | None, ...]]] = {frozenset(): (0, ())}
    for own in offers:
        following: dict[frozenset[int], tuple[float, tuple[int | None, ...]]] = {}
        for taken, (total, picks) in best.items():
            possible = [at for at, offer in enumerate(own) if offer.error is None or offer.table is None]
            for at in [*(at for at in possible if at not in taken or roles[at].several), None]:
                key, gain = (taken, 0.0) if at is None else (taken | {at}, _FOR_A_ROLE + own[at].score)
                if key not in following or total + gain > following[key][0] + 1e-9:
                    following[key] = total + gain, (*picks, at)
        best = following
    complete = [entry for taken, entry in best.items() if 0 in taken or not needs_main]
    return max(complete, key=lambda entry: round(entry[0], 6))[1] if complete else None


def _check_choices(asked: Asked, tables: list[Table]) -> None:
    """A --column that reached no table would be dropped in silence."""
    for target, text in asked.column:
        meant = {(role.name, name) for role, name in asked.meant_by(target)}
        taken = ((table.role.name, *own) for table in tables for own in table.meanings())
        if not any((role, name) in meant and is_called(heading(title), text) for role, title, name in taken):
            titles = [title for table in tables for title, _ in table.meanings()]
            if any(is_called(heading(title), text) for title in titles):
                roles = listing(sorted({role for role, _ in meant}))
                raise InputError(f"--column {target}: {quote(text)} is not free for that in a table of {roles}")
            raise InputError(f"--column {target}: {unknown('column', text, titles)}")


def _refusal(found: Found, offers: list[_Offer], asked: Asked) -> InputError:
    """Why a table has no role: what its likeliest role lacks, or that another table has it."""
    at, offer = max(enumerate(offers), key=lambda pair: (pair[1].score, pair[1].error is None))
    role = asked.trade.roles[at].name
    return offer.error or InputError(f"{where_of(found.account)}: is a second table of {role}; put the two into one")


def _is_default(flag: Flag, value: Any) -> bool:
    return value is True if flag.kind == "off" else value in (None, [])


def _given(asked: Asked, opened: Opened) -> dict[str, Any]:
    """An option that is not given now is as a workbook of ours has kept it."""
    given = dict(asked.given)
    for flag in (flag for flag in asked.trade.flags if flag.kept and _is_default(flag, given[flag.keyword])):
        if kept := [value for keyword, value in opened.options if keyword == flag.keyword]:
            given[flag.keyword] = kept if flag.kind == "list" else kept[0] == "True" if flag.kind == "off" else kept[0]
    return given


def _continued(found: list[Found], picks: tuple[int | None, ...], role: Role) -> tuple[int | None, ...]:
    """A sheet with the same headings may be last week's copy, and so it gets no role."""
    if not role.continued or 0 not in picks:
        return picks
    main = found[picks.index(0)]
    return tuple(
        at
        if own is main or list(own.grid.header) != list(main.grid.header)
        else (0 if own.account.name != main.account.name or own.role == role.name else None)
        for own, at in zip(found, picks, strict=True)
    )


def files_of(asked: Asked, opened: Opened) -> Files:
    vocabularies, given = role_words(asked, opened), _given(asked, opened)
    offers = [[_offer(found, words, asked, given) for words in vocabularies] for found in opened.found]
    if (picks := _best_roles(offers, asked, not opened.documents)) is None:
        _check_choices(asked, [offer.table for own in offers for offer in own if offer.table is not None])
        raise max((own[0] for own in offers), key=lambda offer: offer.score).error or InputError("give a table")
    picks = _continued(opened.found, picks, asked.trade.roles[0])
    files = Files(given, asked.options, documents=opened.documents, skipped=list(opened.skipped))
    for flag in (flag for flag in asked.trade.flags if files.given[flag.keyword] is not asked.given[flag.keyword]):
        files.kept.add(flag.keyword)
        files.account.notes.append(f"{flag.flag} is {quote(files.given[flag.keyword])}, as the workbook has kept it")
    for found, own, at in zip(opened.found, offers, picks, strict=True):
        if at is None and found.account.sheet is None:
            raise _refusal(found, own, asked)
        if at is None:
            files.skipped.append(f"sheet {quote(found.account.sheet)}")
        elif (table := own[at].table) is None:
            raise own[at].error or _refusal(found, own, asked)
        elif at == 0 and not len(table):
            raise table.error("has no rows of data")
        else:
            files.tables.append(table)
            files.found.append(found)
    _check_choices(asked, files.tables)
    return files
