"""Charges and documents in plain sentences."""

from collections.abc import Iterator, Mapping
from itertools import starmap

from settle.core.messages import Listed, RuleName, either, joined, say
from settle.expressions.prose import called, in_words, name_in_words
from settle.rulebook.charging import sources_of, takers_from
from settle.rulebook.dates.moves import months_in_words
from settle.rulebook.dates.schedule import deadline_in_words
from settle.rulebook.model.billing import BLANK, LIMITS, Charge, DocumentRule
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.keys import key_in_words
from settle.rulebook.words.paying import late_charge_in_words


def charge_in_words(rulebook: Rulebook, rule: Charge) -> Iterator[str]:
    vat = called("tables", rule.vat)
    document = called("documents", rule.goes_on)
    goes_on = say("VAT is by {vat}, and it goes on the document {name}.", vat=vat, name=document)
    if rule.is_on_late_sums:
        yield from late_charge_in_words(rule)
        yield goes_on
        return
    yield from _lines(rulebook, rule)
    if rule.instead_of:
        others = either([called("charges", name) for name in sorted(rule.instead_of)])
        yield say("It takes only trades of {charges}, in their place.", charges=others)
    if takers := takers_from(rulebook.rules.charges, rule):
        others = either([called("charges", each.name) for each in takers])
        yield say("It leaves out the trades that {charges} takes.", charges=others)
    yield from _lookups(rulebook, rule)
    yield from _limits(rule)
    if rule.shows:
        yield say("Its lines show {what}.", what=Listed(starmap(_shown, rule.shows.items())))
    if rule.from_ == "documents":
        yield say("VAT is by {vat}, and the line goes on that same document.", vat=vat)
    else:
        yield goes_on


def _shown(column: str, text: str) -> str:
    name = name_in_words(column)
    return say("no {column}", column=name) if text == BLANK else joined(" ", [name, text])


def _lines(rulebook: Rulebook, rule: Charge) -> Iterator[str]:
    columns, amount = Listed(map(name_in_words, rule.apart)), in_words(rule.amount)
    if rule.apart and not rule.share:
        yield say("Each {columns} is charged apart.", columns=columns)
    if rule.apart and rule.amount:
        yield say("Each one that has a trade is a line of {amount}.", amount=amount)
        if rule.where:
            yield say("Only trades where {condition} count.", condition=in_words(rule.where))
    elif not rule.volume:
        each = {
            "trades": say("Each trade"),
            "participants": say("Each participant"),
            "events": say("Each event"),
            "documents": say("Each document"),
        }[rule.from_]
        yield say("{each} is a line of {amount}.", each=_among(each, rule), amount=amount)
    else:
        trades = _among(say("a period's trades"), rule)
        yield say(
            "The volume is {volume} over {trades}.", volume=in_words(rule.volume), trades=trades
        )
    if rule.rate:
        yield say("Each unit costs {rate}.", rate=in_words(rule.rate))
    for band in rule.bands.values():
        rate = in_words(band.rate)
        if band.up_to:
            yield say("Each unit up to {top} costs {rate}.", top=in_words(band.up_to), rate=rate)
        else:
            yield say("Each unit above that costs {rate}.", rate=rate)
    if rule.share:
        yield _share(rule, columns or say("period"))
    if rule.dated and rule.every_months:
        day, months = name_in_words(rule.dated), months_in_words(rule.every_months)
        yield say("It falls due on {day}, and every {months}.", day=day, months=months)
    elif rule.dated:
        yield say("It falls due on {day}.", day=name_in_words(rule.dated))
    elif rule.from_ == "participants":
        kind = rulebook.rules.period_of(rulebook.rules.documents[rule.goes_on])
        yield say("It falls due every {period}.", period=RuleName(f"periods.{kind}"))


def _among(rows: str, rule: Charge) -> str:
    if not rule.where:
        return rows
    return say("{rows} where {condition}", rows=rows, condition=in_words(rule.where))


