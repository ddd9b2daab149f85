"""Vehicle routing with lazy rows and a heuristic of our own.

Vehicles of one capacity leave a depot, which is the place 0, and serve each customer once. The
model only says that each customer is entered and left. The rows that forbid a tour without the
depot, or with too much load, are too many to write down: a callback adds those that are broken.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mip_driver import Constraint, Model, Point, Result

CAPACITY = 15

Tour = list[int]


class Routing:
    """The model for random customers, and its two callbacks."""

    def __init__(self, customers: int, seed: int = 0) -> None:
        random = np.random.default_rng(seed)
        places = random.integers(100, size=(customers + 1, 2))
        self.distance = np.linalg.norm(places[:, np.newaxis] - places, axis=2).round()
        self.demand = np.append(0, random.integers(1, 8, size=customers))

        self.model = Model(name="vehicle routing")
        self.drives = self.model.add_binary(self.distance.shape, name="drives")
        self.model.set_variables(np.diagonal(self.drives), upper=0)
        self.model.add(self.drives[1:].sum(axis=1) == 1, name="leave")
        self.model.add(self.drives[:, 1:].sum(axis=0) == 1, name="enter")
        self.model.set_objective((self.distance * self.drives).sum())

    def solve(self) -> Result:
        """The shortest tours."""
        return self.model.solve(lazy_rows=self.capacity_rows, heuristic=self.follow_the_lp)

    def capacity_rows(self, point: Point) -> Iterator[Constraint]:
        """The customers of a tour must be entered by as many vehicles as their demand fills."""
        for tour in tours(point[self.drives]):
            vehicles = math.ceil(self.demand[tour].sum() / CAPACITY)
            entries = self.drives[:, tour].sum() - self.drives[np.ix_(tour, tour)].sum()
            if point[entries] < vehicles - 0.5:
                yield entries >= vehicles

    def follow_the_lp(self, point: Point) -> dict[object, NDArray[np.float64]]:
        """Drives on to the customer that the LP likes best, and home when no customer fits."""
        appeal = point[self.drives] - self.distance / self.distance.max()
        drives = np.zeros(self.distance.shape)
        waiting, here, load = list(range(1, len(drives))), 0, 0
        while waiting or here:
            fitting = [each for each in waiting if load + self.demand[each] <= CAPACITY]
            there = fitting[appeal[here, fitting].argmax()] if fitting else 0
            drives[here, there] = 1
            waiting = [each for each in waiting if each != there]
            here, load = there, load + self.demand[there] if there else 0
        return {self.drives: drives}


def tours(drives: NDArray[np.float64]) -> Iterator[Tour]:
    """The customers of each tour in order: first the tours from the depot, then any others."""
    seen = {0}
    for here in itertools.chain(np.flatnonzero(drives[0] > 0.5).tolist(), range(len(drives))):
        tour = []
        while here not in seen:
            seen.add(here)
            tour.append(here)
            here = int(drives[here].argmax())
        if tour:
            yield tour


def main() -> None:
    """Prints the tours for ten customers."""
    routing = Routing(customers=10)
    result = routing.solve()
    for tour in tours(result[routing.drives]):
        print(f"load {routing.demand[tour].sum():2}:", *[0, *tour, 0])
    print(f"The tours are {result.objective:g} long, which is {result.status}.")


if __name__ == "__main__":
    main()
