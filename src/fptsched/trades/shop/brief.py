"""What a shop's files ask for, and what can be said of a result."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from fptsched.model.errors import InputError, listing, quote, unknown
from fptsched.model.fields import checked
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Sequencing, kinds_of
from fptsched.model.results import Result
from fptsched.reading.cells.headings import key_of
from fptsched.reading.cells.numerals import span_of
from fptsched.solving.solve import solve
from fptsched.solving.what_if.cases import Cases
from fptsched.trades.answers import Answer, Brief
from fptsched.trades.files import Files
from fptsched.trades.finishing import finished_early
from fptsched.trades.shop.answer import ShopAnswer
from fptsched.trades.shop.building import BY_DUE_DATES, JUST_IN_TIME, OBJECTIVES, UNWEIGHTED, Builder
from fptsched.trades.shop.earlier import Slot, as_hint, read_earlier
from fptsched.trades.shop.keeping import Keeper
from fptsched.trades.shop.like_machines import Apart, centre_of, renumbered
from fptsched.trades.shop.model import HOUR
from fptsched.trades.shop.obstacles import obstacle
from fptsched.trades.shop.outcome import Outcome
from fptsched.trades.shop.pinning import Pins
from fptsched.trades.shop.reading import read_shop, reader_of
from fptsched.trades.shop.voice import ShopTelling, ShopVoice
from fptsched.trades.shop.wording import at, counted, lasting, several
from fptsched.trades.varying import varied

# What each objective makes least.
MEASURES = {
    "tardiness": "lateness in all",
    "late": "late orders",
    "max-tardiness": "lateness of its latest order",
    JUST_IN_TIME: "earliness and lateness in all",
    "completion": "time to the orders' ends in all",
    "flow": "time in the shop in all",
}
_BY_LATENESS = ("tardiness", "late", "max-tardiness")


class ShopBrief(Brief):
    def __init__(self, files: Files) -> None:
        self.reader = reader = reader_of(files)
        shop, self.rows = read_shop(reader)
        self.shop = shop
        self.calendar, self.objective = shop.calendar, self._objective(files.given["objective"])
        previous, early_setups = files.given["previous"], files.given["early_setups"]
        self.earlier = None if previous is None else read_earlier(previous, shop)
        self.pins = Pins(shop, self.earlier or {}, early_setups)
        self.pins.running(reader)
        if files.given["freeze"] is not None:
            self._freeze(checked("--freeze", span_of, files.given["freeze"]))
        if self.earlier and shop.orders and self.earlier.keys().isdisjoint([*shop.over, *(s.name for s in shop.steps)]):
            reader.pass_over("the earlier plan, which has none of these steps")
        self.weighted = self.objective not in UNWEIGHTED and any(order.weight != 1 for order in shop.orders)
        self.best = self._best()
        if self.objective in UNWEIGHTED:
            for table in files.tables:
                if "priority" in table:
                    reader.assumed = [own for own in reader.assumed if quote(table.title("priority").text) not in own]
                    table.release("priority")
        self.caveats = [f"Assumed: {sentence}" for sentence in reader.assumed]
        if shop.held:
            self.caveats.append(f"Left out as on hold, or behind a step that is: {several(shop.held)}.")

    @cached_property
    def problem(self) -> Sequencing:  # type: ignore[override]
        """Made when it is first needed, since files are also read just to try out a remedy."""
        return Builder(self.shop, self.objective, self.pins.groups()).problem(self.pins.early_setups)

    def _objective(self, given: Any) -> str:
        dated = any(order.due is not None for order in self.shop.orders)
        if given is None:
            return "tardiness" if dated else "makespan"
        if (name := {key_of(own): own for own in OBJECTIVES}.get(key_of(str(given)))) is None:
            raise unknown("objective", given, OBJECTIVES)
        if name in BY_DUE_DATES and self.shop.orders and not dated:
            raise InputError(f"--objective {name} needs due dates; name their column with --column due=HEADING")
        return name

    def _freeze(self, until: Number) -> None:
        if self.earlier is None:
            raise InputError("--freeze keeps the start of an earlier plan, so give that with --from")
        self.pins.freeze(until)
        if thawed := [step.name for step in self.pins.thawed]:
            self.reader.pass_over(f"--freeze for {listing(thawed)}, which can no longer start as planned")

    def _best(self) -> str:
        kept = " that keeps the frozen steps" * any(step.frozen for step in self.shop.steps)
        if self.objective == "makespan":
            return f"No plan{kept} finishes earlier."
        less = "fewer" if self.objective == "late" else "less"
        return f"No plan{kept} has {less} {MEASURES[self.objective]}{', counted by priority' * self.weighted}."

    @cached_property
    def _apart(self) -> Apart:
        return Apart(self.problem, self.pins.fixed() if self.earlier else {})

    def so_far(self, result: Result) -> Result:
        fixed = self.pins.fixed()
        slots = {**self.earlier, **fixed} if self.earlier else {}
        return renumbered(self._apart.joined(result), self.shop, slots, fixed)

    def _searched(self, settings: dict[str, Any]) -> Result:
        hint = self._apart.hint(as_hint(self.earlier, self.shop)) if self.earlier else None
        return self.so_far(solve(self._apart.problem, hint=hint, **settings))

    def _steadiest(self, found: Result, earlier: dict[str, Slot]) -> Result:
        """Where nothing is proved, the verdict says what the other choice would have meant."""
        keeper = Keeper(self.shop, self.problem, earlier, found)
        result = keeper.steadiest()
        searched, taken = found.value or 0, result.value or 0
        if searched < taken:
            gain, moves = 1 - ratio(searched, taken), counted(keeper.moved(keeper.searched), "step")
            self.caveats = [
                *self.caveats,
                f"A plan that is {float(gain):.1%} better was passed over: it moves {moves}.",
            ]
        elif found.status == "feasible" and keeper.passed_over:
            gain, moves = 1 - ratio(taken, keeper.passed_over[1]), counted(keeper.passed_over[0], "step")
            said = f"This plan is {float(gain):.0%} better than the earlier one mended, which moves {moves}"
            self.caveats = [*self.caveats, f"{said}; a longer --freeze keeps more of it."]
        return result

    def _obstacle(self, result: Result) -> str:
        """A column such as "Deadline" is often no more than the due date."""
        tables = [table for table in self.reader.files.tables if "deadline" in table and "due" not in table]
        remedies = [table.words.choice("due", table.title("deadline").text) for table in tables[:1]]
        voice = ShopVoice(self._apart.problem, self.shop, "")
        telling = ShopTelling(result.conflict, voice) if result.conflict else None
        return " ".join([obstacle(self.shop, telling), *(f"With {remedy}, orders may be late." for remedy in remedies)])

    def solve(self, **settings: Any) -> Result:
        """Among equal plans, one that keeps most of the earlier plan; or, with none, one that finishes early."""
        result = self._searched(settings)
        if result.status == "infeasible":
            return replace(result, reason=self._obstacle(result))
        if self.earlier and result.schedule:
            return self._steadiest(result, self.earlier)
        if result.status == "optimal" and result.stopped is None and self.objective in _BY_LATENESS:
            return finished_early(self.problem, result, settings)
        return result

    def _cases(self, problem: Sequencing, result: Result) -> Cases:
        """Of like machines that are told apart, a new one is like that which is least away."""
        voice = ShopVoice(problem, self.shop, MEASURES.get(self.objective, "") + ", by priority" * self.weighted)
        kinds = [kind for kind in kinds_of(problem) if centre_of(kind.name) in self.shop.centres]
        kinds.sort(key=lambda kind: (len(kind.off), kind.ready))
        return Cases(result, voice, {kind.name: voice.kind(kind.name) for kind in kinds})

    def what_if(self, result: Result, seconds: float, threads: int | None = None) -> Result:
        """In the problem that was searched, since the whole one could gain by putting frozen steps together."""
        found = varied(self._apart.problem, self._apart.hint(result), self._cases, seconds, threads)
        return replace(result, what_if=found.what_if, stopped=found.stopped)

    def answer(self, result: Result) -> Answer:
        if result.status == "optimal" and result.value == 0 and self.objective in BY_DUE_DATES:
            self.best = "No plan meets the due dates better."
        return ShopAnswer(Outcome(self.shop, result, self.earlier))

    def bound(self, bound: Number) -> str:
        seconds = bound * (self.calendar.unit or 1)
        if self.objective == "makespan":
            return f"none finishes before {at(self.shop, seconds - 30)}"
        if not bound:
            return "it is not known by how much"
        weighted = ", counted by priority" * self.weighted
        if self.objective == "late":
            return f"none has fewer than {counted(int(bound), 'late order')}{weighted}"
        shown = HOUR if seconds >= 100 * HOUR else 60 if seconds >= 60 else 1  # rounding up would claim too much
        return f"none has less than {lasting(seconds // shown * shown)} of {MEASURES[self.objective]}{weighted}"
