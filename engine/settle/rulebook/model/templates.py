"""XML layouts."""

from dataclasses import dataclass
from typing import Annotated

from settle.expressions.syntax import Formula
from settle.rulebook.model.rule import Between, File, Rule


@dataclass(frozen=True, kw_only=True)
class TemplateRule(Rule):
    """An XML layout."""

    SHORTHAND = "file"

    file: Annotated[File, "The template"]
    beside: Annotated[tuple[File, ...], "Stylesheets and schemas to put beside the XML"] = ()
    stylesheet: Annotated[File | None, "One to cite in place of the template's own"] = None
    alongside: Annotated[str, "Write it too for the documents that have this template"] = ""
    where: Annotated[Formula | None, "Which of its documents it is written for"] = None
    carries: Annotated[tuple[str, ...], "Details that go unseen with a notification"] = ()
    sent_to: Annotated[str, "Who checks its files, and takes none before its own date"] = ""
    resend_within: Annotated[int, Between(0, 365), "Days to send a rejected one again"] = 0
    folder: Annotated[str, "The folder of a run that its files go to"] = ""
