"""A rulebook's worked examples, and the rules that none of them reaches."""

from settle.core.errors import SettleError
from settle.core.messages import joined, say
from settle.core.workspace import Progress, workspace
from settle.examples.records import ExampleReport, ExampleResult, Unreached
from settle.examples.trial import try_example
from settle.rulebook.load import from_tree, revised
from settle.rulebook.model import auction, billing, paying, timing, values
from settle.rulebook.model.examples import Example
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.outline import outline, within

# The kinds of rule that leave a step behind when they are applied.
_REACHABLE = (
    *(timing.DeadlineRule, timing.DateTest, timing.Joining, values.RowRule, values.VatCode),
    *(billing.Charge, billing.Band, billing.DocumentRule, billing.Exclusion),
    *(paying.Netting, paying.LateInvoice, paying.Round, paying.LateCharge, paying.Fund),
    *(paying.PaymentPart, billing.PaidElsewhere, timing.PauseRule),
    *(paying.GuaranteeRule, auction.Product, auction.AdequacyCheck),
)


def try_examples(rulebook: Rulebook, progress: Progress | None = None) -> ExampleReport:
    rules, results, reached = rulebook.rules, [], set[str]()
    inherited = {source.name for source in rulebook.sources if source.inherited}
    examples = {name: each for era in rulebook.eras for name, each in era.rules.examples.items()}
    overturns = {name for era in rulebook.eras for name in era.rules.overturns}
    with workspace(progress) as space:
        for example in examples.values():
            space.announce(say("Trying the example '{name}'", name=example.name))
            try:
                findings, steps = try_example(
                    revised(_rules_for(rulebook, example), example.set), space, example
                )
            except SettleError as error:
                findings = [joined(" ", [each.message, each.remedy]) for each in error.problems]
                steps = []
            status = "passed"
            if not findings:
                reached.update(step.rule for step in steps)
            elif example.name in overturns:
                status = "accepted"
            else:
                status = (
                    "overturned"
                    if example.place().name in inherited or rulebook.settings
                    else "failed"
                )
            source = example.place().citation
            results.append(
                ExampleResult(
                    example=example.name, status=status, source=source, findings=tuple(findings)
                )
            )
    of_all_eras = [list(outline(era.rules).values()) for era in rulebook.eras]
    return ExampleReport(
        rulebook=rules.id,
        passed=all(each.status in ("passed", "accepted") for each in results),
        examples=tuple(results),
        unreached=tuple(
            Unreached(rule=rule.path, source=rule.place().citation)
            for rule in {each.path: each for each in within(of_all_eras)}.values()
            if isinstance(rule, _REACHABLE) and rule.path not in reached
        ),
    )


def _rules_for(rulebook: Rulebook, example: Example) -> Rulebook:
    """The examples of a rulebook that takes over on a day were written for it on every day."""
    if example.place().name not in {source.name for source in rulebook.sources if source.adopted}:
        return rulebook
    era = next(era for era in rulebook.eras if example == era.rules.examples.get(example.name))
    return from_tree(era.rules.node, [era])
