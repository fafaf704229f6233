"""What a run hands out, as the sentence and the table that its page begins with."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from settle.reports.page import Cell, Grid, Section
from settle.reports.wording import Wording, capitalised
from settle.results import Dispatch, Run
from settle.runs.sending import BANK

# More documents of one kind and day than this are one row. to_send.csv names each.
_LISTED = 6


def sending_lead(run: Run, words: Wording) -> str:
    if not run.is_official:
        return ""
    now = [each for each in run.to_send if not run.as_of or each.send_from <= run.as_of]
    counts = Counter((_recipient(words, each), each.kind) for each in now)
    things = [
        words("send_item", what=words(f"kind_counts.{kind}", count=count), to=recipient)
        for (recipient, kind), count in counts.items()
    ]
    key = "send_now" if run.as_of else "send_on_days"
    sentences = [words(key, things=words.listed(things)) if now else words("send_nothing")]
    if run.handed_out:
        sentences.append(words("made_before"))
    if later := len(run.to_send) - len(now):
        sentences.append(words("send_later", count=later))
    return " ".join(sentences)


def sending_sections(run: Run, words: Wording) -> list[Section]:
    return [
        _section(run, words, "to_send", run.to_send),
        _section(run, words, "handed_out", run.handed_out),
    ]


def _section(run: Run, words: Wording, title: str, dispatches: Sequence[Dispatch]) -> Section:
    alike: dict[tuple[object, ...], list[Dispatch]] = defaultdict(list)
    for each in dispatches:
        alike[each.send_from, each.send_by, _recipient(words, each), each.kind].append(each)
    rows = []
    for own in alike.values():
        if len(own) > _LISTED and own[0].to != BANK:
            rows.append(_several(words, own, "to_send.csv" if title == "to_send" else ""))
        else:
            rows += (_single(run, words, each) for each in own)
    keys = "send_from send_by send_to send_what participant amount send_file"
    grid = Grid(words.headings(keys, currency=run.currency), rows).pruned()
    return Section(words(title), words(f"{title}_note"), grid, whole=True)


def _recipient(words: Wording, dispatch: Dispatch) -> str:
    if dispatch.to == dispatch.participant:
        return words("to_participants")
    return words("to_bank") if dispatch.to == BANK else words("to_other", name=dispatch.to)


def _single(run: Run, words: Wording, each: Dispatch) -> list[Cell]:
    name = run.particulars.names.get(each.participant, each.participant)
    to = words("the_bank") if each.to == BANK else each.to
    what = capitalised(words.term("dispatches", each.kind))
    if each.to == each.participant:
        to, name = name, ""
    return [each.send_from, each.send_by, to, what, name, each.amount, each.file or each.reference]


def _several(words: Wording, own: Sequence[Dispatch], listing: str) -> list[Cell]:
    first = own[0]
    to = words("each_participant") if first.to == first.participant else first.to
    what = words(f"kind_counts.{first.kind}", count=len(own))
    # Their folder holds drafts and earlier files too, so only the list can say which they are.
    return [first.send_from, first.send_by, to, what, "", None, listing]
