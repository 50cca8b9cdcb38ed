"""A message of the commands in the page's words: an option becomes its setting's label, and a remedy a button."""

import re
import shlex
from collections.abc import Sequence

from fptsched.app.desk import IGNORED
from fptsched.app.messages import Json, Remark
from fptsched.app.settings import ON, settings_of
from fptsched.app.work.sheets import Sheet
from fptsched.model.errors import quote

_QUOTED = r"""(?<!\w)'[^']*'(?:"'"'[^']*')*|(?<!\w)"[^"]*\""""
_OPTION = re.compile(rf"{_QUOTED}|(?<!\S)(--[a-z][a-z-]*)(?:[ =]({_QUOTED}|[^\s,;']*[^\s,;.']))?")
_COMMAND = re.compile(r"; this honours (?:it|them): (fptsched .*)")
_WITH_EXAMPLES = ("start", "due_at", "stock")  # settings whose value in a message can be taken as it is


def _unquoted(word: str) -> str:
    try:
        return " ".join(shlex.split(word))
    except ValueError:
        return word


class Remarker:
    """`command` is that with which the files were read."""

    def __init__(self, verb: str, sheets: Sequence[Sheet], command: Sequence[str]) -> None:
        self._sheets, self._command = sheets, shlex.join(command)
        self._settings = {setting.flag: (name, setting) for name, setting in settings_of(verb).items()}

    def _column(self, meaning: str, title: str) -> Json | None:
        for sheet in (sheet for sheet in self._sheets if title in sheet.headings):
            known = (own for meanings in sheet.choices.values() for own in meanings)
            if full := [IGNORED] if not meaning else [own for own in known if meaning in (own, own.partition(".")[2])]:
                column = sheet.columns[sheet.headings.index(title)]
                return {"kind": "meaning", "table": sheet.key, "column": column, "meaning": full[0]}
        return None

    def _option(self, flag: str, value: str) -> tuple[str | None, tuple[str, Json] | None]:
        """The words for an option with this value, or None if that is no value of it; and its offer."""
        if flag == "--ignore-column" and (change := self._column(IGNORED, value)):
            return f"leaving out {quote(value)}", (f"Leave out {quote(value)}", change)
        if flag == "--column" and "=" in value:
            meaning, _, title = value.partition("=")
            words = f"{quote(title)} as {meaning.rpartition('.')[2].replace('_', ' ')}"
            change = self._column(meaning, title)
            return (f"taking {words}", (f"Take {words}", change)) if change else ("the list above a column", None)
        name, setting = self._settings.get(flag, ("", None))
        if setting is not None and setting.kind == "switch":
            return None, (setting.label, {"kind": "setting", "setting": name, "values": [ON]})
        if setting is not None and (
            value in setting.choices or name in _WITH_EXAMPLES and re.match(r"\d|today", value)
        ):
            change = {"kind": "setting", "setting": name, "values": [value]}
            return f"“{setting.label}: {value}”", (f"{setting.label}: {value}", change)
        return None, None

    def _label(self, flag: str) -> str:
        if flag in self._settings:
            return f"“{self._settings[flag][1].label}”"
        return {"--column": "the list above a column", "--ignore-column": "choosing “not used”"}.get(flag, flag)

    def settings_in(self, line: str) -> list[str]:
        return [self._settings[found[1]][0] for found in _OPTION.finditer(line) if found[1] in self._settings]

    def __call__(self, line: str) -> Remark:
        offers: list[tuple[str, Json]] = []

        def reworded(found: re.Match[str]) -> str:
            if found[1] is None:
                return found[0]
            words, offer = self._option(found[1], _unquoted(found[2] or ""))
            offers.extend([offer] if offer and offer not in offers else [])
            return words or self._label(found[1]) + found[0].removeprefix(found[1])

        if (found := _COMMAND.search(line)) and found[1].startswith(self._command):
            _OPTION.sub(reworded, found[1].removeprefix(self._command))
            return Remark(f"{line[: found.start()]}.", tuple(offers)) if offers else Remark(line)
        words, colon, command = line.partition(": fptsched ")
        return Remark(_OPTION.sub(reworded, words) + colon + command, tuple(offers))
