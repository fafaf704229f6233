"""A recipe joins the revision in hand."""

from pathlib import Path

import pytest

import settle
from settle_workbench import yaml_edits
from settle_workbench.recipes import Addition

RECIPES = {each.name: each.text for each in settle.list_recipes()}
OWN = "id: mine\nextends: tr08-rev5\nparameters:\n  vat_reduced: 11%  # as asked\n"


def stated(text):
    values = settle.stated(settle.Draft(path=Path("mine.yaml"), text=text))
    return {k: v for k, v in values.items() if k not in ("id", "title", "examples", "overturns")}


@pytest.mark.parametrize("name", RECIPES)
def test_added_to_an_empty_revision_it_gives_the_recipes_rules(name):
    base = yaml_edits.read(RECIPES[name])["extends"]
    addition = Addition(RECIPES[name], f"id: mine\nextends: {base}\n")
    assert (addition.needs_a_first_day, addition.overwritten) == (False, [])
    assert stated(addition.text(addition.first_days[0])) == stated(RECIPES[name])


def test_the_revisions_own_rules_stay_and_a_clash_is_asked_about():
    added = Addition(RECIPES["vat-rise"], OWN).text("")
    assert added == OWN + "  vat_standard:\n    dated:\n      2016-07-01: 22%\n"
    assert Addition(RECIPES["vat-rise"], added).overwritten == []
    clash = Addition(RECIPES["vat-rise"], OWN + "  vat_standard: 23%\n")
    assert clash.overwritten == [("parameters", "vat_standard")]
    assert Addition(RECIPES["earlier-payment"], OWN).needs_a_first_day
    assert Addition(RECIPES["vat-rise"], OWN + "in_force_from: 2017-01-01\n").needs_a_first_day


def test_every_recipe_has_its_title_in_italian():
    italian = settle.Wording("it")
    assert [r.name for r in settle.list_recipes() if italian.shown(r.title) == r.title] == []
