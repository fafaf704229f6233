"""Two run folders: going from one to the other input by input, and then rule by rule.

Each step is settled again from what the folders keep, with no ledger.
What the stored figures differ by beyond that is named for what it is, never shared out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from settle.billing.lines.build import lines_source
from settle.core.errors import Code, Problem, SettleError, refusal
from settle.core.messages import Listed, say
from settle.core.sql import identifier
from settle.diffs.attribution import Stage, stages
from settle.diffs.changes import changed_rules
from settle.diffs.comparison import compare
from settle.diffs.ends import Ends, refuse_two_currencies
from settle.diffs.input_changes import Differences, differences
from settle.diffs.measures import Rates
from settle.diffs.reach import Reach
from settle.diffs.recall import RecallingWorkspace
from settle.diffs.records import Diff
from settle.diffs.run_folder import RunFolder
from settle.diffs.settler import Settled, Settler
from settle.inputs.bundle import Inputs, open_files
from settle.inputs.participants import VALID_FROM
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSources
from settle.inputs.unpack import open_inputs
from settle.outputs.kept_inputs import as_parquet
from settle.rulebook.rulebook import Rulebook

_RULES, _UNEXPLAINED = "rules", "unexplained"


def compare_folders(
    space: RecallingWorkspace, a: Path, b: Path, participants: TableSources | None, rates: Rates
) -> Diff:
    space.announce(say("Reading the two runs"))
    folders = RunFolder(space, a), RunFolder(space, b)
    refuse_two_currencies(folders[0].rulebook, folders[1].rulebook)
    keys = {
        (rules.trades.key, rules.trades.participant, rules.participants.key)
        for rules in (folder.rulebook.rules for folder in folders)
    }
    if len(keys) > 1:
        message = say("The two runs name their trades or participants by different columns.")
        raise refusal(Code.USAGE, message, say("Compare two runs of one market."))
    return _Journey(space, folders, _participants(space, folders, participants)).diff(rates)


def _participants(
    space: RecallingWorkspace, folders: tuple[RunFolder, RunFolder], given: TableSources | None
) -> tuple[Path, Path] | None:
    files = open_inputs(given, space, "participants")
    digests = [folder.digests("participants") for folder in folders]
    for file in files:
        if [file.digest] not in digests:
            message = say("Neither run was made with {file} as it is now.", file=file.name)
            remedy = say("Give the very file that a run read, or leave out --participants.")
            raise refusal(Code.USAGE, message, remedy)
    x, y = (folder.participants(files) for folder in folders)
    if digests[0] == digests[1]:
        x, y = x or y, y or x
    return (x, y) if x and y else None


class _Resettler(Settler):
    """Stored trades have been through their layout, and keep the decimals that it gave them."""

    def _read_under(self, rulebook: Rulebook, besides: Sequence[Rulebook]) -> Inputs:
        rules, name = rulebook.rules, rulebook.rules.trades.quantity
        source = lines_source(self._files.trades[0].members[0].path)
        kind = self.space.rows(f"DESCRIBE SELECT {identifier(name)} FROM {source}")[0][1]
        column = replace(rules.trades.columns[name], decimals=int(kind.partition(",")[2][:-1]))
        trades = replace(rules.trades, columns=rules.trades.columns | {name: column})
        rules = replace(rules, inputs=rules.inputs | {"trades": trades}, layouts={})
        return super()._read_under(replace(rulebook, rules=rules), besides)


class _Journey:
    """The way from one run folder to another."""

    def __init__(
        self,
        space: RecallingWorkspace,
        folders: tuple[RunFolder, RunFolder],
        participants: tuple[Path, Path] | None,
    ) -> None:
        self._space = space
        self._a, self._b = a, b = folders
        self._participants = participants
        self._changes = changed_rules(a.rulebook, b.rulebook)
        rules = b.rulebook.rules
        found = []
        if participants:
            key = rules.participants.key
            found.append(differences(space, "participants", participants, [key, VALID_FROM], key))
        for name in sorted(a.lookups.keys() & b.lookups.keys()):
            files, rule = (a.lookups[name], b.lookups[name]), rules.lookups[name]
            found.append(differences(space, name, files, [*rule.key_, *rule.timing]))
        key, owner = rules.trades.key, rules.trades.participant
        found.append(differences(space, "trades", (a.trades, b.trades), [key], owner))
        self._inputs: dict[str, Differences] = {each.count.input: each for each in found if each}
        # The events of a run with a ledger are only part of the story, so they are not replayed.
        self._has_ledger = bool(a.options.get("ledger") or b.options.get("ledger"))
        self._failure = ""
        self._doubts: set[str] = set()

    def diff(self, rates: Rates) -> Diff:
        a, b = self._a, self._b
        path: list[Stage] | None = None
        if self._participants:
            try:
                path = self._stages()
            except SettleError as error:
                self._failure = error.problems[0].message
        ends = Ends(
            labels=(str(a.path), str(b.path)),
            sides=(a.side, b.side),
            runs=(a.run, b.run),
            rulebooks=(a.rulebook, b.rulebook),
            files=(a.read, b.read),
            days=sorted({*a.days, *b.days}),
        )
        blame = self._by_elimination if path is None else self._beyond_the_steps
        result = compare(self._space, ends, path or [], self._changes, rates, blame)
        is_in_doubt = any(cause.kind == _UNEXPLAINED for cause in result.causes)
        return replace(
            result,
            differs=result.differs or bool(self._inputs),
            of_folders=True,
            input_counts=tuple(each.count for each in self._inputs.values()),
            input_changes=tuple(row for each in self._inputs.values() for row in each.listed),
            warnings=(
                *result.warnings,
                *self._warnings(path is None, is_in_doubt),
                *self._ledger_warnings(result),
            ),
        )

    def _stages(self) -> list[Stage]:
        """Raises if at some point none of the remaining steps can be settled."""
        x, y = ((each.digests("events"), each.run.as_of) for each in (self._a, self._b))
        has_events = bool(x[0] or y[0]) and not self._has_ledger
        pending = [*self._inputs, *["events"] * (has_events and x != y)]
        pending += [_RULES] * bool(self._changes)
        if not pending:
            return []
        done: list[str] = []
        path: list[Stage] = []
        settler = self._settler(done)
        here = settler.whole(self._a.rulebook)
        while pending:
            name, settler, there = self._next(done, pending, settler)
            if name == _RULES:
                path += stages(settler, here, there, self._changes)
            else:
                kind = name if name in ("trades", "participants", "events") else "input"
                path.append(Stage(name, here.side, there.side, kind))
            done.append(name)
            pending.remove(name)
            here = there
        return path

    def _next(
        self, done: list[str], pending: list[str], settler: Settler
    ) -> tuple[str, Settler, Settled]:
        """The first step that can be settled: new trades may need the new rules, for one."""
        errors = []
        for name in pending:
            self._space.announce(
                say(
                    "Settling again with the {input} of {folder}",
                    input=name,
                    folder=str(self._b.path),
                )
            )
            taken = [*done, name]
            try:
                after = settler if name == _RULES else self._settler(taken)
                return name, after, after.whole((self._b if _RULES in taken else self._a).rulebook)
            except SettleError as error:
                errors.append(error)
        raise errors[0]

    def _settler(self, taken: list[str]) -> Settler:
        a, b = self._a, self._b
        lookups = b.lookups | a.lookups | {n: b.lookups[n] for n in taken if n in b.lookups}
        trades = (b if "trades" in taken else a).trades
        people = self._people(taken, trades)
        happened = b if "events" in taken else a
        events = [] if self._has_ledger else happened.events
        files = open_files(
            a.rulebook, self._space, trades, people, events, lookups, besides=[b.rulebook]
        )
        return _Resettler(self._space, files, happened.run.as_of if events else None, Reading())

    def _people(self, taken: list[str], trades: Path) -> Path:
        assert self._participants
        old, new = self._participants
        if "participants" not in taken and "participants" in self._inputs:
            return old
        # Whoever has left stays for as long as its trades do.
        rules = self._b.rulebook.rules
        key, owner = identifier(rules.participants.key), identifier(rules.trades.participant)
        x, y = lines_source(old), lines_source(new)
        # A column that only the old rules read stays too.
        columns = [{row[0] for row in self._space.rows(f"DESCRIBE FROM {s}")} for s in (x, y)]
        extra = "".join(
            f", (SELECT max(a.{name}) FROM {x} a WHERE a.{key} = b.{key}) AS {name}"
            for name in map(
                identifier, sorted(columns[0] - rules.participants.columns.keys() - columns[1])
            )
        )
        return as_parquet(
            self._space,
            f"SELECT b.*{extra} FROM {y} b UNION ALL BY NAME SELECT * FROM {x} "
            f"WHERE {key} NOT IN (SELECT {key} FROM {y}) "
            f"AND {key} IN (SELECT {owner} FROM {lines_source(trades)})",
        )

    def _beyond_the_steps(self, participant: str) -> tuple[str, str]:
        kind = "ledger" if self._has_ledger else _UNEXPLAINED
        return kind, kind

    def _by_elimination(self, participant: str) -> tuple[str, str]:
        """Without settling again, a cause is certain only where no other is possible."""
        a, b = self._a, self._b
        traded = self._inputs["trades"].participants if "trades" in self._inputs else set()
        # Where something is shared out, anyone's trades can change what another pays.
        is_shared = any(
            charge.share
            for era in (*a.rulebook.eras, *b.rulebook.eras)
            for charge in era.rules.charges.values()
        )
        has_events = bool(a.digests("events") or b.digests("events"))
        possible = {
            "trades": participant in traded or (bool(traded) and is_shared),
            "participants": "participants" in self._inputs
            or (not self._participants and a.digests("participants") != b.digests("participants")),
            **{name: name in self._inputs for name in b.lookups},
            _RULES: bool(self._changes),
            "events": has_events,
            "ledger": not has_events and participant in a.beyond_lines | b.beyond_lines,
        }
        names = [name for name in possible if possible[name]]
        if not names:
            return self._beyond_the_steps(participant)
        if len(names) > 1:
            self._doubts.update(names)
            return _UNEXPLAINED, _UNEXPLAINED
        if names == [_RULES]:
            only = ".".join(next(iter(self._changes))) if len(self._changes) == 1 else _RULES
            return only, "rule"
        return names[0], "input" if names[0] in b.lookups else names[0]

    def _ledger_warnings(self, result: Diff) -> Iterator[Problem]:
        for folder in (self._a, self._b):
            if "trades" in self._inputs and not folder.digests("trades"):
                message = say(
                    "{folder} only moved the ledger on, so it has just the trades of periods "
                    "that were still open. The others count as added or withdrawn.",
                    folder=str(folder.path),
                )
                remedy = say("To see what a correction does, compare two runs that brought trades.")
                yield Problem(Code.READ_AS, message, remedy, warning=True)
        if any(cause.kind == "ledger" for cause in result.causes) and (
            self._a.events or self._b.events
        ):
            reached = Reach().of_events(self._a.rulebook) | Reach().of_events(self._b.rulebook)
            if rules := [".".join(path) for path in self._changes if path in reached]:
                message = say(
                    "What {rules} did to late payments is counted under the ledger.",
                    rules=Listed(rules),
                )
                remedy = say("To see it apart, compare the two rulebooks with --events.")
                yield Problem(Code.READ_AS, message, remedy, warning=True)

    def _warnings(self, is_coarse: bool, is_in_doubt: bool) -> list[Problem]:
        if is_coarse and (is_in_doubt or len(self._changes) > 1):
            why = say("A folder does not hold its participants")
            remedy = say("Give the file that it was run with, as --participants.")
            if self._failure:
                why = say(
                    "The steps between the runs cannot be settled ({cause})", cause=self._failure
                )
                remedy = say("Change one thing at a time, and compare the runs in pairs.")
            among = Listed(sorted(self._doubts)) or say("the changed rules")
            message = say(
                "{why}, so some changes cannot be divided among {causes}.", why=why, causes=among
            )
        elif is_in_doubt:
            message = say("Settling the runs again does not give all of their stored figures.")
            remedy = say(
                "See whether the versions in the two manifest.json files differ from these."
            )
        else:
            return []
        return [Problem(Code.READ_AS, message, remedy, warning=True)]
