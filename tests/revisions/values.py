"""A value for any key, drawn by its type, from precedent and from the names that a rulebook has."""

import re
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Literal, Union

from revisions.model_walk import key_of, member_of, precedents
from settle.expressions.syntax import Formula
from settle.rulebook.shapes import keys_of, shape_of

_NUMBER = re.compile(r"(?<![\w.:-])\d+(\.\d+)?(?![\w.:-])")
_FACTORS = [Decimal(each) for each in ("0.5", "0.9", "1.1", "2", "3")]
_FIGURES = ["0", "0.013", "0.5", "2", "25", "1000", "50000", "1.5%", "23%"]


class Values:
    """Draws values for one rulebook. `days` are those of the trades, near which dates fall."""

    def __init__(self, chance, rules, days):
        self._chance, self._rules, self._days = chance, rules, days

    def of_key(self, rule, name, present=None):
        chance, key = self._chance, keys_of(rule)[name]
        known = [value for _, _, value in precedents().get(key_of(rule, name), ())]
        if isinstance(present, str) and _NUMBER.search(present) and chance.random() < 0.6:
            return self._scaled(present)
        is_free = key.shape.origin in (bool, int, date, time, Literal, Union)
        if known and chance.random() < (0.3 if is_free else 0.5):
            return self._varied(chance.choice(known))
        return self.of_shape(key.shape, key.description, known)

    def of_shape(self, shape, description="", known=()):
        chance, origin = self._chance, shape.origin
        if shape.rule:
            keys = keys_of(shape.rule)
            own = [name for name in keys if key_of(shape.rule, name).owner != "Rule"]
            extra = chance.sample(own, min(len(own), chance.randint(0, 2)))
            names = [name for name in keys if keys[name].required or name in extra]
            return {name: self.of_key(shape.rule, name) for name in names}
        if origin is dict:
            names = [name for each in known for name in each]
            values = [value for each in known if isinstance(each, dict) for value in each.values()]
            name = self.of_shape(shape_of(shape.arguments[0]), description, names)
            if values and chance.random() < 0.5:
                return {name: self._varied(chance.choice(values))}
            return {name: self.of_shape(member_of(shape), description, values)}
        if member := member_of(shape):
            members = [
                one for each in known for one in (each if isinstance(each, list) else [each])
            ]
            return [
                self.of_shape(member, description, members) for _ in range(chance.randint(1, 2))
            ]
        if origin is Union:
            return self.of_shape(shape_of(chance.choice(shape.arguments)), description, known)
        return self._single(shape, description, [each for each in known if isinstance(each, str)])

    def day(self):
        distance = self._chance.choice([0, 0, 1, 3, 20, 45, 70, 4000])
        return str(self._chance.choice(self._days) + timedelta(distance))

    def _single(self, shape, description, known):
        chance, origin = self._chance, shape.origin
        if origin is Literal:
            return str(chance.choice(shape.arguments))
        if origin is bool:
            return chance.choice(["yes", "no"])
        if origin is int:
            lowest, highest = (
                (shape.bounds.lowest, shape.bounds.highest) if shape.bounds else (0, 9)
            )
            least = max(lowest, -2)
            return str(chance.randint(least, min(highest, least + chance.choice([4, 20, 300]))))
        if origin is date:
            return self.day()
        if origin is time:
            return f"{chance.randrange(24):02}:{chance.choice(['00', '30'])}"
        if origin is Decimal:
            return chance.choice(["0", "-1000000", "0.5"])
        if origin is Formula:
            return self._formula()
        if origin is str:
            return self._name(description, known)
        return self._varied(chance.choice(known or _FIGURES))

    def _formula(self):
        chance, trades = self._chance, self._rules["inputs"]["trades"]
        quantity, price = trades["quantity"], trades.get("price", "1")
        tests = [
            f"{name} is {value}"
            for rule in (trades, self._rules["inputs"]["participants"])
            for name, column in rule["columns"].items()
            for value in column.get("values", ())
        ]
        return chance.choice(
            [
                chance.choice(_FIGURES),
                chance.choice(_FIGURES),
                chance.choice(list(self._rules["parameters"])),
                chance.choice([quantity, f"abs({quantity})", f"{quantity} * {price} / 3"]),
                chance.choice([*tests, f"{price} < 0", f"{quantity} > 100"]),
                chance.choice([*tests, f"{trades['date']} >= {self.day()}"]),
            ]
        )

    def _name(self, description, known):
        """One of the kind that precedent names, or else that the key's description speaks of."""
        kinds = {name: list(own) for name, own in self._rules.items() if isinstance(own, dict)}
        for name, rule in self._rules["inputs"].items():
            kinds[f"columns of {name}"] = list(rule["columns"])
        fitting = [names for names in kinds.values() if set(names) & set(known)]
        fitting = fitting or [
            names for kind, names in kinds.items() if kind[:5] in description.lower() and names
        ]
        if fitting and self._chance.random() < 0.9:
            return self._chance.choice(self._chance.choice(fitting))
        examples = re.findall(r"such as (\S+)", description)
        return self._chance.choice([*known[:20], *examples, f"drawn_{self._chance.randrange(9)}"])

    def _varied(self, value):
        if isinstance(value, str) and "\n" not in value and self._chance.random() < 0.5:
            return self._scaled(value)
        return value

    def _scaled(self, text):
        def scaled(match):
            number = (Decimal(match[0]) or Decimal("0.02")) * self._chance.choice(_FACTORS)
            is_whole = not match[1] and number >= 1
            return str(round(number)) if is_whole else f"{number.normalize():f}"

        return _NUMBER.sub(scaled, text, count=1)
