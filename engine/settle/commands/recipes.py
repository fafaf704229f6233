"""`list_recipes`: the ready-made revisions that come with settle."""

from dataclasses import dataclass

from settle.core.errors import Location, Problems
from settle.core.files import shipped
from settle.rulebook.nodes import parse_yaml


@dataclass(frozen=True, slots=True, kw_only=True)
class Recipe:
    """A revision for a common request. `text` is its file, to be copied and changed."""

    id: str
    title: str
    extends: str
    text: str


def list_recipes() -> tuple[Recipe, ...]:
    """The recipes that come with settle."""
    recipes = []
    for path in sorted(shipped("docs/recipes").glob("*.yaml")):
        text = path.read_text("utf-8")
        keys = parse_yaml(text, Location(path.name), path.parent, Problems()).plain()
        title, extends = keys.get("title", path.stem), keys.get("extends", "")
        recipes.append(Recipe(id=path.stem, title=title, extends=extends, text=text))
    return tuple(recipes)
