"""Integer models that are often infeasible, mostly with a feasible relaxation."""

import itertools
import math
from collections.abc import Callable, Iterable
from random import Random

from random_models.model import Column, Model, Row, Terms


def _columns(model: Model, count: int, upper: float = 1, is_integer: bool = True) -> list[int]:
    first = len(model.columns)
    model.columns += [Column(0, 0, upper, is_integer)] * count
    return list(range(first, first + count))


def _ones(columns: Iterable[int]) -> Terms:
    return dict.fromkeys(columns, 1)


def _at_most(terms: Terms, side: float) -> Row:
    return Row(-math.inf, terms, side)


def _assignment(model: Model, items: int, places: int) -> list[list[int]]:
    """A binary for each item and place, with the rows that give each item one place."""
    choices = [_columns(model, places) for _ in range(items)]
    model.rows += [Row(1, _ones(choice), 1) for choice in choices]
    return choices


def colouring(random: Random) -> Model:
    """Three colours for a random graph."""
    model, size = Model(), random.randint(10, 24)
    has = _assignment(model, size, 3)
    edges = random.sample(list(itertools.combinations(has, 2)), round(2.5 * size))
    model.rows += [_at_most(_ones(pair), 1) for a, b in edges for pair in zip(a, b, strict=True)]
    return model


def clauses(random: Random) -> Model:
    """Random clauses of three literals, more than can usually be satisfied."""
    model = Model()
    columns = _columns(model, random.randint(12, 30))
    for _ in range(5 * len(columns)):
        terms: Terms = {column: random.choice((1, -1)) for column in random.sample(columns, 3)}
        model.rows.append(Row(1 - list(terms.values()).count(-1), terms, math.inf))
    return model


def packing(random: Random) -> Model:
    """Items whose total size would fit into the bins, if only they could be cut."""
    model, bins = Model(), random.randint(3, 4)
    sizes = [random.randint(26, 60) for _ in range(2 * bins + 1)]
    places = _assignment(model, len(sizes), bins)
    capacity = math.ceil(sum(sizes) / bins) + random.randint(0, 4)
    for contents in zip(*places, strict=True):
        model.rows.append(_at_most(dict(zip(contents, sizes, strict=True)), capacity))
    return model


def scheduling(random: Random) -> Model:
    """Jobs with time windows on one machine: continuous starts, and a big M for each order."""
    model, horizon = Model(), 60
    lengths = [random.randint(3, 9) for _ in range(random.randint(6, 10))]
    for _ in lengths:
        release = random.randint(0, 35)
        model.columns.append(Column(0, release, release + random.randint(2, 14), False))
    for a, b in itertools.combinations(range(len(lengths)), 2):
        [is_before] = _columns(model, 1)
        model.rows.append(_at_most({a: 1, b: -1, is_before: horizon}, horizon - lengths[a]))
        model.rows.append(_at_most({b: 1, a: -1, is_before: -horizon}, -lengths[b]))
    return model


def parity(random: Random) -> Model:
    """Sums of binaries that must be odd or even, each with an unbounded integer for its half."""
    model = Model()
    columns = _columns(model, random.randint(6, 12))
    for half in _columns(model, len(columns) + 1, math.inf):
        side = random.randint(0, 1)
        model.rows.append(Row(side, {**_ones(random.sample(columns, 3)), half: -2}, side))
    return model


def change(random: Random) -> Model:
    """An amount to pay with a few large coins, among harmless limits on their numbers."""
    model = Model()
    coins = _columns(model, random.randint(3, 5), math.inf)
    amount = random.randint(150, 400)
    model.rows.append(Row(amount, {coin: random.randint(31, 97) for coin in coins}, amount))
    for _ in range(8):
        model.rows.append(_at_most(_ones(random.sample(coins, 2)), random.randint(4, 12)))
    return model


def slabs(random: Random) -> Model:
    """General integers in thin slabs around a fractional point."""
    model = Model()
    columns = _columns(model, random.randint(4, 8), 10)
    centre = [random.uniform(1, 9) for _ in columns]
    for _ in range(len(columns) + 2):
        terms: Terms = {
            column: random.choice((-1, 1)) * random.randint(1, 9)
            for column in random.sample(columns, 3)
        }
        middle = sum(value * centre[column] for column, value in terms.items())
        model.rows.append(_at_most(terms, math.ceil(middle) + random.randint(0, 2)))
        model.rows.append(Row(math.floor(middle) - random.randint(0, 2), terms, math.inf))
    return model


def depots(random: Random) -> Model:
    """Continuous deliveries from depots, whose rents exceed the budget by little or by much."""
    model = Model()
    is_open = _columns(model, random.randint(5, 8))
    outflows: list[Terms] = [{depot: -random.randint(40, 70)} for depot in is_open]
    for _ in range(random.randint(8, 14)):
        flows = _columns(model, 3, math.inf, False)
        model.rows.append(Row(random.randint(8, 20), _ones(flows), math.inf))
        for flow, outflow in zip(flows, random.sample(outflows, 3), strict=True):
            outflow[flow] = 1
    model.rows += [_at_most(outflow, 0) for outflow in outflows]
    rents: Terms = {depot: random.randint(80, 120) + 0.5 for depot in is_open}
    model.rows.append(_at_most(rents, random.randint(250, 380)))
    return model


FAMILIES: list[Callable[[Random], Model]] = [
    colouring,
    clauses,
    packing,
    scheduling,
    parity,
    change,
    slabs,
    depots,
]
