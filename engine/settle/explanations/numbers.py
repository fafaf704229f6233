"""Thousands marks for the numbers in a step, which a run stores as the rulebook writes them."""

import re
from decimal import Decimal

from settle.core.messages import Amount, Listed, Message

# Not a part of a date, a code or a path, and with no leading zero.
_NUMBER = re.compile(r"(?<![\w.,/:§])(?<!\w-)([1-9]\d{3,37})(\.\d+)?(?![\w/-]|[.,:]\d)( ×)?")
# In the steps of other rules, a whole number is more likely a code than a quantity.
_CALCULATING = ("charges.", "parameters.", "rounding.")
_YEARS = range(1900, 2201)


def with_marks(text: str, rule: str = "") -> str:
    """A message knows its numbers. In plain text, as older runs store it, they have to be found."""
    if isinstance(text, Message):
        arguments = {name: _marked(value) for name, value in text.arguments.items()}
        return Message(text.key, arguments, text.plural)

    def marked(match: re.Match[str]) -> str:
        whole, decimals, times = match.groups("")
        is_quantity = rule.startswith(_CALCULATING) and int(whole) not in _YEARS
        if text.endswith(("amount is ", "amount is -"), 0, match.start()):
            return f"{int(whole):,}{decimals.ljust(3, '0') if decimals else '.00'}{times}"
        return f"{int(whole):,}{decimals}{times}" if decimals or times or is_quantity else match[0]

    return _NUMBER.sub(marked, text)


def _marked(argument: object) -> object:
    if isinstance(argument, Message):
        return with_marks(argument)
    if isinstance(argument, Listed):
        return Listed(map(_marked, argument))
    return Amount(argument) if type(argument) is Decimal else argument
