"""From what a user asks to the trade's problem, with an account of how the files were read."""

from dataclasses import dataclass

from fptsched.model.collect import bulk
from fptsched.reading.columns.unused import Unused, check_strictly, not_used_lines, titles_of
from fptsched.reading.keywords import in_keywords
from fptsched.reading.origin import Origin, attach
from fptsched.trades.answers import Brief
from fptsched.trades.asking import Asked, keywords_of
from fptsched.trades.files import Files
from fptsched.trades.opening import Opened, open_all
from fptsched.trades.roles import files_of
from fptsched.trades.unused import unused_columns


@dataclass
class Reading:
    asked: Asked
    opened: Opened
    files: Files
    brief: Brief
    unused: list[Unused]

    def notes(self) -> list[str]:
        return [own.about(line) for own in self.files.accounts for line in [*own.summary(), *own.notes]]

    def warnings(self) -> list[str]:
        return [own.about(line) for own in self.files.accounts for line in own.warnings]

    def not_used(self) -> list[str]:
        """The lines of the verdict."""
        caveats = self.brief.caveats
        if not self.asked.command:
            caveats = [in_keywords(line, keywords_of(self.asked.trade)) for line in caveats]
        return [*not_used_lines(self.unused, self.files.skipped), *caveats]


def read(asked: Asked, opened: Opened | None = None) -> Reading:
    """`opened` stands for the files, where their cells have been changed since."""
    opened = opened or open_all(asked)
    asked, kept = asked.with_kept(opened.options)
    with bulk(10 * sum(len(found.grid.numbers) for found in opened.found)):
        files = files_of(asked, opened)
        files.account.notes += kept
        brief = asked.trade.build(files)
        problem = brief.problem
        for table in files.tables:
            table.close()
        reading = Reading(asked, opened, files, brief, unused_columns(asked, opened, files))
    if asked.strict:
        check_strictly(reading.unused)
    origin = Origin(brief.calendar, reading=[*reading.notes(), *reading.warnings()])
    origin.not_used, origin.doubts = titles_of(reading.unused), reading.not_used()
    attach(problem, origin)
    return reading
