"""Filling XML templates. Trade lines are rendered by DuckDB and streamed straight to the files."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from operator import itemgetter
from pathlib import Path
from typing import Any

from settle.core.sql import identifier, literal
from settle.expressions.text import Placeholder
from settle.expressions.typecheck import kind_of
from settle.expressions.values import Base, Value
from settle.outputs.xml_values import DocumentValues
from settle.rulebook.checks.templates import template_names
from settle.rulebook.facts import Facts
from settle.rulebook.templates import Block, Template
from settle.settlement.context import Context
from settle.settlement.documents.document import TracedDocument
from settle.settlement.lines.build import Lines

_BATCH = 4096
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}
_ESCAPING = str.maketrans(_ESCAPES)

Fetch = Callable[[int], list[tuple[Any, ...]]]


def write_documents(
    context: Context, lines: Lines, documents: Iterable[TracedDocument], folder: Path
) -> set[str]:
    """Write a file under `folder` for each document that has a template. Returns their ids."""
    rules, book = context.book.rules, context.book
    by_template: dict[str, list[TracedDocument]] = defaultdict(list)
    for document in documents:
        if name := rules.documents[document.heading.charge].template:
            by_template[name].append(document)
    for name, own in by_template.items():
        (folder / "xml").mkdir(parents=True, exist_ok=True)
        _Writer(context, book.templates[name], folder).write(lines, own)
    return {document.id for own in by_template.values() for document in own}


def write_files(
    context: Context,
    lines: Lines,
    documents: list[TracedDocument],
    folder: Path,
    *,
    earlier: Iterable[TracedDocument] = (),
    dry_run: bool = False,
) -> dict[str, dict[str, Path]]:
    """Write each document in its layouts. Gives, by document, each file's path in `folder`."""
    written = write_documents(context, lines, documents, folder)
    return {v.id: {v.file: folder / v.file} for v in documents if v.id in written}


class _Writer:
    def __init__(self, context: Context, template: Template, folder: Path) -> None:
        self._context = context
        self._rules = context.book.rules
        self._template = template
        self._folder = folder
        self._line = next((block for block in template.blocks if block.each == "line"), None)
        self._values = DocumentValues(context)

    def write(self, lines: Lines, documents: list[TracedDocument]) -> None:
        # A notification and its invoice list the same rows, which are rendered once for both.
        sharing: dict[tuple[int, int], list[TracedDocument]] = defaultdict(list)
        for document in documents:
            if document.rows and self._line:
                sharing[document.rows.start, len(document.rows)].append(document)
            else:
                self._write([document], iter(()))
        if not (sharing and self._line):
            return
        with self._context.space.stream(self._query(self._line, lines, documents)) as fetch:
            position = 0
            for (start, count), group in sorted(sharing.items()):
                for _ in _batches(fetch, start - position):
                    pass
                self._write(group, _batches(fetch, count))
                position = start + count

    def _write(self, documents: list[TracedDocument], rows: Iterator[str]) -> None:
        blocks = self._template.blocks
        split = blocks.index(self._line) if self._line else len(blocks)
        scopes = [self._values.of(document) for document in documents]
        with ExitStack() as stack:
            files = [stack.enter_context((self._folder / v.file).open("wb")) for v in documents]
            for file, document, scope in zip(files, documents, scopes, strict=True):
                file.write(self._rendered(blocks[:split], document, scope))
            for batch in map(self._encoded, rows):
                for file in files:
                    file.write(batch)
            for file, document, scope in zip(files, documents, scopes, strict=True):
                file.write(self._rendered(blocks[split:], document, scope))

    def _encoded(self, text: str) -> bytes:
        return text.encode(self._template.encoding, "xmlcharrefreplace")

    def _rendered(
        self, blocks: Iterable[Block], document: TracedDocument, scope: Mapping[str, Value]
    ) -> bytes:
        pieces = []
        for block in blocks:
            for values in self._values.repeats(block.each, document):
                facts = Facts(self._context.book, scope, values)
                pieces += [
                    piece if isinstance(piece, str) else piece.text.fill(facts).translate(_ESCAPING)
                    for piece in block.pieces
                ]
        return self._encoded("".join(pieces))

    def _query(self, block: Block, lines: Lines, documents: list[TracedDocument]) -> str:
        book = self._context.book
        kinds = template_names(
            self._rules, self._rules.documents[documents[0].heading.charge], "line"
        )
        kinds |= {name: parameter.kind for name, parameter in book.parameters.items()}

        def column(name: str) -> str:
            is_column = name.startswith("line.")
            return (
                identifier(name.removeprefix("line.")) if is_column else literal(Facts(book)(name))
            )

        def placeholder(each: Placeholder) -> str:
            base = kind_of(each.formula, lambda name, _: kinds[name]).base
            sql = each.to_sql(column, base)
            for character, escape in _ESCAPES.items() if base is Base.TEXT else ():
                sql = f"replace({sql}, {literal(character)}, {literal(escape)})"
            return sql

        pieces = []
        for piece in block.pieces:
            if isinstance(piece, str):
                pieces.append(literal(piece))
            else:
                pieces += [
                    literal(each.translate(_ESCAPING))
                    if isinstance(each, str)
                    else placeholder(each)
                    for each in piece.text.pieces
                ]
        return f"SELECT concat({', '.join(pieces)}) FROM {lines.source}"


def _batches(fetch: Fetch, count: int) -> Iterator[str]:
    for done in range(0, count, _BATCH):
        yield "".join(map(itemgetter(0), fetch(min(_BATCH, count - done))))
