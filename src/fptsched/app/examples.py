"""The examples that the page offers. Their files are in `samples/`, and are installed with the package."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

_SAMPLES = Path(__file__).with_name("samples")


class Example(NamedTuple):
    title: str
    about: str
    files: Sequence[str]
    settings: Mapping[str, Sequence[str]]

    @property
    def paths(self) -> list[str]:
        return [str(_SAMPLES / name) for name in self.files]


EXAMPLES = {  # by verb
    "shop": Example(
        "A machine shop",
        "14 orders on saws, lathes and mills, with set-ups, shifts and due dates",
        ["orders.csv", "work-centres.csv"],
        {"start": ["2027-03-01 06:00"]},
    ),
    "project": Example(
        "A bakery's fit-out",
        "An outline of tasks, with links, five people and a holiday",
        ["bakery.csv", "people.csv"],
        {"start": ["2027-03-01"]},
    ),
    "cut": Example(
        "A steel staircase",
        "A cutting list in three profiles, from new bars and offcuts",
        ["staircase.csv", "rack.csv"],
        {"kerf": ["3mm"], "keep": ["800mm"]},
    ),
    "balance": Example(
        "Rendering a film", "A plain list of jobs and times, for four machines", ["shots.csv"], {"machines": ["4"]}
    ),
}
