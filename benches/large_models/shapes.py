"""The shapes. Each fills an empty model with about so many nonzeros."""

import itertools
import math
from collections.abc import Callable
from pathlib import Path
from random import Random

from large_models.mps import Model


def dense_row(model: Model, nonzeros: int, draw: Random) -> None:
    """One knapsack, whose profits follow its weights."""
    weights = [draw.randint(1000, 999_999) for _ in range(nonzeros)]
    terms = [(model.integer(-weight - draw.randint(0, 9999)), weight) for weight in weights]
    model.row(terms, "L", sum(weights) // 2)


def dense_column(model: Model, nonzeros: int, draw: Random) -> None:
    """A ring of rows that all hold the one column that bounds their loads."""
    load = model.real(nonzeros // 30, 1000)
    items = [model.integer(-draw.randint(1, 99)) for _ in range(nonzeros // 3)]
    for first, second in itertools.pairwise([*items, items[0]]):
        terms = [(first, draw.randint(10, 99)), (second, draw.randint(10, 99)), (load, -1)]
        model.row(terms, "L", draw.randint(0, 50))


def square(model: Model, nonzeros: int, draw: Random) -> None:
    """As many packing rows as general integers, with five entries each in random places."""
    columns = [model.integer(-draw.randint(1, 99), 9) for _ in range(nonzeros // 5)]
    for _ in columns:
        terms = [(column, draw.randint(1, 99)) for column in draw.sample(columns, 5)]
        model.row(terms, "L", draw.randint(100, 999))


def wide(model: Model, nonzeros: int, draw: Random) -> None:
    """Set cover with 500 rows, and ten of them in each set."""
    for _ in range(500):
        model.row([], "G", 1)
    for _ in range(nonzeros // 10):
        column = model.integer(draw.randint(1, 99))
        column.entries = [(row, 1) for row in draw.sample(range(len(model.rows)), 10)]


def tall(model: Model, nonzeros: int, draw: Random) -> None:
    """Covering rows of ten entries each over 200 general integers."""
    columns = [model.integer(draw.randint(50, 99), 20) for _ in range(200)]
    for _ in range(nonzeros // 10):
        terms = [(column, draw.randint(1, 99)) for column in draw.sample(columns, 10)]
        model.row(terms, "G", draw.randint(100, 999))


def dense_block(model: Model, nonzeros: int, draw: Random) -> None:
    """Fifty knapsacks that each hold every item."""
    items = [model.integer(-draw.randint(500, 999)) for _ in range(nonzeros // 50)]
    for _ in range(50):
        model.row([(item, draw.randint(1, 999)) for item in items], "L", 125 * len(items))


def lot_sizing(model: Model, nonzeros: int, draw: Random) -> None:
    """One product with a capacity and a setup cost, over a long chain of periods."""
    carried = model.real(0, 0)
    for _ in range(nonzeros // 5):
        made, stock = model.real(draw.randint(1, 9), 400), model.real(draw.randint(1, 3), 9999)
        model.row([(carried, 1), (made, 1), (stock, -1)], "E", draw.randint(10, 199))
        model.row([(made, 1), (model.integer(draw.randint(200, 999)), -400)], "L", 0)
        carried = stock


def scheduling(model: Model, nonzeros: int, draw: Random) -> None:
    """Weighted start times on one machine, with two big-M rows for each pair of jobs."""
    lengths = [draw.randint(1, 99) for _ in range(math.isqrt(nonzeros // 3))]
    horizon = sum(lengths)
    jobs = [(model.real(draw.randint(1, 9), horizon - length), length) for length in lengths]
    for (first, first_length), (second, second_length) in itertools.combinations(jobs, 2):
        is_before = model.integer(0)
        model.row([(first, 1), (second, -1), (is_before, horizon)], "L", horizon - first_length)
        model.row([(second, 1), (first, -1), (is_before, -horizon)], "L", -second_length)


SHAPES: dict[str, Callable[[Model, int, Random], None]] = {
    shape.__name__: shape
    for shape in [dense_row, dense_column, square, wide, tall, dense_block, lot_sizing, scheduling]
}


def write(shape: str, nonzeros: int, path: Path) -> None:
    """Writes the model of this shape and size, which is the same each time."""
    model = Model()
    SHAPES[shape](model, nonzeros, Random(0))
    with path.open("w") as file:
        file.writelines(model.lines())
