"""Faults that random revisions have found, each cut down to the edit that shows it."""

import settle
from support import only


def errors(revision):
    return [each for each in settle.check(revision) if not each.warning]


def test_any_input_s_date_must_be_one_of_its_columns(desk):
    revision = desk.revision("inputs: {participants: {date: flow_date}}")
    assert "flow_date" in only(errors(revision)).message
