"""The sizes beyond which input is refused."""

from fptsched.model.errors import InputError

MAX_ROWS = 2_000_000
MAX_BYTES = 500_000_000
MAX_PAIRS = 20_000_000  # of a job and a kind of machine, each with its cost
MAX_DIGITS = 1_000
MAX_DEPTH = 20
MAX_SETUPS = 4_000_000  # entries of one table
MAX_OFF_TIMES = 100_000  # of one list
MAX_SHIFTS = 1_000_000  # before the last off time


def check_pairs(jobs: int, kinds: int) -> None:
    if jobs * kinds > MAX_PAIRS:
        raise InputError(
            f"{jobs:,} jobs on {kinds:,} kinds of machine are more than the limit of {MAX_PAIRS:,} pairs for assignment"
        )


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"more rows than the limit of {MAX_ROWS:,}; merge equal jobs with a count")


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"larger than the limit of {MAX_BYTES // 10**6} MB a file, unpacked")


def check_setups(entries: int) -> None:
    if entries > MAX_SETUPS:
        raise InputError(
            f"has more entries than the limit of {MAX_SETUPS:,}; put jobs that are set up alike in one family"
        )


def check_off_times(entries: int) -> None:
    if entries > MAX_OFF_TIMES:
        raise InputError(f"has more entries than the limit of {MAX_OFF_TIMES:,}")


def check_shifts_before(spans: int) -> None:
    if spans > MAX_SHIFTS:
        raise InputError(f"off has a time that comes after more shifts than the limit of {MAX_SHIFTS:,}")
