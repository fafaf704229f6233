"""Which documents must not be issued, because a template would not accept them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.numbering import NumberRegister, numbered
from settle.billing.layouts.filling import Objection
from settle.billing.layouts.typesetting import Typesetter
from settle.billing.lines.build import Lines
from settle.core.errors import Code, Problem
from settle.core.messages import Listed, joined, say, say_counted

_NAMED = 20


@dataclass(frozen=True, slots=True)
class Vetting:
    """The ids of the documents that are held back, and why."""

    held: frozenset[str] = frozenset()
    warnings: tuple[Problem, ...] = ()


def vet(
    context: Context,
    lines: Lines,
    documents: Sequence[TracedDocument],
    earlier: Sequence[TracedDocument] = (),
) -> Vetting:
    """Try each document as it would be issued, before it takes a number."""
    if not any(t.can_refuse for era in context.rulebook.eras for t in era.templates.values()):
        return Vetting()
    trials = [numbered(context.rulebook, NumberRegister(), each) for each in documents]
    typesetter = Typesetter(context, lines, trials, earlier)
    causes: dict[tuple[str, str], list[TracedDocument]] = defaultdict(list)
    for document in trials:
        strict = [template for template in typesetter.layouts(document) if template.can_refuse]
        for template, filled in typesetter.set(document, strict, is_draft=False):
            for objection in filled.objections:
                causes[in_words(objection, document, template.source)].append(document)
    held = {document.id for refused in causes.values() for document in refused}
    for document in documents:
        if document.corrects in held and document.id not in held:
            causes[say("the document that it corrects is not issued"), ""].append(document)
            held.add(document.id)
    return Vetting(frozenset(held), tuple(_warning(*cause, own) for cause, own in causes.items()))


def in_words(objection: Objection, document: TracedDocument, source: str) -> tuple[str, str]:
    """Its cause and its remedy."""
    cause = say(
        "{cause} (asked by {layout})", cause=objection.cause, layout=PurePosixPath(source).name
    )
    if not objection.role:
        return cause, objection.remedy
    if (objection.role == "issuer") == (document.owed_by == "operator"):
        return cause, say("Give it in the participants file.")
    remedy = say("Give it under 'operator' in a revision of the rulebook.")
    return say("the operator's {cause}", cause=cause), remedy


def _warning(cause: str, remedy: str, documents: list[TracedDocument]) -> Problem:
    names = sorted({document.heading.participant for document in documents})
    if len(names) > _NAMED + 1:
        names[_NAMED:] = [say("{count} others", count=len(names) - _NAMED)]
    count = len({document.id for document in documents})
    message = say_counted(
        "{count} document of {who} cannot be issued: {cause}.",
        "{count} documents of {who} cannot be issued: {cause}.",
        count=count,
        who=Listed(names),
        cause=cause,
    )
    after = say(
        "The money is settled all the same, and a later run with the ledger issues what is held."
    )
    return Problem(
        Code.NOT_ISSUED, message, joined(" ", filter(None, [remedy, after])), warning=True
    )
