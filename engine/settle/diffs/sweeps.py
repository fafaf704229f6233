"""Setting the figures at each value of a parameter against those of the rulebook as it is."""

from collections.abc import Mapping

from settle.core.errors import Code, Problem
from settle.core.messages import say
from settle.core.money import total
from settle.diffs.cash import uncleared_changes
from settle.diffs.records import Sweep, SweepRow, SweepTotal
from settle.diffs.settler import Settled, Settler
from settle.diffs.sides import ELSEWHERE
from settle.rulebook.rulebook import Rulebook


def swept(settler: Settler, base: Settled, parameter: str, tried: Mapping[str, Rulebook]) -> Sweep:
    sides = {}
    for number, (value, rulebook) in enumerate(tried.items(), 1):
        told = {"parameter": parameter, "value": value, "number": number, "count": len(tried)}
        settler.space.announce(
            say("Settling with {parameter} at {value}, {number} of {count}", **told)
        )
        sides[value] = settler.side(rulebook)
        settler.tidy()
    everyone = sorted({name for side in (base.side, *sides.values()) for name in side.amounts})
    rows, totals = list[SweepRow](), []
    for value, side in sides.items():
        pairs = [(base.side.of(name), side.of(name)) for name in everyone]
        rows += [
            SweepRow(value=value, participant=name, net=y.net, delta=y.net - x.net)
            for name, (x, y) in zip(everyone, pairs, strict=True)
        ]
        totals.append(
            SweepTotal(
                value=value,
                net=total(y.net for _, y in pairs),
                delta=total(y.net - x.net for x, y in pairs),
                taxable=total(y.taxable - x.taxable for x, y in pairs),
                vat=total(y.vat - x.vat for x, y in pairs),
                gainers=sum(y.net > x.net for x, y in pairs),
                losers=sum(y.net < x.net for x, y in pairs),
            )
        )
    warnings = list(base.run.warnings)
    uncleared = (each for side in sides.values() for each in uncleared_changes(base.side, side))
    if any(each.reason == ELSEWHERE for each in uncleared):
        message = say("What is paid elsewhere changes too, and the nets do not show that.")
        remedy = say("To see it, give the value in a revision, and use settle diff.")
        warnings.append(Problem(Code.NOTICE, message, remedy, warning=True))
    eras = [era for era in base.rulebook.eras if parameter in era.parameters]
    return Sweep(
        rulebook=base.run.rulebook,
        parameter=parameter,
        current=", then ".join(dict.fromkeys(str(era.parameters[parameter]) for era in eras)),
        currency=base.run.currency,
        trades=base.run.trades,
        used_sample=base.run.used_sample,
        totals=tuple(totals),
        rows=tuple(rows),
        run=base.run,
        warnings=tuple(warnings),
    )
