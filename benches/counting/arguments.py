"""Random arguments, and the variables that they need.

A template names a kind of argument in braces, as in `int_abs({int}, {int})`. All arrays of one
template are equally long, unless a kind says otherwise.
"""

import random
import re
from collections.abc import Callable, Iterable

# A model has at most this many variables of a type. Later arguments repeat them.
MOST_VARIABLES = 5


def listed(entries: Iterable[object]) -> str:
    """An array literal."""
    return f"[{', '.join(map(str, entries))}]"


class Arguments:
    """Draws the arguments of one model."""

    def __init__(self, generator: random.Random, shortest: int) -> None:
        self._random = generator
        self._length = generator.randint(shortest, 4)
        self._first = generator.randint(-1, 2)
        # By type, the names so far. A type is `bool` or a range that the domains lie within.
        self._names: dict[str, list[str]] = {}
        self.declarations: list[str] = []

    def fill(self, template: str) -> str:
        """The template, with a random argument for each kind that it names."""
        kinds = self._kinds()
        return re.sub(r"\{(\w+)\}", lambda match: str(kinds[match[1]]()), template)

    def _kinds(self) -> dict[str, Callable[[], object]]:
        length, first, draw = self._length, self._first, self._random
        places = f"{first}..{first + length - 1}"

        def array(entry: Callable[[], object], size: int = length) -> Callable[[], str]:
            return lambda: listed(entry() for _ in range(size))

        def indexed(entry: Callable[[], object]) -> Callable[[], str]:
            return lambda: f"array1d({places}, {array(entry)()})"

        def matrix(entry: Callable[[], object], rows: int) -> Callable[[], str]:
            return lambda: f"array2d(1..{rows}, 1..{length}, {array(entry, rows * length)()})"

        def truth() -> str:
            return draw.choice(["true", "false"])

        def integer() -> str:
            return self._integer(-3, 4)

        def place() -> str:
            return self._integer(first - 1, first + length, is_wide=True)

        return {
            "int": integer,
            "bool": self._boolean,
            "constant": lambda: draw.randint(-3, 4),
            "set": lambda: self._set(-3, 4),
            "amount": lambda: self._integer(0, 3),
            "ints": array(integer),
            "other_ints": lambda: array(integer, draw.randint(1, 4))(),
            "bools": array(self._boolean),
            "amounts": array(lambda: self._integer(0, 2)),
            "constants": array(lambda: draw.randint(-3, 4)),
            "sizes": array(lambda: draw.randint(0, 2)),
            "truths": array(truth),
            "distinct": lambda: listed(draw.sample(range(-2, 4), length)),
            "symbols": array(lambda: self._integer(0, 3, is_wide=True)),
            "places": array(place),
            "successors": indexed(place),
            "loads": indexed(lambda: self._integer(0, 4, is_wide=True)),
            "optional": array(lambda: f"if {self._boolean()} then {integer()} else <> endif"),
            "rows": matrix(lambda: draw.randint(-1, 2), 9),
            "truth_rows": matrix(truth, 3),
            "targets": array(lambda: draw.choice([0, 1, 1, 2, 2, 3, 3]), 6),
        }

    def _set(self, least: int, greatest: int) -> str:
        values = [value for value in range(least, greatest + 1) if self._random.random() < 0.7]
        if values and self._random.random() < 0.5:
            return f"{{{', '.join(map(str, values))}}}"
        low, high = sorted(self._random.randint(least, greatest) for _ in range(2))
        return f"{low}..{high}"

    def _integer(self, least: int, greatest: int, is_wide: bool = False) -> str:
        whole = f"{least}..{greatest}"
        if self._random.random() < 0.15:
            return str(self._random.randint(least, greatest))
        return self._variable(whole, whole if is_wide else self._set(least, greatest))

    def _boolean(self) -> str:
        if self._random.random() < 0.15:
            return self._random.choice(["true", "false"])
        return self._variable("bool", "bool")

    def _variable(self, kind: str, domain: str) -> str:
        known = self._names.setdefault(kind, [])
        if len(known) >= MOST_VARIABLES or (known and self._random.random() < 0.1):
            return self._random.choice(known)
        known.append(f"x{len(self.declarations)}")
        self.declarations.append(f"var {domain}: {known[-1]}")
        return known[-1]
