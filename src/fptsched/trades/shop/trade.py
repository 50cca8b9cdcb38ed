"""The verb `shop`."""

from fptsched.trades.declaring import Flag
from fptsched.trades.shop.brief import ShopBrief
from fptsched.trades.shop.building import OBJECTIVES
from fptsched.trades.shop.roles import ROLES, reshape
from fptsched.trades.shop.template import template
from fptsched.trades.trade import Trade

_FLAGS = [
    Flag(
        "--machines",
        "machines",
        "where no file names any: how many, or 'unlimited'; else LATHE=2,...",
        "N",
        short="-m",
        kept=True,
    ),
    Flag(
        "--hours",
        "hours",
        "for work centres without their own, such as 'Mon-Fri 06:00-14:00'",
        "HOURS",
        "list",
        kept=True,
    ),
    Flag("--off", "off", "a day without work, or FROM..TO", "DAY", "list", kept=True),
    Flag(
        "--objective",
        "objective",
        f"{', '.join(OBJECTIVES)} (tardiness, or makespan without due dates)",
        "NAME",
        kept=True,
    ),
    Flag("--no-early-setups", "early_setups", "a set-up waits until the step before has ended", kind="off", kept=True),
    Flag("--pin", "pin", "fix a step's start, and perhaps its machine", "'STEP=DATE[ on MACHINE]'", "list", kept=True),
    Flag("--away", "away", "a work centre, or one machine as LATHE #2, is out", "MACHINE=FROM..TO", "list", kept=True),
    Flag("--from", "previous", "an earlier plan's workbook or JSON, to start from and compare with", "PLAN", "file"),
    Flag("--freeze", "freeze", "keep all that the earlier plan begins within this time, such as 1d", "TIME"),
]
TRADE = Trade("shop", ROLES, _FLAGS, ShopBrief, template, reshape=reshape)
