"""What a change did to the plan: what moved, and what that cost."""

from fptsched.app.messages import Figure, Json, Outline, Place

_MOST_LISTED = 100


def _difference(label: str, was: Figure, now: Figure) -> Json:
    worse = (now.number - was.number) * now.sign
    return {"label": label, "was": was.text, "now": now.text, "way": "worse" if worse > 0 else "better"}


def _move(job: str, was: Place, now: Place) -> Json:
    def told(place: Place) -> str:
        return " on ".join(filter(None, [place.start, place.machine * (was.machine != now.machine)]))

    return {"job": job, "was": told(was), "now": told(now)}


def compared(before: Outline, after: Outline) -> Json:
    """The figures that differ, and the jobs that moved: the furthest first."""
    figures = [(label, before.figures[label], now) for label, now in after.figures.items() if label in before.figures]
    shared = [(job, before.places[job], now) for job, now in after.places.items() if job in before.places]
    moved = [(job, was, now) for job, was, now in shared if was[:2] != now[:2]]
    moved.sort(key=lambda own: -max(own[1].moment - own[2].moment, own[2].moment - own[1].moment))
    return {
        "figures": [_difference(label, was, now) for label, was, now in figures if was.text != now.text],
        "moves": [_move(*own) for own in moved[:_MOST_LISTED]],
        "moved": [job for job, _, _ in moved],
        "stayed": (kept := sum(min(was.copies, now.copies) for _, was, now in shared)) - len(moved),
        "new": sum(place.copies for place in after.places.values()) - kept,
        "gone": sum(place.copies for place in before.places.values()) - kept,
        "areBest": before.is_best and after.is_best,
    }
