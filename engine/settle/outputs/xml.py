"""Writing documents as XML. DuckDB renders the trade lines, which stream straight to the files."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from operator import itemgetter
from pathlib import Path
from typing import Any

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.layouts.filling import Filled, encoded, path_of
from settle.billing.layouts.typesetting import Typesetter
from settle.billing.lines.build import Lines
from settle.core.errors import Code, Location, refusal
from settle.core.messages import say
from settle.expressions.evaluate import ZERO_DIVISOR_REMEDY
from settle.outputs.xml_lines import FAULT, lines_query
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.templates import Template

# Few enough lines to stay in the processor's cache on their way to the file.
_BATCH = 256
_DRAFT = "DRAFT"

Fetch = Callable[[int], list[tuple[Any, ...]]]
# Files that await their trade lines, by the first of those rows and their count.
Awaiting = dict[tuple[int, int], list[tuple[Path, Filled]]]


def write_files(
    context: Context,
    lines: Lines,
    documents: Sequence[TracedDocument],
    folder: Path,
    *,
    earlier: Iterable[TracedDocument] = (),
    dry_run: bool = False,
) -> dict[str, dict[str, Path]]:
    """Write each document in its layouts. Gives, by document, each file's path in `folder`."""
    if dry_run:
        documents = [_as_draft(document) for document in documents]
    typesetter = Typesetter(context, lines, documents, earlier)
    written: dict[str, dict[str, Path]] = defaultdict(dict)
    owners: dict[str, str] = {}
    awaiting: dict[tuple[Rulebook, str], tuple[Template, Awaiting]] = {}
    folders: set[Path] = set()
    for document in documents:
        is_draft = context.inputs.files.is_sample or not document.issued
        for template, filled in typesetter.set(document, typesetter.layouts(document), is_draft):
            if filled.objections:
                _refuse_if_issued(document, template, filled)
                continue
            name = _name(document, template, filled, is_draft)
            _claim(owners, name, document, template)
            path = written[document.id][name] = folder / name
            if path.parent not in folders:
                path.parent.mkdir(parents=True, exist_ok=True)
                folders.add(path.parent)
            if document.rows and len(filled.stretches) > 1:
                key = typesetter.rulebook(document), template.source
                files = awaiting.setdefault(key, (template, defaultdict(list)))[1]
                files[document.rows.start, len(document.rows)].append((path, filled))
            else:
                path.write_bytes(b"".join(filled.stretches))
    for (rulebook, _), (template, files) in awaiting.items():
        with context.space.stream(lines_query(context.space, rulebook, template, lines)) as fetch:
            _stream(fetch, template, files)
    return dict(written)


def _as_draft(document: TracedDocument) -> TracedDocument:
    if document.serial:
        document = replace(document, number=f"{_DRAFT}-{document.number}", sequence=0, serial=0)
    return replace(document, issued=False)


def _name(document: TracedDocument, template: Template, filled: Filled, is_draft: bool) -> str:
    """A name from the template's pattern is that of a file to send, so no draft gets one."""
    if filled.name and is_draft:
        return f"{template.folder}/drafts/{_DRAFT}_{document.id}.xml"
    return path_of(document.id, template, filled)


def _claim(owners: dict[str, str], name: str, document: TracedDocument, template: Template) -> None:
    if name.casefold() in owners:
        message = say(
            "{other} and {document} would both be written to {name}.",
            other=owners[name.casefold()],
            document=document.id,
            name=name,
        )
        remedy = say(
            "Put the document's number in settle:file, and give each layout its own folder."
        )
        raise refusal(Code.NAME_CLASH, message, remedy, Location(template.source))
    owners[name.casefold()] = document.id


def _refuse_if_issued(document: TracedDocument, template: Template, filled: Filled) -> None:
    """Vetting holds back all that it can foresee, which is everything but the number."""
    if document.issued:
        objection = filled.objections[0]
        message = say(
            "{document} cannot be issued as {number}: {cause}.",
            document=document.id,
            number=document.number,
            cause=objection.cause,
        )
        remedy = objection.remedy or say("Mend the template. Nothing has been issued.")
        raise refusal(Code.NOT_ISSUED, message, remedy, Location(template.source))


def _stream(fetch: Fetch, template: Template, awaiting: Awaiting) -> None:
    """A notification and its invoice list the same rows, which are rendered once for both."""
    position = 0
    for (start, count), sharing in sorted(awaiting.items(), key=itemgetter(0)):
        for done in range(position, start, _BATCH):
            fetch(min(_BATCH, start - done))
        with ExitStack() as stack:
            files = [(stack.enter_context(p.open("wb")), f.stretches) for p, f in sharing]
            for file, (head, _) in files:
                file.write(head)
            for text in _batches(fetch, count):
                if FAULT in text:
                    _, formula, trade, *_ = text.split(FAULT)
                    message = say(
                        "'{formula}' divides by zero for the trade {trade}.",
                        formula=formula,
                        trade=trade,
                    )
                    at = Location(template.source)
                    raise refusal(Code.BAD_VALUE, message, ZERO_DIVISOR_REMEDY, at)
                batch = encoded(template, text)
                for file, _ in files:
                    file.write(batch)
            for file, (_, tail) in files:
                file.write(tail)
        position = start + count


def _batches(fetch: Fetch, count: int) -> Iterator[str]:
    for done in range(0, count, _BATCH):
        yield "".join(map(itemgetter(0), fetch(min(_BATCH, count - done))))
