"""The issuer and the recipient of a document, as a template sees them."""

import re
from collections.abc import Collection, Mapping

from settle.billing.layouts.contents import Row, prefixed
from settle.expressions.values import Value, parse_value
from settle.rulebook.model import Rules


def details_from(rules: Rules, texts: Mapping[str, str]) -> Row:
    """Details that are written as text, such as the operator's, as a row of the participants."""
    return {
        name: parse_value(texts[name], column.kind.base) if name in texts else None
        for name, column in rules.participants.columns.items()
    }


def party(rules: Rules, role: str, details: Mapping[str, Value], used: Collection[str]) -> Row:
    """The details under a role. What takes a library to derive is added only if it is used."""
    columns, row = rules.participants, dict(details)
    countries = columns.of_type("country")
    for name in countries:
        if f"{role}.{name}.alpha3" in used:
            import pycountry

            country = pycountry.countries.get(alpha_2=str(row[name]))
            row[f"{name}.alpha3"] = country.alpha_3 if country else row[name]
    homes = [
        str(each[name]) for each in (row, rules.operator) for name in countries if each.get(name)
    ]
    for name in columns.of_type("vat_number"):
        if any(f"{role}.{name}.{part}" in used for part in ("country", "national")):
            parts = _taken_apart(str(row[name]), homes) if row[name] else (None, None)
            row[f"{name}.country"], row[f"{name}.national"] = parts
    return prefixed(f"{role}.", row)


def _taken_apart(number: str, homes: list[str]) -> tuple[str | None, str]:
    """A VAT number's country, and the number as that country writes it.

    With no prefix it is of the first of `homes` in which it is valid, or else of the first.
    """
    from stdnum.util import get_cc_module

    cleaned = re.sub(r"[\s./-]", "", number).upper()
    prefix = cleaned[:2] if re.match("[A-Z]{2}", cleaned) else ""
    for country in filter(None, [prefix, *homes]):
        scheme = get_cc_module(country, "vat")
        if scheme and scheme.is_valid(number):
            return country, scheme.compact(number)
    if prefix in homes:
        return prefix, cleaned[2:]
    return next(iter(homes), None), cleaned
