"""Charges and documents in plain sentences."""

from collections.abc import Iterator, Mapping

from settle.core.messages import Listed, say
from settle.core.steps import counted, listed
from settle.rulebook.charging import sources_of, takers_from
from settle.rulebook.model.billing import BLANK, Charge, DocumentRule
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.paying import late_charge_in_words


def charge_in_words(rulebook: Rulebook, rule: Charge) -> Iterator[str]:
    if rule.is_on_late_sums:
        yield from late_charge_in_words(rule)
        yield f"VAT is by {rule.vat}, and it goes on the document {rule.goes_on}."
        return
    yield from _lines(rulebook, rule)
    if rule.instead_of:
        yield f"It takes only trades of {listed(sorted(rule.instead_of), 'or')}, in their place."
    if takers := takers_from(rulebook.rules.charges, rule):
        yield f"It leaves out the trades that {listed([each.name for each in takers], 'or')} takes."
    yield from _lookups(rulebook, rule)
    yield from _limits(rule)
    if rule.shows:
        shown = [f"no {n}" if text == BLANK else f"{n} {text}" for n, text in rule.shows.items()]
        yield f"Its lines show {listed(shown)}."
    if rule.from_ == "documents":
        yield say("VAT is by {vat}, and the line goes on that same document.", vat=rule.vat)
        return
    yield f"VAT is by {rule.vat}, and it goes on the document {rule.goes_on}."


def _lines(rulebook: Rulebook, rule: Charge) -> Iterator[str]:
    among = f" where {rule.where}" if rule.where else ""
    if rule.apart and not rule.share:
        yield say("Each {columns} is charged apart.", columns=Listed(rule.apart))
    if rule.apart and rule.amount:
        yield say("Each one that has a trade is a line of {amount}.", amount=rule.amount.text)
        if rule.where:
            yield say("Only trades where {condition} count.", condition=rule.where.text)
    elif not rule.volume:
        yield f"Each {rule.from_.removesuffix('s')}{among} is a line of {rule.amount}."
    else:
        yield f"The volume is {rule.volume} over a period's trades{among}."
    if rule.rate:
        yield f"Each unit costs {rule.rate}."
    for band in rule.bands.values():
        reach = f"up to {band.up_to}" if band.up_to else "above that"
        yield f"Each unit {reach} costs {band.rate}."
    if rule.share:
        each = listed(list(rule.apart)) or "period"
        if rule.remainder == "kept":
            yield say(
                "For each {each}, {sum} is shared by that volume, rounded down. The rest is kept.",
                each=each,
                sum=rule.share.text,
            )
        else:
            yield f"For each {each}, {rule.share} is shared by that volume, by largest remainder."
    if rule.dated:
        again = f", and every {counted(rule.every_months, 'month')}" if rule.every_months else ""
        yield f"It falls due on {rule.dated}{again}."
    elif rule.from_ == "participants":
        document = rulebook.rules.documents[rule.goes_on]
        yield f"It falls due every {rulebook.rules.period_of(document)}."


def _lookups(rulebook: Rulebook, rule: Charge) -> Iterator[str]:
    used = sources_of(rulebook, (name for formula in rule.formulas for name in formula.names))
    for name, lookup in rulebook.rules.lookups.items():
        if given := [column for column in lookup.gives if column in used]:
            yield f"The lookup {name} gives {listed(given)}, by {listed(list(lookup.key_))}."


def _limits(rule: Charge) -> Iterator[str]:
    stated = {
        "at least {} in a period in which it is charged": rule.minimum,
        "at most {} in a period": rule.cap,
        "at least {} for the calendar year so far": rule.yearly_minimum,
        "at most {} in a calendar year": rule.yearly_cap,
    }
    if limits := [words.format(limit) for words, limit in stated.items() if limit]:
        yield f"A participant pays {listed(limits)}."
    if (rule.minimum or rule.yearly_minimum) and (rule.cap or rule.yearly_cap):
        yield "The cap wins."


def document_in_words(rulebook: Rulebook, rule: DocumentRule) -> Iterator[str]:
    if not rule.netting:
        yield "It is invoiced when the default procedure brings it, and is due at once."
        return
    each = listed(
        ["participant", rulebook.rules.period_of(rule), *filter(None, [rule.one_for_each])]
    )
    yield f"One for each {each}, owed by the {rule.owed_by}."
    if rule.notification:
        yield f"It is notified on {rule.notification}."
    if rule.invoice:
        yield f"It is invoiced on {rule.invoice}."
    if rule.gathered:
        yield f"One invoice a {rule.gathered.period} gathers them, on {rule.gathered.invoice}."
    if rule.self_billed:
        yield "The operator issues and numbers that invoice, on the participant's behalf."
    if rule.if_negative == "credit_memo":
        yield "A total below zero is issued as a credit memo."
    if rule.awaits_invoice:
        yield f"The participant's invoice is due by {rule.awaits_invoice}."
    if rule.on_account:
        yield "A guarantee that is collected earlier is invoiced on account."
    yield f"The tax point is {rule.tax_point}, and it is netted under {rule.netting}."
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
            yield say("From {other} it copies {keys}.", other=rule.like, keys=Listed(copied))
