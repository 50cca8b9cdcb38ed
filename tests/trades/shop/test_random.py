"""Random shops with every rule: a plan that is frozen stays, and no obstacle is found where there is a plan."""

import random

import pytest

import fptsched
from fptsched.trades.shop.obstacles import plain_reasons

HOURS = ["", "Mon-Fri 06:00-14:00", "Mon-Fri 22:00-06:00", "daily 08:00-12:00; daily 12:30-17:00"]
START = "2027-03-05 10:00"


def write_shop(folder, seed):
    chance = random.Random(seed)

    def sometimes(*choices, share=0.25):
        return chance.choice(choices) if chance.random() < share else ""

    centres = ["Work centre,Machines,Efficiency,Hours,Holidays"] + [
        f"{name},{chance.randint(1, 2)},{chance.choice([100, 70])},{chance.choice(HOURS)},{sometimes('2027-03-08')}"
        for name in "MNO"
    ]
    steps = [
        "Order,Op,Work centre,Time (min),Setup (min),Tool,Wait (h),Status,% Complete,Due (h),Deadline (h),Pausable"
    ]
    for order in "ABC":
        due, deadline = sometimes(4, 30, share=0.7), sometimes(8, 80, 100)
        for op in range(chance.randint(1, 3)):
            cells = [order, op, chance.choice(["M", "N", "O", "M or N"]), chance.choice([0, 25, 130, 500])]
            cells += [sometimes(10, 45, share=0.6), sometimes("x", "y"), sometimes(1, 30)]
            cells += [sometimes("Done", "Running", "Cancelled"), sometimes(40, share=0.1), due, deadline]
            steps.append(",".join(map(str, [*cells, sometimes("no", share=0.1)])))
    for name, lines in (("steps", steps), ("centres", centres)):
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return [folder / "steps.csv", folder / "centres.csv"]


def slots(plan):
    return {run.job: (run.machine, run.unit, run.start) for run in plan.result.schedule if run.end > run.start}


@pytest.mark.parametrize("seed", range(20))
def test_a_frozen_plan_stays(tmp_path, seed):
    files, options = write_shop(tmp_path, seed), {"start": START, "early_setups": seed % 3 > 0, "time_limit": 10}
    plan = fptsched.shop(files, **options)
    if plan.result.status == "infeasible":
        assert plan.result.reason.endswith(".")
        return
    assert list(plain_reasons(plan._reading.brief.shop)) == []
    plan.save(earlier := tmp_path / ("plan.json", "plan.xlsx")[seed % 2])
    again = fptsched.shop(files, previous=earlier, freeze="100w", **options)
    assert "--freeze" not in str(again)
    assert (slots(again), again.summary) == (slots(plan), plan.summary)
    assert slots(fptsched.shop(files, previous=earlier, **options)) == slots(plan)
