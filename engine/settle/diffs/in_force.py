"""A rulebook as if its latest rules and values held on every day."""

from dataclasses import replace

from settle.rulebook.load import from_tree, revised
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import Parameter
from settle.rulebook.rulebook import Rulebook


def always_in_force(rulebook: Rulebook, base: Rulebook) -> Rulebook:
    """Dated values that it shares with `base` keep their dates, as they are no part of a change."""
    latest = {
        name: _latest(parameter)
        for name, parameter in rulebook.parameters.items()
        if parameter.looked_up_on
        and any(era.parameters.get(name) != parameter for era in base.eras)
    }
    timeless = revised(from_tree(rulebook.rules.node, [rulebook]), latest)
    return replace(timeless, sources=rulebook.sources, warnings=rulebook.warnings)


def _latest(parameter: Parameter) -> Node:
    span, node = parameter.spans[-1], parameter.rule.node
    if isinstance(span.value, frozenset):
        return node.holding([node.holding(member) for member in sorted(span.value)])
    return span.rule.value or node.holding("")
