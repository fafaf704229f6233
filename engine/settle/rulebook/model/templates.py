"""XML layouts."""

from dataclasses import dataclass
from typing import Annotated

from settle.rulebook.model.rule import File, Rule


@dataclass(frozen=True, kw_only=True)
class TemplateRule(Rule):
    """An XML layout."""

    SHORTHAND = "file"

    file: Annotated[File, "The template"]
    beside: Annotated[tuple[File, ...], "Stylesheets and schemas to put beside the XML"] = ()
