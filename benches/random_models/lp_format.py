"""Writes a model in the CPLEX LP format. Variable `i` is named `xi`."""

import math

from random_models.model import Model, Row, Terms


def to_lp(model: Model) -> str:
    """The file's text. Every variable occurs in the objective, which fixes their order."""
    columns = list(enumerate(model.columns))
    lines = ["Maximize" if model.maximise else "Minimize"]
    lines.append(f" obj: {_expression({index: column.cost for index, column in columns})}")
    lines.append("Subject To")
    lines += [f" r{index}: {_row(row)}" for index, row in enumerate(model.rows)]
    sections = {
        "Bounds": [f" {column.lower} <= x{index} <= {column.upper}" for index, column in columns],
        "General": [f" x{index}" for index, column in columns if column.is_integer],
        "Semi-Continuous": [f" x{index}" for index, column in columns if column.is_semi],
        "SOS": [
            f" s{number}: S{ordered.width}:: "
            + " ".join(f"x{index}:{place}" for place, index in enumerate(ordered.members, start=1))
            for number, ordered in enumerate(model.ordered_sets)
        ],
    }
    for title, entries in sections.items():
        lines += [title, *entries] if entries else []
    return "\n".join([*lines, "End", ""])


def _expression(terms: Terms) -> str:
    return " ".join(
        f"{'-' if value < 0 else '+'} {abs(value)} x{index}" for index, value in terms.items()
    )


def _row(row: Row) -> str:
    text = _expression(row.terms)
    if row.condition is not None:
        text = f"x{row.condition[0]} = {row.condition[1]} -> {text}"
    if row.lower == row.upper:
        return f"{text} = {row.upper}"
    if row.lower == -math.inf:
        return f"{text} <= {row.upper}"
    if row.upper == math.inf:
        return f"{text} >= {row.lower}"
    return f"{row.lower} <= {text} <= {row.upper}"
