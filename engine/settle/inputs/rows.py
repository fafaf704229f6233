"""Which rows of a file count: not blanks, totals, units or titles, nor those a layout drops."""

from collections.abc import Callable

from settle.core.errors import Code, Problem, shorten
from settle.core.messages import say, say_counted
from settle.core.sql import literal
from settle.core.workspace import Workspace
from settle.inputs.faults import Faults
from settle.inputs.headers import fold
from settle.inputs.raw import NATIVE, SPACE, RawTable, wanted
from settle.inputs.words import Words

# A spreadsheet's subtotals put the word after the group's name, as in "ALBA Total".
TOTAL = r"(?i)(^|\s)((sub-?)?(tot|sum|somm)|(average|mean|media)\b)"


def no_record(kind: str, text: str) -> tuple[str, str]:
    """The cause and the remedy for a row of totals, units or titles."""
    causes = {
        "totals": say("This looks like a row of totals: {value}.", value=shorten(text)),
        "units": say("This looks like a row of units: {value}.", value=shorten(text)),
        "titles": say("This looks like a row of titles: {value}.", value=shorten(text)),
    }
    return causes[kind], say("Delete it: the table must have only its header and its records.")


class Rows:
    """The rows of a file that count.

    `sql` selects the rows that count, with `_file` and `_row`, from `tables`.
    """

    def __init__(
        self, space: Workspace, raw: RawTable, index: int, words: Words, faults: Faults
    ) -> None:
        self.sql = raw.rows(index)
        self.tables = [raw.table]
        self.warnings: list[Problem] = []
        self._space = space
        self._raw = raw
        self._faults = faults
        self._drop_blank()
        self._keep(lambda text: fold(text) if (answer := words.yes_no(text)) is None else answer)
        self._refuse_what_is_no_record()

    def _narrow(self, condition: str) -> None:
        self.sql = f"(SELECT * FROM {self.sql} WHERE {condition})"

    def _drop_blank(self) -> None:
        sources = [f"c{index}" for index in wanted(self._raw.header)]
        # The first test is the quick one, and rules out nearly every row.
        blank = (
            f"coalesce({sources[0]}, '') NOT BETWEEN '!' AND '~' "
            f"AND regexp_full_match(concat({', '.join(sources)}), '({SPACE}|\\x1a)*')"
        )
        if self._faults.any(f"{self.sql} WHERE {blank}"):
            self._narrow(f"NOT ({blank})")

    def _keep(self, gist: Callable[[str], str | bool]) -> None:
        header = self._raw.header
        if not (header.layout and header.keep):
            return
        passes, empty = {}, {}
        for index, name in header.keep.items():
            meanings = {gist(value) for value in header.layout.keep[name]}
            texts = [t for (t,) in self._space.rows(f"SELECT DISTINCT c{index} FROM {self.sql}")]
            kept = frozenset(text for text in texts if text and gist(text) in meanings)
            passes[name] = f"coalesce(list_contains({literal(kept)}, c{index}), false)"
            if not all(text and text.strip() for text in texts):
                empty[name] = f"regexp_full_match(coalesce(c{index}, ''), '{SPACE}*')"
        might_count = " AND ".join(f"({passes[n]} OR {empty.get(n, 'false')})" for n in passes)
        for name, is_empty in empty.items():
            count, first = self._space.rows(
                f"SELECT count(*), min(_row) FROM {self.sql} WHERE {is_empty} AND {might_count}"
            )[0]
            if count:
                message = say_counted(
                    "{name} is empty in {count} row, which settle leaves out.",
                    "{name} is empty in {count} rows, which settle leaves out.",
                    count=count,
                    name=name,
                )
                remedy = say(
                    "If they are trades, fill in {name}. This is the first of them.", name=name
                )
                at = self._raw.origin.place(first)
                self.warnings.append(Problem(Code.READ_AS, message, remedy, at, warning=True))
        # Many queries follow, and each would otherwise pick the rows again.
        picked, wanted_rows = self._space.name("kept"), " AND ".join(passes.values())
        self._space.execute(f"CREATE TABLE {picked} AS FROM {self.sql} WHERE {wanted_rows}")
        self.sql = picked
        self.tables.append(picked)

    def _refuse_what_is_no_record(self) -> None:
        """Such a row would be refused anyway, but with a message for each of its cells."""
        header = self._raw.header
        columns = {f"c{index}": header.columns[name] for name, index in header.positions.items()}
        numbers = [source for source, column in columns.items() if column.type == "number"]
        labels = [s for s, column in columns.items() if column.required and s not in numbers]
        others = [source for source in columns if source not in numbers]
        if not (numbers and labels):
            return

        def filled(sources: list[str]) -> str:
            return " + ".join(f"(coalesce({source}, '') <> '')::INT" for source in sources)

        def has_figure(sources: list[str]) -> str:
            tests = (f"regexp_matches({s}, '(^|[^a-zA-Z0-9^])[0-9]')" for s in sources)
            return f"coalesce({' OR '.join(tests)}, false)"

        says_total = " OR ".join(f"regexp_matches({s}, {literal(TOTAL)})" for s in columns)
        # A row with its one required text filled in is a record, whatever that text says.
        most = 1 if len(labels) > 1 or columns[labels[0]].type == "date" else 0
        totals = (
            f"CASE WHEN {filled(labels)} <= {most} THEN {has_figure(numbers)} "
            f"AND ({filled(others)} = 0 OR coalesce({says_total}, false)) ELSE false END"
        )
        units = (
            f"CASE WHEN _row = 0 THEN {filled(numbers)} > 0 AND NOT {has_figure(list(columns))} "
            f"AND ({filled(labels)} < {len(labels)} OR {filled(numbers)} > 1) ELSE false END"
        )
        tests = {"totals": totals, "units": units}
        if any(columns[source].type == "date" for source in labels):
            # The header again, where two exports were pasted together.
            tests["titles"] = (
                f"CASE WHEN _row > 0 AND {numbers[0]} >= 'A' THEN NOT {has_figure(list(columns))} "
                "ELSE false END"
            )
        is_any = " OR ".join(tests.values())
        if not self._faults.any(f"{self.sql} WHERE {is_any}"):
            return
        shown = f"replace(concat_ws(', ', {', '.join(columns)}), {literal(NATIVE)}, '')"
        for kind, test in tests.items():
            self._faults.find(
                Code.BAD_ROW,
                f"{self.sql} WHERE {test}",
                lambda text, kind=kind: no_record(kind, text),
                shown,
            )
        self._narrow(f"NOT ({is_any})")
