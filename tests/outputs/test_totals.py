import settle
from support import ROOT

SAMPLES = ROOT / "rulebooks/samples"


def first_row_of(name, folder):
    path = folder / name
    path.write_text("\n".join((SAMPLES / name).read_text("utf-8").splitlines()[:2]), "utf-8")
    return path


def test_a_run_that_only_gathers_notifications_has_no_table_of_totals(tmp_path):
    ledger = tmp_path / "ledger"
    week = settle.run(
        "gme-2026",
        trades=first_row_of("gme-2026-trades.csv", tmp_path),
        participants=first_row_of("gme-2026-participants.csv", tmp_path),
        inputs={"pun": SAMPLES / "gme-2026-pun.csv"},
        ledger=ledger,
        as_of="2026-09-16",
        out=tmp_path / "week",
    )
    month = settle.run("gme-2026", ledger=ledger, as_of="2026-09-30", out=tmp_path / "month")
    assert [each.kind for each in month.documents] == ["invoice"]
    assert b"Totals" in settle.render(week, "table")
    assert b"Totals" not in settle.render(month, "table")
