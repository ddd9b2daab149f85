"""Seeded random models.

A model is a few blocks of known structure, tied together by general rows. Most rows are placed
around a planted point, so most models are feasible; a few are shifted past it on purpose. All data
have at most three decimals, so that no answer hangs on a solver's tolerance.
"""

import math
import random
from dataclasses import replace

from random_models.model import Column, Model, OrderedSet, Point, Row, Terms, activity

# Block sizes and their shares. The rare large ones need cuts and a tree, and take most of the time.
SIZES = {2: 22, 3: 22, 5: 22, 8: 18, 12: 10, 18: 5, 26: 1}
# The share of models with indicator rows or ordered sets, which need the slower peer.
LOGICAL_SHARE = 0.12
# The share of rows that need not hold at the planted point.
SHIFTED_SHARE = 0.02
# Integer domains: narrow, negative, wide, one-sided and free. Continuous columns use them too.
DOMAINS = {
    (0, 1): 8,
    (0, 5): 5,
    (-4, 7): 3,
    (2, 2): 0.3,
    (0, 1000): 1,
    (-100_000, 100_000): 0.5,
    (0, math.inf): 1.5,
    (-math.inf, 9): 0.3,
    (-math.inf, math.inf): 0.5,
}


class Builder:
    """A model under construction, with its planted point."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.model = Model(maximise=self.random.random() < 0.3)
        self.point: Point = []
        self.decimals = self.random.choice([0, 0, 1, 2])

    def number(self, low: float, high: float) -> float:
        """A number with this model's count of decimals."""
        return round(self.random.uniform(low, high), self.decimals)

    def column(self, column: Column, planted: float) -> int:
        """Adds a column whose cost is given for a minimisation."""
        cost = -column.cost if self.model.maximise else column.cost
        self.model.columns.append(replace(column, cost=cost))
        self.point.append(planted)
        return len(self.point) - 1

    def binary(self, cost: float, planted: bool) -> int:
        """Adds a binary column."""
        return self.column(Column(cost, 0, 1, True), float(planted))

    def some_columns(self, most: int) -> list[int]:
        """Between one and `most` different columns."""
        count = min(len(self.point), self.random.randint(1, most))
        return self.random.sample(range(len(self.point)), count)

    def row(self, lower: float, terms: Terms, upper: float) -> None:
        """Adds a row as it is."""
        self.model.rows.append(Row(lower, terms, upper))

    def planted_row(self, terms: Terms, sense: str, slack: float) -> None:
        """Adds a row of sense `<`, `>`, `=` or `range` around the planted point."""
        centre = activity(terms, self.point)
        if self.random.random() < SHIFTED_SHARE:
            centre += self.number(-20, 20)
        slack = 0 if sense == "=" else slack
        lower = -math.inf if sense == "<" else round(centre - slack, 3)
        upper = math.inf if sense == ">" else round(centre + slack, 3)
        self.row(lower, terms, upper)


def general_columns(builder: Builder, size: int) -> None:
    """Integer and continuous columns on every kind of domain."""
    for lower, upper in builder.random.choices(list(DOMAINS), list(DOMAINS.values()), k=size):
        is_integer = builder.random.random() < 0.65
        planted = builder.random.uniform(max(lower, -20), min(upper, 20))
        cost = builder.number(-9, 9) if builder.random.random() < 0.8 else 0
        builder.column(Column(cost, lower, upper, is_integer), round(planted, 1 - is_integer))


def general_rows(builder: Builder, count: int) -> None:
    """Rows of every sense over any columns, now and then followed by a parallel one."""
    for _ in range(count):
        terms = {index: builder.number(-9, 9) or 1 for index in builder.some_columns(6)}
        sense = builder.random.choice(["<", "<", "<", ">", ">", "=", "range"])
        builder.planted_row(terms, sense, builder.number(0, 8))
        if builder.random.random() < 0.05:
            doubled = {index: -2 * value for index, value in terms.items()}
            builder.planted_row(doubled, builder.random.choice("<>"), builder.number(0, 8))


def knapsacks(builder: Builder, size: int) -> None:
    """Items whose profit follows their weight, in up to three knapsacks."""
    weights = [builder.number(5, 60) for _ in range(size + 1)]
    most = builder.random.choice([1, 1, 1, 3])
    items = [
        builder.column(Column(-round(weight + builder.number(0, 9), 2), 0, most, True), place % 2)
        for place, weight in enumerate(weights)
    ]
    for _ in range(builder.random.randint(1, 3)):
        terms = dict(zip(items, weights, strict=True))
        if builder.random.random() < 0.3:
            terms[builder.column(Column(builder.number(1, 4), 0, math.inf, False), 0)] = -1
        builder.planted_row(terms, "<", builder.number(0, 20))
        weights = [builder.number(5, 60) for _ in items]


