"""Putting rules that use one another in order, and finding those that go in a circle."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from settle.core import limits
from settle.core.errors import Code
from settle.core.messages import say
from settle.rulebook.checks.names import Checker
from settle.rulebook.model.rule import Rule


def in_order_of_use(
    checker: Checker, rules: Mapping[str, Rule], uses: Mapping[str, list[str]]
) -> list[str]:
    """The rules, each after those that it uses. Those in or behind a circle count as broken."""
    graph = {name: [used for used in uses[name] if used in rules] for name in rules}
    while True:
        try:
            order = list(TopologicalSorter(graph).static_order())
            break
        except CycleError as error:
            circle: list[str] = error.args[1][::-1]
            at = checker.likeliest(*(rules[name].place() for name in circle))
            message = say(
                "These depend on each other in a circle: {names}.", names=" -> ".join(circle)
            )
            checker.problems.error(Code.CIRCULAR, message, say("Break one of the links."), at)
            checker.broken.update(circle)
            graph.update({name: [] for name in circle})
    depth: dict[str, int] = {}
    for name in order:
        depth[name] = 1 + max((depth[used] for used in graph[name]), default=0)
        if checker.broken.intersection(uses[name]):
            checker.broken.add(name)
        elif depth[name] > limits.CHAIN_LENGTH:
            message = say(
                "{name} ends a chain of more than {limit} rules.",
                name=name,
                limit=limits.CHAIN_LENGTH,
            )
            checker.problems.error(
                Code.LIMIT, message, say("Shorten the chain."), rules[name].place()
            )
            checker.broken.add(name)
    return [name for name in order if name not in checker.broken]