def _share(rule: Charge, each: object) -> str:
    if rule.remainder == "kept":
        return say(
            "For each {each}, {sum} is shared by that volume, rounded down. The rest is kept.",
            each=each,
            sum=in_words(rule.share),
        )
    return say(
        "For each {each}, {sum} is shared by that volume, by largest remainder.",
        each=each,
        sum=in_words(rule.share),
    )


def _lookups(rulebook: Rulebook, rule: Charge) -> Iterator[str]:
    used = sources_of(rulebook, (name for formula in rule.formulas for name in formula.names))
    for name, lookup in rulebook.rules.lookups.items():
        if given := [column for column in lookup.gives if column in used]:
            yield say(
                "The lookup {name} gives {columns}, by {key}.",
                name=name,
                columns=Listed(map(name_in_words, given)),
                key=Listed(map(name_in_words, lookup.key_)),
            )


def _limits(rule: Charge) -> Iterator[str]:
    least, most, least_a_year, most_a_year = (in_words(getattr(rule, key)) for key in LIMITS)
    phrases = (
        say("at least {sum} in a period in which it is charged", sum=least),
        say("at most {sum} in a period", sum=most),
        say("at least {sum} for the calendar year so far", sum=least_a_year),
        say("at most {sum} in a calendar year", sum=most_a_year),
    )
    if limits := [words for key, words in zip(LIMITS, phrases, strict=True) if getattr(rule, key)]:
        yield say("A participant pays {limits}.", limits=Listed(limits))
    if (rule.minimum or rule.yearly_minimum) and (rule.cap or rule.yearly_cap):
        yield say("The cap wins.")


def document_in_words(rulebook: Rulebook, rule: DocumentRule) -> Iterator[str]:
    if not rule.netting:
        yield say("It is invoiced when the default procedure brings it, and is due at once.")
        return
    apart = [name_in_words(rule.one_for_each)] if rule.one_for_each else []
    each = Listed(
        [say("participant"), RuleName(f"periods.{rulebook.rules.period_of(rule)}"), *apart]
    )
    if rule.owed_by == "operator":
        yield say("One for each {each}, owed by the operator.", each=each)
    else:
        yield say("One for each {each}, owed by the participant.", each=each)
    if rule.notification:
        yield say("It is notified on {day}.", day=deadline_in_words(rule.notification))
    if rule.invoice:
        yield say("It is invoiced on {day}.", day=deadline_in_words(rule.invoice))
    if rule.gathered:
        kind, day = (
            RuleName(f"periods.{rule.gathered.period}"),
            deadline_in_words(rule.gathered.invoice),
        )
        yield say("One invoice a {period} gathers them, on {day}.", period=kind, day=day)
    if rule.self_billed:
        yield say("The operator issues and numbers that invoice, on the participant's behalf.")
    if rule.if_negative == "credit_memo":
        yield say("A total below zero is issued as a credit memo.")
    if rule.awaits_invoice:
        yield say(
            "The participant's invoice is due by {day}.", day=deadline_in_words(rule.awaits_invoice)
        )
    if rule.on_account:
        yield say("A guarantee that is collected earlier is invoiced on account.")
    yield say(
        "The tax point is {day}, and it is netted under {netting}.",
        day=deadline_in_words(rule.tax_point),
        netting=called("netting", rule.netting),
    )
    for name, text in rule.fields.items() if rule.like else ():
        yield say("Its {field} is: {text}", field=name, text=str(text))


def copy_in_words(rule: Charge | DocumentRule, others: Mapping[str, Rule]) -> Iterator[str]:
    """What `like` has brought, and the rule has not restated."""
    if rule.like in others:
        theirs = others[rule.like].node.entries
        copied = [
            key
            for key, node in rule.node.entries.items()
            if key in theirs and node.at == theirs[key].at and key not in (*COMMENTARY, "like")
        ]
        if copied:
            yield say(
                "From {other} it copies {keys}.",
                other=called(rule.path.partition(".")[0], rule.like),
                keys=Listed(map(key_in_words, copied)),
            )
