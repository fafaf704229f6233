"""Everything that can be found wrong with a rulebook without any trades."""

import re
from collections.abc import Sequence

from settle.core.errors import Code, Problem, Problems, suggest
from settle.core.messages import say
from settle.rulebook.checks.auction import check_auction
from settle.rulebook.checks.billing import check_billing
from settle.rulebook.checks.definitions import check_definitions
from settle.rulebook.checks.inputs import check_inputs
from settle.rulebook.checks.names import Checker, among
from settle.rulebook.checks.paying import check_paying
from settle.rulebook.checks.thousands import doubtful_numbers
from settle.rulebook.checks.timing import check_timing
from settle.rulebook.vocabulary import DATES


def check_book(checker: Checker) -> None:
    """Report the book's faults. Its tables are built on the way, as they need its types."""
    rules = checker.rules
    if not (_check_basics(checker) and check_inputs(checker)):
        return
    dates = [*DATES, *rules.trades.of_type("date")]
    for name, parameter in rules.parameters.items():
        if not checker.exists(
            parameter.looked_up_on, dates, say("date"), parameter.place("looked_up_on")
        ):
            checker.broken.add(name)
    for check in (check_definitions, check_timing, check_paying, check_billing):
        check(checker)
        # Of a diff's variant it is only asked whether it stands.
        if checker.problems.errors and not checker.rulebook.sources:
            return
    if rules.auction and checker.rulebook.sources:
        check_auction(checker, rules.auction)


def _check_basics(checker: Checker) -> bool:
    rules, error = checker.rules, checker.problems.error
    if not re.fullmatch(r"\w[\w .%+-]{0,79}", rules.id):
        remedy = say("Use up to 80 letters, digits, dots and hyphens: it names folders.")
        error(
            Code.WRONG_TYPE, say("'{id}' cannot be an id.", id=rules.id), remedy, rules.place("id")
        )
    if not re.fullmatch("[A-Z]{3}", rules.currency):
        message = say("'{currency}' is not a currency code.", currency=rules.currency)
        error(Code.WRONG_TYPE, message, say("Use its three capitals."), rules.place("currency"))
    for section in ("calendars", "periods", "charges"):
        if not rules.node.entries[section].entries:
            error(
                Code.MISSING_KEY,
                say("{section} is empty.", section=section),
                say("Add one."),
                rules.place(section),
            )
    return bool(rules.calendars and rules.periods)


def check_across_eras(latest_first: Sequence[Checker], problems: Problems) -> None:
    """The checks for which it is enough that one era has a name, or uses it."""
    rules = latest_first[0].rules
    stated = (checker.rules.node.entries.get("examples") for checker in latest_first)
    examples = {name for section in stated if section for name in section.entries}
    for name in sorted(rules.overturns - examples):
        message, at = say("There is no example called {name}.", name=name), rules.place("overturns")
        problems.error(Code.UNKNOWN_NAME, message, among(name, examples), at)
    _check_unused(latest_first, problems)
    for checker in latest_first:
        problems.add(*doubtful_numbers(checker.rules.node))


def _check_unused(latest_first: Sequence[Checker], problems: Problems) -> None:
    """A misspelt parameter in a revision would otherwise change nothing, and say nothing."""
    rules = latest_first[0].rules
    mentioned = {name for checker in latest_first for name in checker.used}
    for checker in latest_first:
        if checker.broken or problems.errors:
            # Faulty rules were not searched for the names that they use.
            for section, node in checker.rules.node.entries.items():
                if section != "parameters":
                    mentioned.update(re.findall(r"\w+", str(node.plain())))
    for name, parameter in rules.parameters.items():
        if name not in mentioned and parameter.place().file == rules.node.at.file:
            others = rules.parameters.keys() - {name}
            remedy = suggest(name, others, say("Delete it; 'settle show' lists the parameters."))
            message, at = say("No rule uses the parameter {name}.", name=name), parameter.place()
            problems.add(Problem(Code.UNUSED_PARAMETER, message, remedy, at, not rules.extends))
    for rule in (*rules.formulas.values(), *rules.totals.values()):
        if (
            rule.name not in mentioned
            and rule.place().file == rules.node.at.file
            and not problems.errors
        ):
            unused = say("No rule uses {name}.", name=rule.name)
            problems.warn(Code.UNUSED_PARAMETER, unused, say("Use it, or delete it."), rule.place())
