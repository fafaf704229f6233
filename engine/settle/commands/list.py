"""`list_rulebooks` and `list_recipes`: what comes with settle."""

from dataclasses import dataclass, field
from pathlib import Path

from settle.core.errors import Location, Problems
from settle.core.files import shipped
from settle.core.messages import Message
from settle.rulebook.load import load
from settle.rulebook.nodes import parse_yaml
from settle.rulebook.sources import shipped_ids


@dataclass(frozen=True, slots=True, kw_only=True)
class ShippedRulebook:
    """A rulebook that comes with settle."""

    id: str
    title: str
    extends: str


def list_rulebooks() -> tuple[ShippedRulebook, ...]:
    """The rulebooks that come with settle."""
    books = (load(name).rules for name in shipped_ids())
    return tuple(
        ShippedRulebook(id=each.id, title=each.title, extends=each.extends) for each in books
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Recipe:
    """A revision for a common request. `text` is its file, to be copied and changed."""

    name: str
    title: str
    text: str = field(repr=False)
    path: Path


def list_recipes() -> tuple[Recipe, ...]:
    """The recipes that come with settle."""
    recipes = []
    for path in sorted(shipped("docs/recipes").glob("*.yaml")):
        text = path.read_text("utf-8")
        keys = parse_yaml(text, Location(path.name), path.parent, Problems()).entries
        title = Message(keys["title"].text, {})
        recipes.append(Recipe(name=path.stem, title=title, text=text, path=path))
    return tuple(recipes)
