"""Times that can be read in two ways, and readings that are coarser than the rulebook's."""

from datetime import UTC, datetime

import pytest

from settle.inputs.dates import DateReader

BERLIN, NEW_YORK = DateReader(None, "Europe/Berlin"), DateReader(None, "America/New_York")
QUARTERS = """
    inputs:
      trades:
        key: [participant, flow_date]
        columns:
          flow_date: {timestamp: start}
          quarter: {type: interval, minutes: 15}
"""


@pytest.mark.parametrize("clock", ["08:00-09:00", "8:00 - 8:15", "23:00-00:00", "08:00-09"])
def test_a_range_is_never_read_as_an_offset(clock):
    assert BERLIN.stamps(f"2026-01-13 {clock}").dmy is None
    assert BERLIN.readings(f"2026-01-13 {clock}", with_time=True).dmy is None


@pytest.mark.parametrize(
    ("reader", "text", "utc"),
    [
        (BERLIN, "2026-01-13T08:00-09:00", "2026-01-13 17:00"),
        (BERLIN, "2026-01-13 08:00-05:00", "2026-01-13 13:00"),
        (NEW_YORK, "2026-01-13 04:00-05:00", "2026-01-13 09:00"),
        (BERLIN, "2025-10-26 02:15 CEST", "2025-10-26 00:15"),
        (BERLIN, "26.10.2025 02:15 (CET)", "2025-10-26 01:15"),
        (NEW_YORK, "2026-01-13 04:00 EST", "2026-01-13 09:00"),
    ],
)
def test_offsets_and_the_names_of_the_rulebooks_zone(reader, text, utc):
    assert reader.stamps(text).dmy == datetime.fromisoformat(utc).replace(tzinfo=UTC)


def test_the_name_of_another_zone_is_not_guessed():
    assert BERLIN.stamps("2026-01-13 08:00 IST").dmy is None


@pytest.mark.parametrize(("minutes", "is_warned"), [(60, True), (30, True), (15, False)])
def test_readings_that_skip_most_intervals_are_warned_of(desk, minutes, is_warned):
    times = (divmod(number * minutes, 60) for number in range(12))
    rows = (f"{h}.{m},A,MGP,BID,2016-05-10 {h:02}:{m:02},1,1" for h, m in times)
    run = desk.run("\n".join(rows), desk.revision(QUARTERS))
    said = f"seem to be for {minutes} minutes each"
    assert any(said in warning.message for warning in run.warnings) is is_warned
