"""Checks of calendars, periods and deadlines."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from settle.core.errors import Code
from settle.core.messages import say
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.checks.order import in_order_of_use
from settle.rulebook.dates.pauses import Pause
from settle.rulebook.dates.periods import first_day_of, length_in_words
from settle.rulebook.model.timing import MOVES, DateTest, DeadlineRule, Move
from settle.rulebook.vocabulary import DATE, DATES


def check_timing(checker: Checker) -> None:
    rules = checker.rules
    try:
        ZoneInfo(rules.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = say("There is no time zone called {timezone}.", timezone=rules.timezone)
        remedy = say("Name it by continent and city, like Europe/Lisbon.")
        checker.problems.error(Code.UNKNOWN_NAME, message, remedy, rules.place("timezone"))
    _check_calendars(checker)
    for period in rules.periods.values():
        is_long = period.every in ("quarter", "year")
        is_anchored = is_long or period.every in ("week", "fortnight")
        checker.only_with(
            period, ["starts"], is_anchored, say("a week, fortnight, quarter or year")
        )
        if is_long and period.starts and period.starts.day != 1:
            message, at = (
                say("A {length} starts with a month.", length=length_in_words(period.every)),
                period.place("starts"),
            )
            checker.problems.error(Code.WRONG_TYPE, message, say("Give the 1st of a month."), at)
        if period.every == "fortnight":
            checker.one_of(period, ["starts"])
    for deadline in rules.deadlines.values():
        errors = len(checker.problems.errors)
        _check_deadline(checker, deadline)
        if len(checker.problems.errors) > errors:
            checker.broken.add(deadline.name)
    uses = {name: [rule.after, rule.expected] for name, rule in rules.deadlines.items()}
    for name in in_order_of_use(checker, rules.deadlines, uses):
        _check_anchors(checker, rules.deadlines[name])


def _check_calendars(checker: Checker) -> None:
    calendars = checker.rules.calendars
    for calendar in calendars.values():
        checker.one_of(calendar, ["closed_when_any", "closed_when_all"], required=False)
        is_first = calendar.name == next(iter(calendars))
        checker.only_with(calendar, ["no_payments"], is_first, say("the first calendar"))
        for pause in calendar.no_payments.values():
            with checker.trying():
                Pause(pause)
        for key in ("based_on", "closed_when_any", "closed_when_all"):
            for named in calendar.node.entries[key].items if getattr(calendar, key) else ():
                if not checker.exists(named.text, calendars, say("calendar"), named.at):
                    checker.broken.add(calendar.name)
    uses = {name: [each.based_on, *each.members] for name, each in calendars.items()}
    for name in in_order_of_use(checker, calendars, uses):
        with checker.trying():
            if not checker.rulebook.schedule.calendar(name).years:
                message, at = say("{name} is good for no year.", name=name), calendars[name].place()
                checker.problems.error(
                    Code.WRONG_TYPE, message, say("Check its first and last."), at
                )


def _check_deadline(checker: Checker, rule: DeadlineRule) -> None:
    rules = checker.rules
    check_move(checker, rule)
    checker.names(rule, "period", rules.periods, say("period"))
    checker.names(rule, "calendar", rules.calendars, say("calendar"))
    checker.names(rule, "after", {*rules.deadlines, *rules.event_kinds}, say("deadline or event"))
    checker.names(rule, "expected", rules.deadlines, say("deadline"))
    checker.only_with(
        rule, ["expected"], rule.after in rules.event_kinds, say("an event in 'after'")
    )
    checker.only_with(rule, ["joined_by"], not rule.after, say("a deadline that has no 'after'"))
    for joining in rule.joined_by.values():
        checker.exists(joining.name, rules.periods, say("period"), joining.place())
        checker.names(joining, "judged_by", rules.deadlines, say("deadline"))
    for exemption in rule.unless.values():
        _check_test(checker, exemption)
        check_move(checker, exemption.then)
    for test in rule.postpone.while_.values() if rule.postpone else ():
        _check_test(checker, test)


def _check_anchors(checker: Checker, rule: DeadlineRule) -> None:
    own = checker.rulebook.schedule.kinds_with(rule.name)[0]
    for label, node in rule.node.entries["dates"].entries.items() if rule.dates else ():
        day = first_day_of(label)
        if not day or checker.rulebook.schedule.period(own, day).label != label:
            message = say("{label} is not a period of the kind {kind}.", label=label, kind=own)
            remedy = say("Write a month like 2030-03, and a week by its first day.")
            checker.problems.error(Code.WRONG_TYPE, message, remedy, node.at)
    if rule.period and rule.after in checker.rules.deadlines:
        checker.deadline(rule, "after", [own], events=checker.rules.event_kinds)
    checker.deadline(rule, "expected", [rule.period] if rule.period else [])
    for joining in rule.joined_by.values():
        checker.deadline(joining, "judged_by", [own])
        if joining.name == own:
            cause = say(
                "{name} already belongs to periods of the kind {own}.", name=rule.name, own=own
            )
            checker.problems.error(Code.CIRCULAR, cause, say("Name another kind."), joining.place())


def _check_test(checker: Checker, test: DateTest) -> None:
    checker.names(test, "calendar", checker.rules.calendars, say("calendar"))
    checker.one_of(test, ["falls_on", "falls_before", "falls_after", "holiday_on", "month_ends_on"])
    for move in filter(None, [*test.falls_on, test.falls_before, test.falls_after]):
        check_move(checker, move)


def check_move(checker: Checker, move: Move) -> None:
    checker.one_of(move, MOVES, required=not (isinstance(move, DeadlineRule) and move.dates))
    for formula in move.formulas.values():
        checker.number(formula, Scope({**DATES, checker.rules.trades.date: DATE}))
    checker.only_with(
        move, ["month"], bool(move.day or move.working_day), say("day or working_day")
    )
    checker.only_with(move, ["week"], bool(move.weekday), "weekday")
