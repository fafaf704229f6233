"""What settle is measured against. Each runs as a process: rivals.py NAME TRADES PARTICIPANTS."""

import csv
import json
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

# The purchase VAT table of tr08-rev5. None matches anything.
_INPUTS = ("residence", "taxable", "purchase_vat")
_ROWS = [
    ("IT", None, "standard", "V1"),
    ("IT", None, "reduced", "V2"),
    ("IT", None, "exporter", "V3"),
    ("EU", "yes", None, "V4"),
    ("EU", "no", None, "V1"),
    ("NON_EU", None, None, "V5"),
]
_RESIDENCE = {"IT": "IT", "DE": "EU", "FR": "EU", "CH": "NON_EU"}


def _trade_by_trade(trades: str, participants: str, decide: Callable[[dict], str]) -> None:
    with Path(participants).open(newline="") as file:
        facts = {
            row["participant"]: {**row, "residence": _RESIDENCE[row["country"]]}
            for row in csv.DictReader(file)
        }
    facts = {name: {key: row[key] for key in _INPUTS} for name, row in facts.items()}
    with Path(trades).open(newline="") as file:
        codes = Counter(decide(facts[row["participant"]]) for row in csv.DictReader(file))
    if set(codes) != {row[-1] for row in _ROWS}:
        sys.exit(f"The table was not decided: {codes}")


def durable_rules(trades: str, participants: str) -> None:
    from durable import engine

    fired = []

    def rule(*cells: str | None) -> dict:
        tests = [{key: cell} for key, cell in zip(_INPUTS, cells, strict=False) if cell]
        return {"all": [{"m": {"$and": tests}}], "run": lambda _: fired.append(cells[-1])}

    ruleset = engine.Ruleset("vat", None, {f"r{i}": rule(*row) for i, row in enumerate(_ROWS)})

    def decide(facts: dict) -> str:
        ruleset.do_actions(ruleset.assert_event(facts), lambda *_: None)
        return fired.pop()

    _trade_by_trade(trades, participants, decide)


def zen_engine(trades: str, participants: str) -> None:
    import zen

    table = {
        "hitPolicy": "first",
        "inputs": [{"id": key, "name": key, "field": key} for key in _INPUTS],
        "outputs": [{"id": "code", "name": "code", "field": "code"}],
        "rules": [
            {"_id": str(index)}
            | {
                key: f'"{cell}"' if cell else ""
                for key, cell in zip((*_INPUTS, "code"), row, strict=True)
            }
            for index, row in enumerate(_ROWS)
        ],
    }
    graph = {
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "vat", "name": "vat", "type": "decisionTableNode", "content": table},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [
            {"id": "1", "sourceId": "in", "targetId": "vat"},
            {"id": "2", "sourceId": "vat", "targetId": "out"},
        ],
    }
    decision = zen.ZenEngine().create_decision(json.dumps(graph))
    _trade_by_trade(trades, participants, lambda facts: decision.evaluate(facts)["result"]["code"])


if __name__ == "__main__":
    rivals = {"durable-rules": durable_rules, "zen-engine": zen_engine}
    rivals[sys.argv[1]](*sys.argv[2:])
