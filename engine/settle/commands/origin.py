"""`origin`: the exact rules, participants and trades from which a ledger issued a document."""

from datetime import date
from pathlib import Path

from settle.billing.documents.document import TracedDocument
from settle.core.arguments import as_path
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.sql import literal
from settle.core.workspace import workspace
from settle.ledger.codec import document_from_json
from settle.ledger.money_codec import from_json
from settle.ledger.records import DocumentOrigin
from settle.ledger.sources import RunSources, kept_content
from settle.ledger.store import Ledger, reading_ledger
from settle.ledger.trade_changes import parquet_source, trades_known_to
from settle.outputs.folder import Staging, staged


def origin(ledger: PathLike, *, document: str, out: PathLike | None = None) -> DocumentOrigin:
    """`document` is a number or an id. With `out`, those files are written to a new folder."""
    with reading_ledger(as_path(ledger, "ledger"), "") as opened:
        rows = opened.rows(
            "SELECT d.book, run, as_of, d.body, "
            "(SELECT body FROM run_sources s WHERE s.run = d.run) "
            "FROM documents d JOIN runs USING (run) WHERE :1 IN (id, d.body ->> '$.number')",
            document.strip() or None,
        )
        if not rows:
            message = say("The ledger has issued no document {name}.", name=document)
            raise opened.refusal(message, say("Give a number or an id from documents.csv."))
        book, run, as_of, body, kept = rows[0]
        if kept is None:
            message = say("{name} was issued by a release that kept no rulebook.", name=document)
            raise opened.refusal(message, say("Look in sources/ in the folder of that run."))
        traced, sources = document_from_json(body), from_json(RunSources, kept)
        found = DocumentOrigin(
            document=traced.id,
            number=traced.number,
            as_of=as_of and date.fromisoformat(as_of),
            rulebook=sources.rulebook,
            settings=sources.settings,
            files={file.name: file.digest for file in sources.files},
            participants=sources.participants.name,
        )
        if out is not None:
            with staged(as_path(out, "out")) as staging:
                _write(staging, opened.of_book(book), run, sources, traced)
                rules = {"id": found.rulebook, "files": found.files, "set": found.settings}
                staging.seal({"command": "origin", "document": traced.id, "rulebook": rules})
                staging.publish()
        return found


def _write(
    staging: Staging, ledger: Ledger, run: str, sources: RunSources, document: TracedDocument
) -> None:
    for file in (each for each in sources.files if ".." not in Path(each.name).parts):
        staging.write(f"sources/{file.name}", kept_content(ledger, file))
    for number, file in enumerate(sources.members, 1):
        suffix = {"text": ".csv", "parquet": ".parquet"}.get(file.form, Path(file.name).suffix)
        name = "participants" if number == 1 else f"participants-{number}"
        staging.write(name + suffix, kept_content(ledger, file))
    period = document.heading.period
    if days := trades_known_to(ledger, run, period.start, period.end):
        with workspace() as space:
            path = space.file(".parquet")
            query = f"FROM {parquet_source(space, days)} ORDER BY ALL"
            space.execute(f"COPY ({query}) TO {literal(str(path))} (FORMAT parquet)")
            staging.write("trades.parquet", path.read_bytes())
