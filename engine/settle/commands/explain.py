"""`explain`: the chain from inputs to a figure."""

from dataclasses import replace

from settle.core.arguments import as_path
from settle.core.errors import Code, refusal
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.money import exact
from settle.explanations.explainer import Explainer, Explanation
from settle.outputs.stored import StoredRun


@exact
def explain(
    folder: PathLike,
    *,
    trade: str | None = None,
    document: str | None = None,
    participant: str | None = None,
    deadline: str | None = None,
    period: str | None = None,
) -> tuple[Explanation, ...]:
    """Explain one of: a trade, a document (by id or number), a participant's net, a deadline."""
    if sum(each is not None for each in (trade, document, participant, deadline)) != 1:
        message = say("Say which one thing to explain.")
        raise refusal(
            Code.USAGE, message, say("Give --trade, --document, --participant or --deadline.")
        )
    stored = StoredRun(as_path(folder, "folder"))
    run = Explainer(stored)
    if trade is not None:
        found = run.trade(trade)
    elif document is not None:
        found = run.document(document)
    elif participant is not None:
        found = run.participant(participant, period)
    else:
        found = run.deadline(str(deadline), period)
    if explanations := tuple(found):
        particulars = stored.particulars
        caveats, settings = tuple(stored.caveats), dict(particulars.settings)
        return tuple(
            replace(each, caveats=caveats, settings=settings, labels=particulars.labels)
            for each in explanations
        )
    raise refusal(
        Code.UNKNOWN_NAME,
        say("It has no period {period} in this run.", period=period),
        say("Leave out --period."),
    )
