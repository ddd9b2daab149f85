"""Shrinks a model for as long as it keeps failing."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from random_models.model import Model, OrderedSet, Row

Step = Callable[[Model, int], Iterator[Model]]


def shrink(model: Model, fails: Callable[[Model], bool]) -> Model:
    """A failing model that no single step makes simpler."""
    steps: list[tuple[Step, Callable[[Model], int]]] = [
        (_without_row, lambda model: len(model.rows)),
        (_without_ordered_set, lambda model: len(model.ordered_sets)),
        (_without_column, lambda model: len(model.columns)),
        (_with_shorter_row, lambda model: len(model.rows)),
        (_without_cost, lambda model: len(model.columns)),
    ]
    before = None
    while model != before:
        before = model
        for step, count in steps:
            for index in reversed(range(count(model))):
                if index < count(model):
                    model = next(filter(fails, step(model, index)), model)
    return model


def _without_row(model: Model, index: int) -> Iterator[Model]:
    yield replace(model, rows=model.rows[:index] + model.rows[index + 1 :])


def _without_ordered_set(model: Model, index: int) -> Iterator[Model]:
    yield replace(model, ordered_sets=model.ordered_sets[:index] + model.ordered_sets[index + 1 :])


def _without_column(model: Model, index: int) -> Iterator[Model]:
    """Fixes the column at zero or at one, and takes it out."""
    if len(model.columns) == 1:
        return
    ordered_sets = [
        OrderedSet(each.width, tuple(old - (old > index) for old in each.members if old != index))
        for each in model.ordered_sets
    ]
    for value in (0, 1):
        rows = (_substituted(row, index, value) for row in model.rows)
        yield Model(
            model.maximise,
            model.columns[:index] + model.columns[index + 1 :],
            [row for row in rows if row is not None and row.terms],
            [each for each in ordered_sets if len(each.members) > each.width],
        )


def _substituted(row: Row, index: int, value: int) -> Row | None:
    condition = row.condition
    if condition is not None:
        trigger, when = condition
        if trigger == index and when != value:
            return None
        condition = None if trigger == index else (trigger - (trigger > index), when)
    shift = row.terms.get(index, 0) * value
    terms = {old - (old > index): factor for old, factor in row.terms.items() if old != index}
    return Row(round(row.lower - shift, 6), terms, round(row.upper - shift, 6), condition)


def _with_shorter_row(model: Model, index: int) -> Iterator[Model]:
    row = model.rows[index]
    for dropped in row.terms if len(row.terms) > 1 else ():
        terms = {column: value for column, value in row.terms.items() if column != dropped}
        rows = list(model.rows)
        rows[index] = replace(row, terms=terms)
        yield replace(model, rows=rows)


def _without_cost(model: Model, index: int) -> Iterator[Model]:
    if model.columns[index].cost:
        columns = list(model.columns)
        columns[index] = replace(columns[index], cost=0)
        yield replace(model, columns=columns)
