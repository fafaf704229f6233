"""Rules in plain sentences, for `show` and for the rules that a diff lists."""

from collections.abc import Iterator
from dataclasses import replace

from settle.core.messages import Listed, PeriodName, RuleName, either, joined, reworded, say
from settle.expressions.prose import called, in_turn, in_words, name_in_words
from settle.rulebook.dates.moves import (
    days_in_words,
    describe_move,
    describe_test,
    months_in_words,
    weekday_in_words,
)
from settle.rulebook.dates.periods import length_in_words
from settle.rulebook.dates.schedule import deadline_in_words
from settle.rulebook.model.billing import Charge, DocumentRule, Exclusion, Invoicing
from settle.rulebook.model.inputs import FileRule
from settle.rulebook.model.paying import DefaultProcedure, GuaranteeRule, Netting
from settle.rulebook.model.rule import WEEKDAYS
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.model.timing import CalendarRule, DeadlineRule, PeriodRule
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.model.values import FormulaRule, ParameterRule, Rounding, TableRule, VatCode
from settle.rulebook.parameters import Parameter, measured
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.shorthand import charges_on_debts
from settle.rulebook.tables import Table
from settle.rulebook.words.billing import charge_in_words, copy_in_words, document_in_words
from settle.rulebook.words.files import file_in_words, template_in_words
from settle.rulebook.words.keys import other_keys
from settle.rulebook.words.keys import spelled_out as spelled_out
from settle.rulebook.words.paying import (
    late_charge_in_words,
    paid_elsewhere_in_words,
    parts_in_words,
)
from settle.rulebook.words.totals import total_in_words


def describe(rulebook: Rulebook, rule: object) -> list[str]:
    """What a rule does, a sentence or a case to a line."""
    match rule:
        case ParameterRule():
            return list(_parameter(rulebook.parameters[rule.name]))
        case TableRule():
            return list(_table(rulebook.tables[rule.name]))
        case FormulaRule():
            return [measured(in_words(rule.value), rule.unit and f"({rule.unit})")]
        case TotalRule():
            return total_in_words(rule)
        case VatCode():
            return [
                say("The rate is {rate}.", rate=in_words(rule.rate)),
                *([say("Documents say: {text}", text=str(rule.text))] if rule.text else []),
                *(
                    say("Its {field} is {text}", field=n, text=str(t))
                    for n, t in rule.fields.items()
                ),
            ]
        case Rounding():
            return [say("It is {manner}.", manner=rule.manner)]
        case GuaranteeRule():
            return list(_guarantee(rule))
        case PeriodRule():
            return [_period(rule)]
        case Exclusion():
            return [
                say(
                    "Trades where {condition} are counted, but not settled.",
                    condition=in_words(rule.where),
                )
            ]
        case CalendarRule():
            return list(_calendar(rule, rulebook.schedule.calendar(rule.name).years))
        case FileRule():
            return list(file_in_words(rule))
        case TemplateRule():
            return list(template_in_words(rule))
        case DeadlineRule():
            return list(_deadline(rulebook, rule))
        case Charge():
            return [*charge_in_words(rulebook, rule), *copy_in_words(rule, rulebook.rules.charges)]
        case DocumentRule():
            return [
                *document_in_words(rulebook, rule),
                *copy_in_words(rule, rulebook.rules.documents),
            ]
        case Invoicing():
            return list(_invoicing(rule))
        case Netting():
            return list(_netting(rule))
        case DefaultProcedure():
            return list(_procedure(rulebook, rule))
    return spelled_out(rule)


def _guarantee(rule: GuaranteeRule) -> Iterator[str]:
    charges = Listed(called("charges", name) for name in sorted(rule.charges))
    yield say("The trades of {charges} hold their amount with VAT.", charges=charges)
    yield say("It is held from {day}.", day=in_words(rule.from_))
    if rule.until:
        yield say("It is released on {day}.", day=deadline_in_words(rule.until))
    else:
        yield say("It is released on the day on which its debtor pays.")
    yield from other_keys(rule, ("charges", "from", "until"))


