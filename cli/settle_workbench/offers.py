"""The names that a field offers as one types, each with its meaning."""

from collections.abc import Iterator
from typing import Any

from settle_workbench.speech import called, keys, words
from settle_workbench.yaml_edits import KeyPath, value_at

Values = dict[str, Any]
Offers = dict[str, str]

_IN_FORMULAS = ("parameters", "formulas", "totals", "tables")
# Where a name could be of several sections, the first of these is taken for its own.
_NAMED = (
    *("deadlines", "documents", "charges", "vat_codes", "netting", "methods", "periods"),
    *("calendars", "templates", "defaults", "tables"),
)
# What a key names, where a rulebook that does not use it yet cannot show that.
_NAMING = {
    "instead_of": "charges",
    "of": "charges",
    "calendar": "calendars",
    "based_on": "calendars",
    "period": "periods",
    "netting": "netting",
    "net_with": "netting",
    "corrections": "netting",
}


def for_formulas(values: Values) -> Offers:
    columns = dict(_columns(values))
    offers = {name: words().label(f"columns.{name}") for name in columns}
    for section in _IN_FORMULAS:
        offers |= _rules(values, section)
    for name, column in columns.items():
        offers |= dict.fromkeys(_texts(value_at(column, ("values",))), offers[name])
    return offers | {word: text for word, text in keys().words.items() if word not in offers}


def for_cells(values: Values, source: str) -> Offers:
    """What the column or the table called `source` can be."""
    column = dict(_columns(values)).get(source)
    known = [*_texts(value_at(column, ("values",))), *_results(values, source)]
    return dict.fromkeys(known, "")


def for_results(values: Values, table: str) -> Offers:
    return _like(values, _results(values, table)) or for_formulas(values) | _rules(
        values, "vat_codes"
    )


def for_names(values: Values, path: KeyPath) -> Offers:
    """The model does not say what a key names, so that is learnt from where else it is used."""
    key = str(path[-1])
    if key == "like":
        return {n: text for n, text in _rules(values, str(path[0])).items() if n != path[1]}
    used = list(dict.fromkeys(_uses(value_at(values, path[:1]), key)))
    if key in _NAMING:
        return dict.fromkeys(used, "") | _rules(values, _NAMING[key])
    if offers := _like(values, used):
        return offers
    columns = {name: words().label(f"columns.{name}") for name, _ in _columns(values)}
    return columns | _rules(values, "deadlines")


def _like(values: Values, used: list[str]) -> Offers:
    """The rules of the sections that some names are from, and the tables that give such rules."""
    offers: Offers = {}
    names = [name for each in used for name in _results(values, each) or [each]]
    sections = sorted(_NAMED, key=lambda each: -len(_rules(values, each).keys() & names))
    for section in sections:
        rules = _rules(values, section)
        if rules.keys() & names - offers.keys():
            offers |= rules
    tables = _rules(values, "tables")
    giving = {n: text for n, text in tables.items() if offers.keys() & _results(values, n)}
    return giving | offers | {each: "" for each in used if offers and each not in giving | offers}


def _rules(values: Values, section: str) -> Offers:
    rules = values.get(section)
    return {
        name: _wording_of(values, rule) or called(f"{section}.{name}")
        for name, rule in (rules.items() if isinstance(rules, dict) else ())
    }


def _wording_of(values: Values, rule: Any) -> str:
    """A VAT code is known by its text, in which a hole stands for its rate."""
    text, rate = ("".join(_texts(value_at(rule, (key,)))) for key in ("text", "rate"))
    if "{" not in text:
        return text
    is_named = rate in _rules(values, "parameters")
    return f"{text.partition('{')[0]}({called(f'parameters.{rate}') if is_named else rate})"


def _columns(values: Values) -> Iterator[tuple[str, Any]]:
    files = [value_at(values, ("inputs", name)) for name in ("trades", "participants")]
    lookups = values.get("lookups")
    for file in [*files, *(lookups.values() if isinstance(lookups, dict) else ())]:
        columns = value_at(file, ("columns",))
        yield from columns.items() if isinstance(columns, dict) else ()


def _results(values: Values, table: str) -> list[str]:
    rows = value_at(values, ("tables", table, "rows"))
    cells = [value_at(row, ("cells",)) for row in rows.values()] if isinstance(rows, dict) else []
    return [text for each in cells for text in _texts(each)[-1:]]


def _uses(value: Any, key: str) -> Iterator[str]:
    for name, inner in value.items() if isinstance(value, dict) else ():
        yield from _texts(inner) if name == key else ()
        yield from _uses(inner, key)


def _texts(value: Any) -> list[str]:
    listed = value if isinstance(value, list) else [value]
    return [each for each in listed if each and isinstance(each, str)]
