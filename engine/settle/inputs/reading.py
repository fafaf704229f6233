"""What a user can say about files that are truly ambiguous."""

import codecs
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.inputs.matches import Matches, as_matches


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """How to read input files where they do not show it themselves.

    `columns` says what headers mean: for each input a mapping from header to column, or a file.
    """

    decimal: Literal["point", "comma"] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Matches | Path | str | None = field(default=None, hash=False)

    @property
    def matches(self) -> Matches:
        return as_matches(self.columns or {})

    def __post_init__(self) -> None:
        # A run records what the file said, and not where it was.
        if self.columns is not None:
            object.__setattr__(self, "columns", as_matches(self.columns))
        for name, choices in {"decimal": ("point", "comma"), "dates": ("dmy", "mdy")}.items():
            if (given := getattr(self, name)) and given not in choices:
                remedy = say("Give '{one}' or '{other}'.", one=choices[0], other=choices[1])
                raise refusal(
                    Code.USAGE,
                    say("{name} cannot be {given}.", name=name, given=repr(given)),
                    remedy,
                )
        if not isinstance(self.sheet, str | None):
            message = say("sheet is {sheet}, which is not a sheet's name.", sheet=repr(self.sheet))
            raise refusal(Code.USAGE, message, say("Give the name on its tab, as text."))
        try:
            "".encode(self.encoding or "utf-8")
            codecs.getincrementaldecoder(self.encoding or "utf-8")
        except LookupError as error:
            message = say("There is no encoding called {encoding}.", encoding=self.encoding)
            raise refusal(Code.USAGE, message, say("Try utf-8, cp1252 or cp1250.")) from error