def _period(rule: PeriodRule) -> str:
    length = length_in_words(rule.every)
    if not rule.starts:
        return say("A period is a {length}.", length=length)
    return say(
        "A period is a {length}, of which one starts on {day}.", length=length, day=rule.starts
    )


def _parameter(parameter: Parameter) -> Iterator[str]:
    if parameter.looked_up_on:
        yield say("Looked up on {date}:", date=name_in_words(parameter.looked_up_on))
    yield from parameter.history(parameter.rule.unit)


def _table(table: Table) -> Iterator[str]:
    widths = sorted({row.width for row in table.rows}, reverse=True)
    for row in sorted(table.rows, key=lambda row: -row.width):
        cells = zip(table.rule.when, row.cells, strict=True)
        tests = Listed(
            joined(": ", [in_words(when), c.words]) for when, c in cells if c.text != "any"
        )
        case = say(
            "{result} when {tests}", result=table.result_of(row), tests=tests or say("anything")
        )
        yield case if row.width == widths[0] else say("Otherwise {case}", case=case)


def _calendar(rule: CalendarRule, years: range) -> Iterator[str]:
    days_off = Listed(weekday_in_words(day) for day in WEEKDAYS if day in rule.days_off)
    yield say(
        "From {first} to {last}, all days are worked but {days}.",
        first=str(years[0]),
        last=str(years[-1]),
        days=days_off or say("holidays"),
    )
    base = rule.based_on and called("calendars", rule.based_on)
    for source in filter(None, [f"{rule.country} {rule.region}".strip(), base]):
        yield say("The holidays of {source} apply.", source=source)
    members = [called("calendars", name) for name in rule.members]
    if rule.closed_when_any:
        yield say("It is closed when {calendars} is.", calendars=either(members))
    if rule.closed_when_all:
        yield say("It is closed when all of {calendars} are.", calendars=Listed(members))
    for yearly, name in rule.yearly.items():
        yield say("{day} is a holiday every year: {name}.", day=yearly, name=name)
    for name, offset in rule.easter.items():
        signed = f"{offset:+}"
        yield say(
            "{name}, {offset} days from Easter Sunday, is a holiday.",
            name=name,
            offset=signed,
        )
    for day, name in rule.add.items():
        yield say("{day} is a holiday: {name}.", day=day, name=name)
    yield from (say("{day} is worked.", day=day) for day in sorted(rule.remove))
    for pause in rule.no_payments.values():
        yield say(
            "Nothing is paid from {first} to {last}: it moves to the next working day.",
            first=pause.from_,
            last=pause.to or pause.from_,
        )


def _deadline(rulebook: Rulebook, rule: DeadlineRule) -> Iterator[str]:
    kind = RuleName(f"periods.{rulebook.schedule.kinds_with(rule.name)[0]}")
    origin = (
        deadline_in_words(rule.after) if rule.after else say("the end of the {period}", period=kind)
    )
    for label, day in rule.dates.items():
        yield say("For {period}: {day}.", period=PeriodName(label), day=day)
    if not rule.has_move:
        return
    words = describe_move(rule, origin)
    if rule.at:
        words = say("{day}, at {time}", day=words, time=rule.at)
    if rule.calendar:
        words = say(
            "{day}, on the calendar {name}", day=words, name=called("calendars", rule.calendar)
        )
    yield reworded(f"{words[0].upper()}{words[1:]}.", words=joined("", [words, "."]))
    if rule.expected:
        yield say(
            "With no events, {event} is taken to be on {day}.",
            event=origin,
            day=deadline_in_words(rule.expected),
        )
    for exemption in rule.unless.values():
        case, instead = describe_test(exemption, origin), describe_move(exemption.then, origin)
        yield say("If {test}, it is {day}.", test=case, day=instead)
    if rule.postpone:
        days = days_in_words(rule.postpone.days)
        for test in rule.postpone.while_.values():
            yield say(
                "It moves on {days} while {test}.", days=days, test=describe_test(test, origin)
            )
    for name, joining in rule.joined_by.items():
        yield say(
            "Each {period} takes the last one whose {judge} is {months} later.",
            period=RuleName(f"periods.{name}"),
            judge=deadline_in_words(joining.judged_by) if joining.judged_by else say("day"),
            months=months_in_words(joining.last_in_month),
        )


