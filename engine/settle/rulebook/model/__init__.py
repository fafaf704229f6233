"""The rulebook language, format 1, as frozen dataclasses.

These classes are its one definition: the JSON Schema and the decoder are both driven by them.
"""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Annotated, Literal

from settle.core.money import currency_decimals
from settle.rulebook.model.auction import AuctionRule
from settle.rulebook.model.billing import Charge, DocumentRule, Exclusion, Invoicing
from settle.rulebook.model.examples import Example
from settle.rulebook.model.inputs import Input, InputName, Layout, LookupRule, Sample, Spellings
from settle.rulebook.model.paying import DefaultProcedure, GuaranteeRule, Method, Netting, Sepa
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.model.timing import CalendarRule, DeadlineRule, PeriodRule
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.model.values import (
    FormulaRule,
    ParameterRule,
    Rounding,
    Roundings,
    TableRule,
    VatCode,
)
from settle.rulebook.translations import translations_in

FORMAT = "1"


@dataclass(frozen=True, kw_only=True)
class Rules(Rule):
    """A settle rulebook."""

    format: Annotated[Literal["1"], "The version of the rulebook language"] = "1"
    id: Annotated[str, "A short name for this revision"]
    title: Annotated[str, "What it is about"] = ""
    published: Annotated[date | None, "Trades before this day bring a warning"] = None
    extends: Annotated[str, "The rulebook that this one revises"] = ""
    in_force_from: Annotated[date | None, "The first day of delivery that it governs"] = None
    becomes: Annotated[str, "Another rulebook, which takes over on that day"] = ""
    refuse_earlier: Annotated[str, "Refuse deliveries before that day, with this advice"] = ""
    include: Annotated[tuple[str, ...], "Shared parts"] = ()
    book: Annotated[str, "The name under which a ledger keeps all revisions of these rules"] = ""
    currency: Annotated[str, "Three-letter code"]
    timezone: Annotated[str, "Where the hours of a day are counted, such as Europe/Lisbon"]
    operator: Annotated[dict[str, str], "The operator, in the participants' columns"]
    sample: Annotated[Sample | None, "Invented data"] = None
    spellings: Annotated[Spellings | None, "Local ways of writing values"] = None
    inputs: Annotated[dict[InputName, Input], "The input files"]
    layouts: Annotated[dict[str, Layout], "Other files of trades"] = field(default_factory=dict)
    lookups: Annotated[dict[str, LookupRule], "Files found by key"] = field(default_factory=dict)
    parameters: Annotated[dict[str, ParameterRule], "Named values"] = field(default_factory=dict)
    formulas: Annotated[dict[str, FormulaRule], "Named formulas"] = field(default_factory=dict)
    totals: Annotated[dict[str, TotalRule], "Named totals"] = field(default_factory=dict)
    calendars: Annotated[dict[str, CalendarRule], "Working days"]
    periods: Annotated[dict[str, PeriodRule], "Invoicing periods"]
    deadlines: Annotated[dict[str, DeadlineRule], "Days and times"]
    tables: Annotated[dict[str, TableRule], "Decision tables"] = field(default_factory=dict)
    vat_codes: Annotated[dict[str, VatCode], "VAT treatments"]
    rounding: Annotated[Roundings, "How lines and VAT are rounded"]
    out_of_scope: Annotated[dict[str, Exclusion], "Trades left out"] = field(default_factory=dict)
    charges: Annotated[dict[str, Charge], "What is charged"]
    invoicing: Annotated[Invoicing | None, "What documents have in common"] = None
    templates: Annotated[dict[str, TemplateRule], "XML layouts"] = field(default_factory=dict)
    documents: Annotated[dict[str, DocumentRule], "What is issued"]
    methods: Annotated[dict[str, Method], "Ways of moving money"]
    netting: Annotated[dict[str, Netting], "How documents are settled"]
    defaults: Annotated[dict[str, DefaultProcedure], "Procedures"] = field(default_factory=dict)
    guarantees: Annotated[dict[str, GuaranteeRule], "What is held"] = field(default_factory=dict)
    sepa: Annotated[Sepa | None, "What bank files need"] = None
    auction: Annotated[AuctionRule | None, "An auction of daily products"] = None
    labels: Annotated[dict[str, dict[str, str]], "Names for pages, by path and language"] = field(
        default_factory=dict
    )
    translations: Annotated[
        dict[str, dict[str, str]], "Its own texts, each in several languages"
    ] = field(default_factory=dict)
    examples: Annotated[dict[str, Example], "Worked examples"] = field(default_factory=dict)
    overturns: Annotated[frozenset[str], "Inherited examples that no longer hold"] = frozenset()

    @property
    def trades(self) -> Input:
        return self.inputs["trades"]

    @property
    def participants(self) -> Input:
        return self.inputs["participants"]

    @property
    def event_kinds(self) -> tuple[str, ...]:
        events = self.inputs.get("events")
        return events.columns["event"].values if events and "event" in events.columns else ()

    @property
    def subtotals_by(self) -> tuple[str, ...]:
        return self.invoicing.subtotals_by if self.invoicing else ()

    @cached_property
    def money(self) -> Rounding:
        """How a sum that is owed is rounded: never finer than the currency can be paid."""
        return (self.rounding.total or self.rounding.line).at_most(currency_decimals(self.currency))

    @cached_property
    def vat_rounding(self) -> Rounding:
        return self.rounding.vat.at_most(currency_decimals(self.currency))

    def translated(self, text: str) -> str:
        """One of its own texts, with the versions that it has in other languages."""
        return translations_in(self.node).get(text, text)

    def period_of(self, document: DocumentRule) -> str:
        return document.period or next(iter(self.periods))
