"""Expressions and constraints as people read them. A long one is cut short."""

import math
from collections.abc import Callable

import numpy as np

from mip_driver._arrays import Shape
from mip_driver._terms import Lines

SHOWN_TERMS = 8
SHOWN_ENTRIES = 3


def array(kind: str, shape: Shape, formula: Callable[[int], str]) -> str:
    """An array's `repr`, with the formulas of its first entries."""
    if not shape:
        return f"<{kind} {formula(0)}>"
    size = math.prod(shape)
    entries = [formula(position) for position in range(min(size, SHOWN_ENTRIES))]
    return f"<{kind} {shape}: {', '.join(entries + ['...'] * (size > SHOWN_ENTRIES))}>"


def linear(lines: Lines, position: int, constant: float, name_of: Callable[[int], str]) -> str:
    """One line with a constant, such as `2 x - y + 1`."""
    line = lines.chosen(np.array([position])).merged()
    terms = zip(line.coefficients[:SHOWN_TERMS], line.columns[:SHOWN_TERMS].tolist(), strict=True)
    words = [_term(coefficient, name_of(column)) for coefficient, column in terms]
    if line.columns.size > SHOWN_TERMS:
        words.append("+ ...")
    if constant or not words:
        words.append(_term(constant, ""))
    text = " ".join(words)
    return text[2:] if text.startswith("+") else f"-{text[2:]}"


def relation(lower: float, body: str, upper: float) -> str:
    """A row, such as `x + y <= 4`."""
    if lower == upper:
        return f"{body} == {upper:g}"
    if lower == -math.inf:
        return f"{body} <= {upper:g}"
    return f"{body} >= {lower:g}" if upper == math.inf else f"{lower:g} <= {body} <= {upper:g}"


def _term(coefficient: float, name: str) -> str:
    size = "" if name and abs(coefficient) == 1 else f"{abs(coefficient):g}"
    return " ".join(filter(None, ("-" if coefficient < 0 else "+", size, name)))
