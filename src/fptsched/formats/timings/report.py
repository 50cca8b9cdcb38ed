"""One report of a test run."""

from dataclasses import dataclass, field

from fptsched.model.errors import InputError, quote
from fptsched.model.fields import checked
from fptsched.model.limits import check_rows
from fptsched.model.numbers import Number, non_negative, ratio


@dataclass
class Report:
    """Times are in seconds. `wholes` are those of whole files, where the runner gives them with their set-up."""

    runner: str
    times: dict[str, Number] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    wholes: dict[str, Number] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, name: object, file: object, time: object, each_second: int = 1) -> None:
        """A test that is listed again, for another phase, try or browser, takes the sum."""
        if not isinstance(name, str) or not name or not isinstance(file, str):
            raise InputError(f"test {len(self.times) + 1}: its name or file must be text, not {quote(name)}")
        seconds = ratio(checked(f"test {quote(name)}: its time", non_negative, time), each_second)
        self.times[name], self.files[name] = self.times[name] + seconds if name in self.times else seconds, file
        check_rows(len(self.times))


def file_of(name: str) -> str:
    return name.partition("::")[0]
