"""Columns of numbers. The decimal mark is decided for a whole column, never for one value."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from settle.core import limits
from settle.core.errors import Code, Problem, shorten
from settle.core.messages import say
from settle.core.money import plain
from settle.core.sql import literal
from settle.core.workspace import Workspace
from settle.inputs.faults import Faults
from settle.inputs.plain import plain_number
from settle.inputs.raw import NATIVE, RawTable, UnalikeError
from settle.inputs.reading import Reading
from settle.rulebook.model.inputs import Column

_SPACE = r"\s\x{a0}\x{202f}\x{2009}"
_SCIENTIFIC = r"[+-]?\d([.,]\d{1,15})?[eE]([+-]?0*\d|\+?0*1\d)"
_MARKS = {"point": (".", ","), "comma": (",", ".")}
_MARK_NAMES = {"point": say("a decimal point"), "comma": say("a decimal comma")}


def _pattern(style: str) -> str:
    mark, thousands = _MARKS[style]
    whole = rf"(\d+|[1-9]\d{{0,2}}([{thousands}'’{_SPACE}]\d{{3}})+)"
    return literal(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)")


@dataclass(frozen=True, slots=True)
class _Survey:
    """How many values can be read only one way, and one that can be read both ways."""

    point: int
    comma: int
    doubtful: str | None

    @property
    def style(self) -> str | None:
        return (
            None
            if not (self.point or self.comma)
            else "comma"
            if self.comma > self.point
            else "point"
        )


class Numbers:
    """The number columns of one file."""

    def __init__(
        self, space: Workspace, rows: str, raw: RawTable, reading: Reading, currency: str
    ) -> None:
        self.warnings: list[Problem] = []
        self._space = space
        self._rows = rows
        self._raw = raw
        self._reading = reading
        self._currency = currency

    def typed(self, columns: list[Column], faults: Faults) -> dict[str, str]:
        """For each column, SQL for its numbers as text with a point, or NULL where faulty."""
        if all(map(self._is_plain, columns)):
            typed = {column.name: self._source(column) for column in columns}
        else:
            if self._raw.is_joint:
                self._require_own_proof(columns)
            surveys = {column.name: self._surveys(column, "0")[0] for column in columns}
            styles = {survey.style for survey in surveys.values() if survey.style}
            typed = {
                column.name: self._read(column, style, faults) if style else "NULL"
                for column in columns
                for style in [self._style(column, surveys[column.name], styles, faults)]
            }
        for column in columns:
            if column.minimum is not None:
                self._check_minimum(column, column.minimum, typed[column.name], faults)
        return typed

    def _source(self, column: Column) -> str:
        return f"c{self._raw.header.positions[column.name]}"

    def _is_plain(self, column: Column) -> bool:
        """Whether the column is written as settle writes it, which needs only one pass."""
        if self._reading.decimal == "comma" or not (
            self._raw.point_by_default or self._reading.decimal
        ):
            return False
        pattern = literal(plain_number(column))
        fits = (
            f"coalesce(regexp_full_match({self._source(column)}, {pattern}), {not column.required})"
        )
        return not self._space.value(f"SELECT count(*) FROM {self._rows} WHERE NOT {fits}")

    def _bare(self, column: Column) -> str:
        """The value without spaces round it, a currency sign or an accountant's minus."""
        dressing = rf"([{_SPACE}]|€|{self._currency})*"
        text = f"replace({self._source(column)}, '−', '-')"
        undressed = (rf"^(-?){dressing}(.*?){dressing}$", r"\1\3")
        for pattern, replacement in (undressed, (r"^\((.+)\)$|^(.+)-$", r"-\1\2"), undressed):
            text = f"regexp_replace({text}, {literal(pattern)}, {literal(replacement)})"
        return text

    def _surveys(self, column: Column, by: str) -> dict[int, _Survey]:
        point, comma = (f"regexp_full_match(text, {_pattern(style)})" for style in _MARKS)
        texts = f"SELECT {by} AS part, _row, {self._bare(column)} AS text FROM {self._rows}"
        surveys = defaultdict[int, _Survey](lambda: _Survey(0, 0, None))
        for part, *found in self._space.rows(
            "SELECT part, count(*) FILTER (point AND NOT comma), "
            "count(*) FILTER (comma AND NOT point), "
            "arg_min(text, _row) FILTER (point AND comma AND regexp_matches(text, '[.,]')) "
            f"FROM (SELECT *, {point} AS point, {comma} AS comma FROM ({texts})) GROUP BY 1"
        ):
            surveys[part] = _Survey(*found)
        return surveys

    def _require_own_proof(self, columns: list[Column]) -> None:
        """No file's decimal mark may be taken from another file."""
        surveys = [each for column in columns for each in self._surveys(column, "_file").items()]
        proven = {file: survey.style for file, survey in surveys if survey.style}
        styles = {survey.style for _, survey in surveys if survey.style}
        if styles and self._reading.decimal:
            styles.add(self._reading.decimal)
        if len(styles) > 1:
            raise UnalikeError
        if not styles or self._reading.decimal:
            return
        thousands = _MARKS[styles.pop()][1]
        for file, survey in surveys:
            doubtful = None if survey.style else survey.doubtful
            if doubtful and (file not in proven or thousands in doubtful):
                raise UnalikeError

    def _style(
        self, column: Column, survey: _Survey, in_file: set[str], faults: Faults
    ) -> str | None:
        if style := survey.style or self._reading.decimal:
            return style
        if survey.doubtful is None:
            return "point"
        if len(in_file) == 1:
            (style,) = in_file
            if _MARKS[style][1] in survey.doubtful:
                reading = survey.doubtful.replace(_MARKS[style][1], "")
                message = say(
                    "{column} '{value}' is read as {reading}, because the file's other "
                    "numbers have {mark}.",
                    column=column.name,
                    value=survey.doubtful,
                    reading=reading,
                    mark=_MARK_NAMES[style],
                )
                at = self._raw.origin.place(
                    self._space.value(f"SELECT _row {self._first(column, survey)}")
                )
                remedy = say("If that is wrong, give --decimal.")
                self.warnings.append(Problem(Code.READ_AS, message, remedy, at, warning=True))
            return style
        has_comma = f"SELECT count(*) FROM {self._rows} WHERE contains({self._source(column)}, ',')"
        if self._raw.point_by_default and not self._space.value(has_comma):
            return "point"
        message = say(
            "{column} '{value}' could have a decimal mark or a thousands mark, and no other "
            "number in the file decides it.",
            column=column.name,
            value=survey.doubtful,
        )
        remedy = say("Give --decimal comma or --decimal point.")
        faults.find(
            Code.AMBIGUOUS, f"(SELECT * {self._first(column, survey)})", lambda: (message, remedy)
        )
        return None

    def _first(self, column: Column, survey: _Survey) -> str:
        same = f"{self._bare(column)} = {literal(survey.doubtful)}"
        return f"FROM {self._rows} WHERE {same} ORDER BY _row LIMIT 1"

    def _read(self, column: Column, style: str, faults: Faults) -> str:
        source, bare, mark = self._source(column), self._bare(column), _MARKS[style][0]
        digits = f"replace(regexp_replace({bare}, '[^-0-9{mark}]', '', 'g'), ',', '.')"
        text = (
            f"CASE WHEN starts_with({source}, {literal(NATIVE)}) THEN {source}[2:] "
            f"WHEN regexp_full_match({bare}, {_pattern(style)}) THEN {digits} "
            f"WHEN regexp_full_match({bare}, {literal(_SCIENTIFIC)}) "
            f"THEN coalesce(TRY_CAST(replace({bare}, ',', '.') AS DECIMAL(38,24))::VARCHAR, '?') "
            f"WHEN {bare} <> '' THEN '?' END"
        )
        fraction = rf"(\.\d{{0,{column.decimals}}}0*)?"
        pattern = literal(rf"-?0*\d{{0,{limits.WHOLE_DIGITS}}}{fraction}")
        read = f"(SELECT _file, _row, {source} AS written, {text} AS text FROM {self._rows})"
        faults.find(
            Code.BAD_VALUE,
            f"{read} WHERE NOT coalesce(regexp_full_match(text, {pattern}), {not column.required})",
            lambda written, number: _complaint(column, style, written, number),
            "written",
            "text",
        )
        return text

    def _check_minimum(self, column: Column, least: Decimal, text: str, faults: Faults) -> None:
        faults.find(
            Code.BAD_VALUE,
            f"{self._rows} WHERE TRY_CAST({text} AS DECIMAL(30,12)) < {literal(least)}",
            lambda number: (
                say(
                    "{column} {number} is below {least}.",
                    column=column.name,
                    number=number,
                    least=plain(least),
                ),
                say("Correct it."),
            ),
            text,
        )


def _complaint(column: Column, style: str, written: str, number: str | None) -> tuple[str, str]:
    if number is None:
        return say("{column} is empty.", column=column.name), say("Fill it in, or delete the row.")
    subject = f"{column.name} '{shorten(written.removeprefix(NATIVE))}'"
    whole, _, fraction = number.lstrip("-").partition(".")
    if not (whole + fraction).isdigit():
        example = f"1250{_MARKS[style][0]}5"
        return say(
            "{subject} is not a number with {mark}.", subject=subject, mark=_MARK_NAMES[style]
        ), say("Write it like {example}.", example=example)
    if len(whole.lstrip("0")) > limits.WHOLE_DIGITS:
        return say(
            "{subject} has more than {limit} whole digits.",
            subject=subject,
            limit=limits.WHOLE_DIGITS,
        ), say("Check its unit.")
    remedy = say("Round it yourself: settle rounds nothing that the rulebook does not name.")
    return say(
        "{subject} has more than {count} decimals.", subject=subject, count=column.decimals
    ), remedy
