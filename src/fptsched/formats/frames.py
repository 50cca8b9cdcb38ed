"""pandas and Polars frames, in and out. Neither is imported unless a frame is asked for."""

import logging
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from fptsched.formats.columns import JOB_WORDS, Vocabulary
from fptsched.formats.grids import Grid
from fptsched.formats.tables import Options, jobs_of
from fptsched.model.collect import bulk
from fptsched.model.errors import InputError
from fptsched.model.jobs import Job
from fptsched.model.limits import check_rows
from fptsched.model.problems import PROBLEMS


def _cells(series: Any) -> list[Any]:
    narrow = str(series.dtype).lower() == "float32"  # its shortest decimal form is not that of the double
    values = [float(str(value)) for value in series.to_numpy()] if narrow else series.to_list()
    missing = series.isna().to_list() if hasattr(series, "isna") else [value != value for value in values]
    return [
        None if gone else value.strip() if type(value) is str else value
        for value, gone in zip(values, missing, strict=True)
    ]


def jobs_from_frame(frame: Any, kind: str, machines: list[str]) -> list[Job]:
    """A frame is read as a table is. Its notes go to the `fptsched` logger."""
    frame = frame.collect() if hasattr(frame, "collect_schema") and not hasattr(frame, "height") else frame
    if not hasattr(frame, "iloc") and not hasattr(frame, "get_columns"):
        raise InputError(f"jobs must be a pandas or Polars frame, not a {type(frame).__name__}")
    check_rows(len(frame))
    header = [str(title) for title in frame.columns]
    series = [frame.iloc[:, index] for index in range(len(header))] if hasattr(frame, "iloc") else frame.get_columns()
    notes: list[str] = []
    with bulk(len(frame)):
        grid = Grid(header, [_cells(column) for column in series], list(range(1, len(frame) + 1)))
        if len(frame) and hasattr(frame, "index") and all(isinstance(label, str) for label in frame.index):
            grid.header, grid.columns = ["label", *header], [frame.index.to_list(), *grid.columns]
        try:
            jobs = jobs_of(
                grid, Vocabulary(JOB_WORDS, PROBLEMS[kind].job_fields, machines=machines), Options(), notes
            ).jobs
        except InputError as error:
            message, flag, _ = str(error).partition("--")  # a frame has no options
            remedy = "; rename, drop or convert that column" if flag else ""
            raise InputError(
                f"frame: {message.rsplit(';', 1)[0].removesuffix(', so give ') if flag else message}{remedy}"
            ) from None
    for note in notes:
        logging.getLogger("fptsched").info("frame: %s", note)
    return jobs


def frame_from_rows(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
    """Fractions become floats, which is what frames compute with. The exact values stay in the result."""
    listed = list(rows)
    columns = {title: [row[index] for row in listed] for index, title in enumerate(header)}
    for title, cells in columns.items():
        if any(type(cell) is Fraction for cell in cells):
            columns[title] = [cell if cell is None else float(cell) for cell in cells]
    try:
        import pandas

        return pandas.DataFrame(columns)
    except ImportError:
        pass
    try:
        import polars
    except ImportError:
        raise ImportError("to_frame needs pandas or Polars") from None
    return polars.DataFrame(columns, strict=False)
