"""From the tests that were timed to those that exist now."""

import re
from collections.abc import Mapping, Sequence

from fptsched.model.numbers import Number


def _endings(name: str) -> list[str]:
    """A name as JUnit XML would have it, and then without ever more of its folders."""
    path, mark, rest = name.replace("\\", "/").partition("::")
    folders, rest = (
        path.removeprefix("./").removesuffix(".py").split("/"),
        re.sub(r"^[^\[]*", lambda m: m[0].replace("::", "."), mark + rest),
    )
    return [".".join(folders[at:]) + rest for at in range(len(folders))]


def matches(timed: Sequence[str], present: Sequence[str]) -> dict[str, str]:
    """The timed test for each present one that has any: of its name, or the only one whose path is a longer or a
    shorter form of its own."""
    known = set(timed)
    found = {name: name for name in present if name in known}
    others = [name for name in present if name not in known]
    whole, ending = dict[str, list[str]](), dict[str, list[str]]()
    for name in sorted(known - found.keys()) if others else ():
        first, *shorter = _endings(name)
        whole.setdefault(first, []).append(name)
        for key in shorter:
            ending.setdefault(key, []).append(name)
    for name in others if whole else ():
        keys = _endings(name)
        candidates = whole.get(keys[0]) or ending.get(keys[0]) or next((whole[key] for key in keys if key in whole), [])
        found |= {name: candidates[0]} if len(candidates) == 1 else {}
    return found


def usual_time(times: Sequence[Number]) -> Number:
    """The median; or 1 if none took any time, so that the split is even by count."""
    ordered = sorted(times, key=lambda time: (float(min(time, 1e300)), time))
    return (ordered[len(ordered) // 2] or next((time for time in ordered if time), 1)) if ordered else 1


def times_now(times: Mapping[str, Number], present: Sequence[str]) -> dict[str, Number]:
    found = {name: times[old] for name, old in matches(list(times), present).items()}
    usual = usual_time(list(found.values())) if len(found) < len(present) else 0
    return {name: found.get(name, usual) for name in present}
