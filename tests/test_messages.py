"""Messages are keys with arguments, and each has its Italian."""

import json
import pickle
from datetime import date, time
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir

import settle
from settle.core.catalogues import catalogue_of
from settle.core.messages import (
    Amount,
    Listed,
    Percent,
    PeriodName,
    RuleName,
    restored_message,
    say,
    say_counted,
    stored_message,
)
from settle.reports.wording import Wording, texts_of
from support import ROOT, D


def keys_in_source(folder):
    keywords = {"say": (1,), "say_counted": (1, 2)}
    for _, _, found, _, _ in extract_from_dir(ROOT / folder, keywords=keywords):
        yield found if isinstance(found, tuple) else (found,)
    if folder == "engine":
        keys = every_key(settle.rulebook_keys())
        yield from ((key.description,) for _, key in keys if key.description)


def every_key(key, name=""):
    yield name, key
    inner = [*key.keys.items(), *((name, each) for each in (key.names, key.member) if each)]
    for own, each in inner:
        yield from every_key(each, own)


def test_every_key_of_a_rulebook_and_every_choice_has_a_label():
    labels = texts_of("keys")["it"]
    keys = list(every_key(settle.rulebook_keys()))
    assert {name for name, _ in keys} - labels["keys"].keys() == {""}
    assert {choice for _, key in keys for choice in key.choices} - labels["choices"].keys() == set()


def holes(pattern):
    return {name for _, name, _, _ in Formatter().parse(pattern) if name}


@pytest.mark.parametrize("folder", ["engine", "cli/settle_cli"])
def test_every_message_has_its_italian_and_no_translation_is_left_over(folder):
    english = {forms[0]: forms for forms in keys_in_source(folder)}
    italian = catalogue_of("it", ROOT / folder)
    assert sorted(english.keys() - italian.keys()) == []
    assert sorted(italian.keys() - english.keys() - {""}) == []
    for key, forms in english.items():
        assert len(italian[key]) == len(forms), key
        assert all(italian[key]), key
        assert holes(italian[key][-1]) == holes(forms[-1]), key


def sample():
    return say_counted(
        "{count} debt of {what}",
        "{count} debts of {what}",
        count=1200,
        what=Listed(
            [
                say("{sum} at {rate}", sum=Amount("1234.50"), rate=Percent("0.025")),
                say("{rule} of {period}", rule=RuleName("netting.b"), period=PeriodName("2016-07")),
                say("{day} {at}", day=date(2016, 7, 1), at=time(10, 30)),
                D("1000.00"),
            ]
        ),
    )


def test_a_message_is_its_own_english():
    expected = "1,200 debts of 1,234.50 at 2.5%, b of 2016-07, 2016-07-01 10:30 and 1000.00"
    assert sample() == expected


def test_a_stored_message_keeps_the_kinds_of_its_arguments():
    expected = "1.200 debts of 1.234,50 at 2,5%, b of luglio 2016, 1 lug 2016 10:30 e 1.000,00"
    from_json = restored_message(json.loads(json.dumps(stored_message(sample()))))
    for copy in (from_json, pickle.loads(pickle.dumps(sample()))):
        assert Wording("it").message(copy) == expected
