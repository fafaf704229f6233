"""Text from a user reaches SQL only through `literal` and `identifier`."""

from datetime import date, datetime, time
from decimal import Decimal

from settle.core.money import plain


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: Decimal | int | str | date | time | frozenset[str] | None) -> str:
    match value:
        case None:
            return "NULL"
        case bool():
            return "true" if value else "false"
        case int():
            return str(value)
        case Decimal():
            text = plain(value)
            whole, _, fraction = text.lstrip("-").partition(".")
            return f"'{text}'::DECIMAL({len(whole) + len(fraction)},{len(fraction)})"
        case datetime():
            return f"TIMESTAMP '{value}'"
        case date():
            return f"DATE '{value}'"
        case time():
            return f"TIME '{value}'"
        case frozenset():
            return "[" + ", ".join(map(literal, sorted(value))) + "]::VARCHAR[]"
        case str():
            return "'" + value.replace("'", "''").replace("\0", "\ufffd") + "'"