def set_system(builder: Builder, size: int) -> None:
    """Covering, packing or partitioning rows, often with equal costs and so with symmetry."""
    sense = builder.random.choice("<<>>=")
    highest = builder.random.choice([1, 9])
    sign = -1 if sense == "<" else 1
    items = [builder.binary(sign * builder.number(1, highest), p % 3 == 0) for p in range(size + 2)]
    chosen = [item for item in items if builder.point[item]]
    others = [item for item in items if not builder.point[item]]
    for _ in range(size if sense == "=" else 2 * size):
        members = builder.random.sample(others, min(len(others), builder.random.randint(1, 3)))
        if sense != "<" or len(members) == 1 or builder.random.random() < 0.5:
            members.append(builder.random.choice(chosen))
        lower, upper = -math.inf if sense == "<" else 1, math.inf if sense == ">" else 1
        builder.row(lower, dict.fromkeys(members, 1), upper)


def switched_flow(builder: Builder, planted: float) -> int:
    """A flow that a binary must pay for, through a tight capacity or a big M."""
    capacity = builder.random.choice([planted + builder.number(1, 15)] * 4 + [1e3, 1e5, 1e6])
    flow = builder.column(Column(builder.number(0, 4), 0, math.inf, False), planted)
    switch = builder.binary(builder.number(5, 50), planted > 0)
    builder.row(-math.inf, {flow: 1, switch: -round(capacity, 2)}, 0)
    return flow


def fixed_charge_network(builder: Builder, size: int) -> None:
    """Flow conservation on a random digraph with switched arcs."""
    nodes: list[Terms] = [{} for _ in range(2 + size // 3)]
    for _ in range(size):
        flow = switched_flow(builder, builder.random.choice([0, builder.random.randint(1, 12)]))
        tail, head = builder.random.sample(nodes, 2)
        tail[flow], head[flow] = 1, -1
    for terms in filter(None, nodes):
        builder.planted_row(terms, builder.random.choice("===<>"), 0)


def lot_sizing(builder: Builder, size: int) -> None:
    """Production with set-up costs, and stock that is carried from one period to the next."""
    carried: Terms = {}
    for _ in range(1 + size // 2):
        made = switched_flow(builder, builder.random.randint(1, 12))
        stock = builder.column(Column(builder.number(0, 2), 0, math.inf, False), 0)
        builder.planted_row({**carried, made: 1, stock: -1}, "=", 0)
        carried = {stock: 1}


def semi_continuous_columns(builder: Builder, size: int) -> None:
    """Columns that are zero or within a range, and share a demand."""
    terms: Terms = {}
    for _ in range(min(size, 4)):
        lower = builder.random.randint(2, 6)
        is_integer = builder.random.random() < 0.3
        column = Column(builder.number(-2, 9), lower, lower + 7, is_integer, is_semi=True)
        terms[builder.column(column, builder.random.choice([0, lower + 1]))] = builder.number(1, 4)
    builder.planted_row(terms, builder.random.choice([">", "range"]), builder.number(0, 3))


def indicator_rows(builder: Builder, size: int) -> None:
    """Rows that hold for one value of a binary, which the objective favours."""
    for _ in range(min(size, 5)):
        terms = {index: builder.number(-5, 5) or 1 for index in builder.some_columns(3)}
        when = builder.random.randint(0, 1)
        trigger = builder.binary(builder.number(1, 20) * (-1 if when else 1), not when)
        builder.planted_row(terms, builder.random.choice("<>="), builder.number(-6, 2))
        builder.model.rows[-1] = replace(builder.model.rows[-1], condition=(trigger, when))


def ordered_set(builder: Builder, size: int) -> None:
    """A special ordered set over new columns, which the objective would all like to use."""
    lower = builder.random.choice([0, 0, -3])
    members = tuple(
        builder.column(
            Column(builder.number(-9, 2), lower, builder.number(1, 9), False), place == 0
        )
        for place in range(min(size + 1, 6))
    )
    builder.model.ordered_sets.append(OrderedSet(builder.random.randint(1, 2), members))


BLOCKS = {
    general_columns: 6,
    knapsacks: 3,
    set_system: 3,
    fixed_charge_network: 2,
    lot_sizing: 1,
    semi_continuous_columns: 1,
}


def generate(seed: int) -> Model:
    """The model of this seed."""
    builder = Builder(seed)
    [size] = builder.random.choices(list(SIZES), list(SIZES.values()))
    block_count = builder.random.choice([1, 1, 2, 2, 3])
    for block in builder.random.choices(list(BLOCKS), list(BLOCKS.values()), k=block_count):
        block(builder, size)
    if builder.random.random() < LOGICAL_SHARE:
        builder.random.choice([indicator_rows, ordered_set])(builder, size)
    general_rows(builder, builder.random.randint(0 if builder.model.rows else 1, size))
    return builder.model
