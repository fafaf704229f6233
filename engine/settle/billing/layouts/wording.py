"""A template's own words as messages. Those of the shipped ones have translations beside them."""

from settle.core.messages import Message
from settle.expressions.evaluate import Lookup, evaluate
from settle.expressions.text import Text


def as_message(words: str) -> Message:
    return Message(_unbraced(words), {})


def worded(text: Text, lookup: Lookup) -> Message:
    """Its placeholders become {value1} and so on, and it loses any full stop at its end."""
    key, values = "", dict[str, object]()
    for piece in text.pieces:
        if isinstance(piece, str):
            key += _unbraced(piece)
        else:
            name = f"value{len(values) + 1}"
            values[name] = piece.show(evaluate(piece.formula, lookup))
            key += f"{{{name}}}"
    return Message(key.removesuffix("."), values)


def _unbraced(words: str) -> str:
    return words.replace("{", "{{").replace("}", "}}")
