"""A box to type a value in, which reads it as the language writes it and asks where in doubt."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from nicegui import ui

from settle import say
from settle_workbench.notation import DoubtError, Notation, members
from settle_workbench.offers import Offers
from settle_workbench.views.parts import attempt, button, choice_box, tag, text_box

Stated = str | list[str]


@dataclass(frozen=True)
class Manner:
    """What a box takes. `holds` is as a `Notation` has it, and a choice is one of `choices`."""

    holds: str = "text"
    is_list: bool = False
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    offers: Callable[[], Offers] | None = None


class Box:
    """`changed` is called after each key, and `answered` once a doubt has been settled."""

    def __init__(
        self, label: str, manner: Manner, changed: Callable[[], None], answered: Callable[[], None]
    ) -> None:
        self._manner, self._changed, self._answered = manner, changed, answered
        self._notation = Notation(manner.holds)
        self._is_showing = False
        self._asking: object = None
        self.control: ui.input | ui.select
        if manner.holds == "choice":
            self.control = choice_box(label, {"": ""}, "", is_list=manner.is_list)
            self.show("")
        else:
            hint = manner.hint or (say("YYYY-MM-DD") if manner.holds == "date" else "")
            self.control = text_box(label, placeholder=hint)
        self._question = tag("div", "", "question", role="alert")
        self.control.on_value_change(attempt(self._typed))
        if manner.offers and manner.holds != "choice":
            self.control.on("focus", attempt(self._offer), [])

    @property
    def is_chosen(self) -> bool:
        return isinstance(self.control, ui.select)

    @property
    def text(self) -> str:
        value = self.control.value or ""
        return ", ".join(value) if isinstance(value, list) else value.strip()

    def show(self, stated: Stated) -> None:
        self._is_showing = True
        if isinstance(self.control, ui.select):
            self._show_choice(self.control, stated)
        else:
            self.control.value = self.written(stated)
            self._ask(None)
        self._is_showing = False

    def restore(self, text: str) -> None:
        """Put back what was typed and left unfinished."""
        if self.is_chosen:
            self.show(members(text) if self._manner.is_list else text)
        elif text != self.text:
            self._is_showing = True
            self.control.value = text
            self._is_showing = False
            self.stated()

    def written(self, stated: Stated) -> str:
        texts = stated if isinstance(stated, list) else [stated]
        if self._manner.holds == "choice":
            return ", ".join(self._manner.choices.get(each, each) for each in texts)
        return ", ".join(map(self._notation.shown, texts))

    def stated(self) -> Stated | None:
        """The value as a rulebook writes it, or None while the box asks about it."""
        value: Stated
        try:
            if self._manner.is_list:
                value = [self._notation.stated(each) for each in members(self.text)]
            else:
                value = self._notation.stated(self.text)
        except DoubtError as doubt:
            self._ask(doubt)
            return None
        self._ask(None)
        return value

    def _show_choice(self, select: ui.select, stated: Stated) -> None:
        manner = self._manner
        chosen = stated if isinstance(stated, list) else [stated]
        options = {} if manner.is_list else {"": manner.hint}
        options |= manner.choices
        options |= {each: each for each in chosen if each and each not in options}
        value: Any = [each for each in chosen if each] if manner.is_list else ", ".join(chosen)
        if (options, value) != (select.options, select.value):
            select.set_options(options, value=value)

    def _typed(self) -> None:
        if not self._is_showing:
            self._changed()

    def _ask(self, doubt: DoubtError | None) -> None:
        if (asking := doubt and doubt.question) == self._asking:
            return
        self._asking = asking
        with self._question.clear():
            if doubt:
                tag("small", doubt.question)
                for stated, meaning in doubt.answers.items():
                    button(meaning, partial(self._answer, doubt.typed, stated))

    def _answer(self, typed: str, stated: str) -> None:
        self._notation.meanings[typed] = stated
        self._answered()

    def _offer(self) -> None:
        if self._manner.offers:
            offers = json.dumps(list(self._manner.offers().items()))
            is_name = json.dumps(self._manner.holds in ("text", "cell"))
            ui.run_javascript(f"workbench.offer({offers}, {is_name})")
