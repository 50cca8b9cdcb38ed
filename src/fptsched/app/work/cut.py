"""A cutting list in the app. Its plan has no bars to pick, so its pieces and stock are changed in their tables."""

from collections import Counter

from fptsched.app.messages import Figure, Levers, Place
from fptsched.app.work.trade import TradeVerb
from fptsched.app.work.verb import as_float
from fptsched.trades.plan import Plan


class CutVerb(TradeVerb):
    noun = "bar"

    def levers(self) -> Levers:
        return Levers()

    def figures(self, plan: Plan) -> dict[str, Figure]:
        bars, price, waste = (plan.summary[name] for name in ("bars", "price", "waste_percent"))
        figures = {} if price is None else {"Price": Figure(as_float(price), f"{as_float(price):,.2f}")}
        return figures | {"Bars": Figure(as_float(bars), f"{bars:,}"), "Waste": Figure(waste, f"{waste:.1f}%")}

    def places(self, plan: Plan) -> dict[str, Place]:
        """A bar is known by how it is cut, so that one which is cut otherwise is a new one."""
        patterns: Counter[str] = Counter()
        for load in plan.result.machines or ():
            patterns[repr((load.name, sorted(load.jobs.items())))] += load.count
        return {pattern: Place("", 0, "", count) for pattern, count in patterns.items()}
