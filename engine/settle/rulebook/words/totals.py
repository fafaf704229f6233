"""Named totals in plain sentences."""

from settle.core.messages import Listed, Message, say
from settle.expressions.prose import called, in_words, name_in_words
from settle.rulebook.model.totals import DOCUMENT, EVERYONE, TotalRule


def measure_in_words(rule: TotalRule) -> Message:
    """Such as 'the sum of quantity over the trades where side is buy'."""
    formula = in_words(rule.formula)
    figure = {
        "sum": say("the sum of {formula}", formula=formula),
        "count": say("the count of {formula}", formula=formula),
        "distinct": say("the number of different values of {formula}", formula=formula),
        "least": say("the least {formula}", formula=formula),
        "greatest": say("the greatest {formula}", formula=formula),
        "mean": say("the mean of {formula}", formula=formula),
    }[rule.measure]
    rows = say(
        "the lines of {charges}", charges=Listed(called("charges", name) for name in rule.of)
    )
    if rule.is_of_trades:
        rows = say("the trades")
    elif rule.of == (DOCUMENT,):
        rows = say("the document's lines")
    if rule.where:
        rows = say("{rows} where {condition}", rows=rows, condition=in_words(rule.where))
    return say("{figure} over {rows}", figure=figure, rows=rows)


def total_in_words(rule: TotalRule) -> list[str]:
    days = {
        "period": say("It covers the period."),
        "year_so_far": say("It covers the calendar year, to the end of the period."),
        "earlier_in_year": say("It covers the calendar year, before the period."),
        "previous_period": say("It covers the period before."),
        "previous_year": say("It covers the calendar year before."),
    }
    lines: list[str] = [say("It is {measure}.", measure=measure_in_words(rule))]
    if rule.by == (EVERYONE,):
        lines.append(say("There is one for everyone together."))
    else:
        lines.append(
            say("There is one for each {columns}.", columns=Listed(map(name_in_words, rule.by)))
        )
    if not (rule.since or rule.until) or rule.over != "period":
        lines.append(days[rule.over])
    if rule.since:
        lines.append(say("Its first day is {formula}.", formula=in_words(rule.since)))
    if rule.until:
        lines.append(say("Its last day is {formula}.", formula=in_words(rule.until)))
    if rule.rounding:
        lines.append(say("It is {manner}.", manner=rule.rounding.manner))
    return lines
