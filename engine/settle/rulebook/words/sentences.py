"""Rules in plain sentences, for `show` and for the rules that a diff lists."""

from collections.abc import Iterator
from dataclasses import replace

from settle.core.messages import say
from settle.core.steps import counted, listed
from settle.rulebook.dates.moves import describe_move, describe_test
from settle.rulebook.model.billing import Charge, DocumentRule, Exclusion, Invoicing
from settle.rulebook.model.inputs import FileRule
from settle.rulebook.model.paying import DefaultProcedure, GuaranteeRule, Netting
from settle.rulebook.model.rule import WEEKDAYS
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.model.timing import CalendarRule, DeadlineRule, PeriodRule
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.model.values import FormulaRule, ParameterRule, Rounding, TableRule, VatCode
from settle.rulebook.parameters import Parameter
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

_OWN_DAY = "the day on which its debtor pays"


def describe(rulebook: Rulebook, rule: object) -> list[str]:
    """What a rule does, a sentence or a case to a line."""
    match rule:
        case ParameterRule():
            return list(_parameter(rulebook.parameters[rule.name]))
        case TableRule():
            return list(_table(rulebook.tables[rule.name]))
        case FormulaRule():
            return [f"{rule.value} ({rule.unit})" if rule.unit else rule.value.text]
        case TotalRule():
            return total_in_words(rule)
        case VatCode():
            return [
                f"The rate is {rule.rate}.",
                *([f"Documents say: {rule.text}"] if rule.text else []),
                *(f"Its {name} is {text}" for name, text in rule.fields.items()),
            ]
        case Rounding():
            return [f"It is {rule.manner}."]
        case GuaranteeRule():
            return [
                f"The trades of {listed(sorted(rule.charges))} hold their amount with VAT.",
                f"It is held from {rule.from_}.",
                f"It is released on {rule.until or _OWN_DAY}.",
                *other_keys(rule, ("charges", "from", "until")),
            ]
        case PeriodRule():
            starts = f", of which one starts on {rule.starts}" if rule.starts else ""
            return [f"A period is a {rule.every.replace('_', ' ')}{starts}."]
        case Exclusion():
            return [f"Trades where {rule.where} are counted, but not settled."]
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


def _parameter(parameter: Parameter) -> Iterator[str]:
    if parameter.looked_up_on:
        yield f"Looked up on {parameter.looked_up_on}:"
    yield from parameter.history(parameter.rule.unit)


def _table(table: Table) -> Iterator[str]:
    widths = sorted({row.width for row in table.rows}, reverse=True)
    for row in sorted(table.rows, key=lambda row: -row.width):
        cells = zip(table.rule.when, row.cells, strict=True)
        tests = listed([f"{when}: {cell.text}" for when, cell in cells if cell.text != "any"])
        lead = "" if row.width == widths[0] else "Otherwise "
        yield f"{lead}{table.result_of(row)} when {tests or 'anything'}"


def _calendar(rule: CalendarRule, years: range) -> Iterator[str]:
    days_off = listed([day.title() for day in WEEKDAYS if day in rule.days_off])
    yield f"From {years[0]} to {years[-1]}, all days are worked but {days_off or 'holidays'}."
    for source in filter(None, [f"{rule.country} {rule.region}".strip(), rule.based_on]):
        yield f"The holidays of {source} apply."
    if rule.closed_when_any:
        yield f"It is closed when {listed(list(rule.members), 'or')} is."
    if rule.closed_when_all:
        yield f"It is closed when all of {listed(list(rule.members))} are."
    yield from (f"{day} is a holiday every year: {name}." for day, name in rule.yearly.items())
    for name, offset in rule.easter.items():
        yield f"{name}, {offset:+} days from Easter Sunday, is a holiday."
    yield from (f"{day} is a holiday: {name}." for day, name in rule.add.items())
    yield from (f"{day} is worked." for day in sorted(rule.remove))
    for pause in rule.no_payments.values():
        yield say(
            "Nothing is paid from {first} to {last}: it moves to the next working day.",
            first=pause.from_,
            last=pause.to or pause.from_,
        )


