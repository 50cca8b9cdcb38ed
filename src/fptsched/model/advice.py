"""What a result can say beyond its schedule: why there is none, and what would give a better one."""

from dataclasses import dataclass
from typing import NamedTuple

from fptsched.model.numbers import Number


class Condition(NamedTuple):
    """One thing that a problem asks for. `rule` is its field, or "job" for a job's being there at all.

    `job` is the job that has it, if any. `name` is the other job, the kind of machine or the resource that it is about.
    """

    rule: str
    job: str | None = None
    name: str | None = None


@dataclass(frozen=True)
class Mend:
    """The least by which to ease some limits together: for a schedule of the `whole` problem, or of the conflict."""

    conditions: list[Condition]
    by: Number
    whole: bool


@dataclass(frozen=True)
class Conflict:
    """Conditions that are proved not to hold together. If it is `minimal`, they do without any one of them."""

    conditions: list[Condition]
    minimal: bool
    mends: list[Mend]

    @property
    def jobs(self) -> list[str]:
        return [own.job for own in self.conditions if own.rule == "job" and own.job is not None]


@dataclass(frozen=True)
class Gain:
    """What one change gives. `status`, `value` and `bound` are of the changed problem, and `gain` is in its value.

    The gain is `proved` if both searches reached a proof. `outcome` and `saving` say the value and the gain in words.
    """

    change: str
    status: str
    proved: bool
    outcome: str
    saving: str
    value: Number | None = None
    bound: Number | None = None
    gain: Number | None = None
