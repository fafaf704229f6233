"""Each recipe passes its own example, and the manual shows it as it is."""

import re

import pytest

import settle
from support import ROOT, only, where

RECIPES = {recipe.name: recipe for recipe in settle.list_recipes()}
PAGE = (ROOT / "docs/recipes.md").read_text("utf-8")


def test_there_is_a_recipe_for_each_request():
    assert set(RECIPES) == {
        *("vat-rise", "earlier-payment", "weekly-from-december", "reverse-charge"),
        *("negative-prices", "fee-limits", "small-balances", "group-netting"),
        *("yearly-tiers", "maker-rebate", "new-members", "prorated-fee", "indexed-fee"),
        *("stamp-duty", "new-market"),
        *("instalments", "retention", "penalty-minimum", "resettlement", "split-payment"),
        *("christmas-pause", "invoice-series"),
        *("shared-cost", "patron-saint"),
    }


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_is_short_sound_and_passes_its_example(name):
    recipe = RECIPES[name]
    change = re.search(r"^extends: .*?\n(.*?)\n\n", recipe.text, re.DOTALL | re.MULTILINE)[1]
    assert f"```yaml\n{change}\n```" in PAGE
    assert len(change.splitlines()) <= 12
    assert settle.check(recipe.path) == ()
    report = settle.run_examples(recipe.path)
    assert [each for each in report.examples if each.status not in ("passed", "accepted")] == []
    own = [each for each in report.examples if each.source.startswith(f"{name}.yaml:")]
    assert only(own).status == "passed"


def test_a_participant_changes_on_a_date_as_the_manual_shows(desk):
    (participants,) = re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL)
    trades = "1,ALFA,MGP,BID,2016-04-15,100,10\n2,ALFA,MGP,BID,2016-05-15,100,10"
    invoices = where(desk.run(trades, participants=participants).documents, kind="invoice")
    assert [(each.period, each.vat) for each in invoices] == [("2016-04", 210), ("2016-05", 0)]
