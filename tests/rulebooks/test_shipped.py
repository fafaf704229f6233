import jsonschema
import pytest
import yaml

import settle
from settle.commands.init import schema_text
from settle.rulebook.schema import editor_schema
from support import ROOT, SHIPPED, needs_durable_rules, read_csv


def test_each_rulebook_is_listed_under_its_file_name():
    assert [each.id for each in settle.list_rulebooks()] == SHIPPED


@pytest.mark.parametrize("rulebook", SHIPPED)
def test_no_fault_is_found(rulebook):
    assert settle.check(rulebook) == ()


@needs_durable_rules
@pytest.mark.parametrize("rulebook", SHIPPED)
def test_the_second_engine_agrees(rulebook):
    assert settle.check(rulebook, cross_check=True) == ()


@pytest.mark.parametrize("rulebook", SHIPPED)
def test_examples_pass_and_reach_every_rule(rulebook):
    report = settle.run_examples(rulebook)
    assert [each for each in report.examples if each.status not in ("passed", "accepted")] == []
    assert report.unreached == ()


@pytest.mark.parametrize(
    ("rulebook", "codes"),
    [("tr08-rev5", "V1 V2 V3 V4 V5 V8 A1 A2 A6"), ("tr04-rev4", "V1 V8 A1 A7")],
)
def test_the_sample_reaches_every_vat_code_of_a_trade_or_fee(sample_run, rulebook, codes):
    run = sample_run(rulebook)
    assert {row["vat_codes"] for row in read_csv(run.folder / "documents.csv")} == set(
        codes.split()
    )
    assert run.warnings == ()


def test_the_committed_schema_is_the_one_that_init_writes(snapshot):
    snapshot(ROOT / "rulebooks" / "rulebook.schema.json", schema_text())


@pytest.mark.parametrize("path", sorted((ROOT / "rulebooks").rglob("*.yaml")), ids=lambda p: p.name)
def test_an_editor_finds_no_fault_in_a_shipped_file(path):
    class AsAnEditorReads(yaml.BaseLoader):
        """YAML 1.2, in which only true, false and numbers are not text."""

        def construct_scalar(self, node):
            is_whole = not node.style and node.value.lstrip("+-").isdigit()
            return int(node.value) if is_whole else node.value

    content = yaml.load(path.read_text("utf-8"), AsAnEditorReads)
    assert [
        e.message for e in jsonschema.Draft7Validator(editor_schema()).iter_errors(content)
    ] == []


def test_an_editor_finds_a_misspelt_key():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"deadlines": {"invoice": {"workday": 3}}}, editor_schema())
