"""`stated`: a rulebook's values as data, for a program that edits them."""

from typing import Any

from settle.core.errors import Problems, SettleError, in_file_order
from settle.core.files import PathLike
from settle.rulebook.sources import read_tree


def stated(rulebook: PathLike) -> dict[str, Any]:
    """The merged rulebook as mappings, lists and text, with short forms spelled out.

    The rules are not checked, so this raises only if a file cannot be found, read or parsed.
    """
    problems = Problems()
    try:
        tree, _ = read_tree(rulebook, problems)
    except SettleError as error:
        raise SettleError(*in_file_order([*problems, *error.problems])) from None
    values: dict[str, Any] = tree.plain()
    return values
