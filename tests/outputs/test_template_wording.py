"""What the shipped templates object to is said in Italian too."""

import re

from settle.billing.layouts.wording import as_message, worded
from settle.core.catalogues import catalogue_of
from settle.core.errors import Location, Problems
from settle.reports.wording import Wording
from settle.rulebook.template_parser import parse_template
from settle.rulebook.templates import Assertion, Slot
from support import ROOT

FOLDER = ROOT / "xml_templates"


def messages():
    for path in sorted(FOLDER.glob("*.xml")):
        for piece in parse_template(path.read_bytes(), Location(path.name), Problems()).body.walk():
            if isinstance(piece, Assertion):
                yield worded(piece.message, lambda _: "X")
                yield as_message(piece.remedy)
            elif isinstance(piece, Slot) and piece.demands:
                yield as_message(piece.demands.form)


def test_each_has_its_italian_and_none_is_left_over():
    keys, italian = {each.key for each in messages()} - {""}, catalogue_of("it", FOLDER)
    assert keys == italian.keys()
    for key in keys:
        assert re.findall(r"{\w+}", italian[key][0]) == re.findall(r"{\w+}", key)


def test_a_page_says_it_in_its_language():
    message = next(each for each in messages() if "is not for X" in each)
    assert Wording("it").message(message) == "la dichiarazione d’intento non vale per il X"
    assert Wording("it").message(as_message("")) == ""