def _deadline(rulebook: Rulebook, rule: DeadlineRule) -> Iterator[str]:
    origin = rule.after or f"the end of the {rulebook.schedule.kinds_with(rule.name)[0]}"
    at = f", at {rule.at:%H:%M}" if rule.at else ""
    calendar = f", on the calendar {rule.calendar}" if rule.calendar else ""
    for label, day in rule.dates.items():
        yield say("For {period}: {day}.", period=label, day=day)
    if not rule.has_move:
        return
    words = describe_move(rule, origin)
    yield f"{words[0].upper()}{words[1:]}{at}{calendar}."
    if rule.expected:
        yield f"With no events, {rule.after} is taken to be on {rule.expected}."
    for exemption in rule.unless.values():
        instead = describe_move(exemption.then, origin)
        yield f"If {describe_test(exemption, origin)}, it is {instead}."
    if rule.postpone:
        days = counted(rule.postpone.days, "day")
        for test in rule.postpone.while_.values():
            yield f"It moves on {days} while {describe_test(test, origin)}."
    for kind, joining in rule.joined_by.items():
        months = counted(joining.last_in_month, "month")
        yield (
            f"Each {kind} takes the last one whose {joining.judged_by or 'day'} is {months} later."
        )


def _invoicing(rule: Invoicing) -> Iterator[str]:
    yield from spelled_out(replace(rule, paid_elsewhere={}))
    yield from map(paid_elsewhere_in_words, rule.paid_elsewhere.values())


def _netting(rule: Netting) -> Iterator[str]:
    if rule.cycle:
        yield f"All periods whose {rule.cycle} is the same day make one position."
    if rule.notified:
        yield f"The position is fixed on {rule.notified}."
    yield f"Debtors pay on {rule.collect.due}, by {rule.collect.method}."
    yield from parts_in_words(rule.collect, say("a net debit"))
    yield f"Creditors are paid on {rule.pay.due}, by {rule.pay.method}."
    yield from parts_in_words(rule.pay, say("a net credit"))
    if rule.corrections:
        yield say("Once it is fixed, corrections are settled under {name}.", name=rule.corrections)
    if late := rule.late_invoice:
        gross = "" if late.offset else ", and its sales are not set against its purchases"
        yield f"A seller whose invoice is late is paid on {late.paid_on}{gross}."
    if rule.default:
        yield f"If a debtor does not pay, {rule.default} applies."
    if rule.through:
        yield f"A participant is netted and paid with the one that {rule.through} names, if any."
    if rule.carry_below:
        yield f"A net under {rule.carry_below}, either way, is carried into the next position."
    if rule.net_with:
        yield f"It is netted with {rule.net_with} whenever both fall due on the same day."


def _procedure(rulebook: Rulebook, rule: DefaultProcedure) -> Iterator[str]:
    for each in rule.rounds.values():
        came = f"by {each.received_by}" if each.received_by else "on time"
        yield f"On {each.paid_on}, creditors get their share of what came in {came}."
    yield f"Any other collection is shared out on {rule.later_payout}."
    for charge in charges_on_debts(rulebook.rules, rule):
        if charge.path.startswith(rule.path):
            yield from late_charge_in_words(charge)
    for fund in (rule.funds[name] for name in rule.draw):
        adds = f", with {listed(sorted(fund.adds))}" if fund.adds else ""
        cap = f", up to {fund.yearly_cap} a year" if fund.yearly_cap else ""
        yield f"Then {fund.name} pays the rest{adds}{cap}."
    if rule.refund:
        yield f"A recovery goes back to {', then '.join(rule.refund)}."
    if rule.withhold:
        yield "A defaulter's later credits are withheld against its debt."