def _invoicing(rule: Invoicing) -> Iterator[str]:
    yield from spelled_out(replace(rule, paid_elsewhere={}))
    yield from map(paid_elsewhere_in_words, rule.paid_elsewhere.values())


def _netting(rule: Netting) -> Iterator[str]:
    if rule.cycle:
        yield say(
            "All periods whose {deadline} is the same day make one position.",
            deadline=deadline_in_words(rule.cycle),
        )
    if rule.notified:
        yield say("The position is fixed on {day}.", day=deadline_in_words(rule.notified))
    day, method = deadline_in_words(rule.collect.due), called("methods", rule.collect.method)
    yield say("Debtors pay on {day}, by {method}.", day=day, method=method)
    yield from parts_in_words(rule.collect, say("a net debit"))
    day, method = deadline_in_words(rule.pay.due), called("methods", rule.pay.method)
    yield say("Creditors are paid on {day}, by {method}.", day=day, method=method)
    yield from parts_in_words(rule.pay, say("a net credit"))
    if rule.corrections:
        yield say(
            "Once it is fixed, corrections are settled under {name}.",
            name=called("netting", rule.corrections),
        )
    if late := rule.late_invoice:
        paid = say(
            "A seller whose invoice is late is paid on {day}", day=deadline_in_words(late.paid_on)
        )
        gross = say("{paid}, and its sales are not set against its purchases.", paid=paid)
        yield joined("", [paid, "."]) if late.offset else gross
    if rule.default:
        yield say(
            "If a debtor does not pay, {name} applies.", name=called("defaults", rule.default)
        )
    if rule.through:
        yield say(
            "A participant is netted and paid with the one that {column} names, if any.",
            column=in_words(rule.through),
        )
    if rule.carry_below:
        yield say(
            "A net under {sum}, either way, is carried into the next position.",
            sum=in_words(rule.carry_below),
        )
    if rule.net_with:
        yield say(
            "It is netted with {name} whenever both fall due on the same day.",
            name=called("netting", rule.net_with),
        )


def _procedure(rulebook: Rulebook, rule: DefaultProcedure) -> Iterator[str]:
    for each in rule.rounds.values():
        came = say("on time")
        if each.received_by:
            came = say("by {deadline}", deadline=deadline_in_words(each.received_by))
        yield say(
            "On {day}, creditors get their share of what came in {when}.",
            day=deadline_in_words(each.paid_on),
            when=came,
        )
    yield say(
        "Any other collection is shared out on {day}.", day=deadline_in_words(rule.later_payout)
    )
    for charge in charges_on_debts(rulebook.rules, rule):
        if charge.path.startswith(rule.path):
            yield from late_charge_in_words(charge)
    for fund in (rule.funds[name] for name in rule.draw):
        words = say("Then {fund} pays the rest", fund=called("funds", fund.name))
        if fund.adds:
            charges = Listed(called("charges", name) for name in sorted(fund.adds))
            words = say("{pays}, with {charges}", pays=words, charges=charges)
        if fund.yearly_cap:
            words = say("{pays}, up to {sum} a year", pays=words, sum=in_words(fund.yearly_cap))
        yield joined("", [words, "."])
    if rule.refund:
        yield say(
            "A recovery goes back to {funds}.",
            funds=in_turn([called("funds", name) for name in rule.refund]),
        )
    if rule.withhold:
        yield say("A defaulter's later credits are withheld against its debt.")
