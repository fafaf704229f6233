"""The files of a run."""

import shutil
from collections.abc import Sequence

from settle import results
from settle.clearing.orders.filing import OrderFile
from settle.core.messages import say
from settle.outputs.folder import LINES, REASONS, UNLISTED, Staging
from settle.outputs.kept_inputs import keep_inputs
from settle.outputs.manifest import keep_sources
from settle.outputs.statement_facts import write_statement_facts
from settle.outputs.tabular import rows_to_csv, to_csv
from settle.outputs.trace import trace
from settle.runs.pipeline import Outcome

_ALWAYS = ("documents", "positions", "payments", "deadlines")


def write_run(
    staging: Staging, outcome: Outcome, run: results.Run, bank_files: Sequence[OrderFile]
) -> None:
    """Write all but the XML documents and the manifest."""
    context, space = outcome.context, outcome.context.space
    space.announce(say("Writing the results"))
    keep_inputs(staging, context)
    if outcome.lines.claims.unlisted:
        staging.take_later(UNLISTED, space.parquet_meanwhile(outcome.lines.claims.unlisted_sql))
    for name, record in results.TABLES.items():
        if getattr(run, name) or name in _ALWAYS or (name == "to_send" and run.is_official):
            staging.write(f"{name}.csv", to_csv(record, getattr(run, name)))
    shutil.move(outcome.lines.file, staging.path(LINES))
    if any(document.file for document in run.documents):
        for template in (t for era in context.rulebook.eras for t in era.templates.values()):
            for name, content in template.beside.items():
                staging.write(f"{template.folder}/{name}", content)
    staging.write(REASONS, trace(outcome, run))
    keep_sources(staging, context.rulebook)
    write_statement_facts(staging, outcome)
    for file in bank_files:
        staging.write(f"sepa/{file.name}", file.content)
    if left_out := outcome.filing.left_out:
        columns = ("date", "participant", "amount", "method", "reference", "cause")
        rows = ([getattr(order, name) for name in columns] for order in left_out)
        staging.write("sepa/not_included.csv", rows_to_csv(columns, rows))
