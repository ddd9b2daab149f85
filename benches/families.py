#!/usr/bin/env python3
"""Writes seeded models whose weak relaxations need deep cuts, or branching on sets."""

import argparse
import itertools
import math
import random
from collections.abc import Callable
from pathlib import Path

from comparison.arguments import positive_count
from large_models.mps import Column, Model

Arc = tuple[int, int, int]


def arcs_of(nodes: int, neighbours: int, draw: random.Random) -> list[Arc]:
    """Tail, head and length of arcs between near points of a square, and of a ring through all."""
    points = [(draw.uniform(0, 100), draw.uniform(0, 100)) for _ in range(nodes)]

    def length(tail: int, head: int) -> int:
        return 1 + round(math.dist(points[tail], points[head]))

    pairs = {(node, (node + 1) % nodes) for node in range(nodes)}
    for node in range(nodes):
        near = sorted((length(node, other), other) for other in range(nodes) if other != node)
        for _, other in near[:neighbours]:
            pairs |= {(node, other), (other, node)}
    return [(tail, head, length(tail, head)) for tail, head in sorted(pairs)]


def conserve(model: Model, arcs: list[Arc], flows: list[Column], supplies: list[int]) -> None:
    """Adds the rows that make each node's outflow exceed its inflow by its supply."""
    terms: list[list[tuple[Column, int]]] = [[] for _ in supplies]
    for (tail, head, _), flow in zip(arcs, flows, strict=True):
        terms[tail].append((flow, 1))
        terms[head].append((flow, -1))
    for node, supply in enumerate(supplies):
        model.row(terms[node], "E", supply)


def fixed_charge(model: Model, draw: random.Random) -> None:
    """One commodity goes from a few sources to many sinks, on arcs that must be paid for."""
    nodes, sources = 120, 4
    arcs = arcs_of(nodes, 4, draw)
    supplies = [-draw.randint(5, 25) if draw.random() < 0.4 else 0 for _ in range(nodes)]
    supplies[:sources] = [0] * sources
    total = -sum(supplies)
    supplies[:sources] = [(total + source) // sources for source in range(sources)]
    flows = [model.real(1 + length // 10, total) for _, _, length in arcs]
    for flow, (_, _, length) in zip(flows, arcs, strict=True):
        model.row([(flow, 1), (model.integer(30 * length), -total)], "L", 0)
    conserve(model, arcs, flows, supplies)


def multicommodity(model: Model, draw: random.Random) -> None:
    """Several commodities share the capacity of the arcs that are opened."""
    nodes, commodities = 25, 30
    arcs = arcs_of(nodes, 5, draw)
    loads: list[list[tuple[Column, int]]] = [[] for _ in arcs]
    for _ in range(commodities):
        amount, supplies = draw.randint(5, 25), [0] * nodes
        source, sink = draw.sample(range(nodes), 2)
        supplies[source], supplies[sink] = amount, -amount
        flows = [model.real(1 + length // 10, amount) for _, _, length in arcs]
        conserve(model, arcs, flows, supplies)
        for load, flow in zip(loads, flows, strict=True):
            load.append((flow, 1))
    for load, (_, _, length) in zip(loads, arcs, strict=True):
        model.row([*load, (model.integer(15 * length), -draw.randint(80, 200))], "L", 0)


def lot_sizing(model: Model, draw: random.Random, levels: int = 1) -> None:
    """Items share a machine on each level, with set-up times. Each level feeds the one before."""
    items, periods = 24 // levels, 24
    demands = [[draw.randint(0, 180) * (at > 1) for at in range(periods)] for _ in range(items)]
    consumers: list[list[Column]] = []
    for level in range(levels):
        usage: list[list[tuple[Column, int]]] = [[] for _ in range(periods)]
        lots = []
        for item, demand in enumerate(demands):
            holding = draw.randint(1, 2) + 2 * (levels - 1 - level)
            setup_cost, setup_time = draw.randint(200, 1000), draw.randint(10, 50)
            lots.append([model.real(0, sum(demand)) for _ in range(periods)])
            stocks = [model.real(holding, sum(demand)) for _ in range(periods)]
            for period, (lot, stock) in enumerate(zip(lots[-1], stocks, strict=True)):
                balance = [(lot, 1), (stock, -1)] + [(stocks[period - 1], 1)] * (period > 0)
                if level == 0:
                    model.row(balance, "E", demand[period])
                else:
                    model.row([*balance, (consumers[item][period], -1)], "E", 0)
                setup = model.integer(setup_cost)
                model.row([(lot, 1), (setup, -1 - sum(demand[period:]))], "L", 0)
                usage[period] += [(lot, 1), (setup, setup_time)]
        for terms in usage:
            model.row(terms, "L", 108 * items)
        consumers = lots


def exclusive_transport(model: Model, draw: random.Random) -> None:
    """Sources supply sinks, each of which refuses to take from both of some pairs of sources."""
    sources, sinks = 50, 15
    flows = [
        [model.real(draw.randint(300, 800), 200) for _ in range(sinks)] for _ in range(sources)
    ]
    for outflows in flows:
        model.row(((flow, 1) for flow in outflows), "L", draw.randint(50, 200))
    for sink in range(sinks):
        model.row(((outflows[sink], 1) for outflows in flows), "E", draw.randint(250, 450))
        pairs = itertools.combinations(range(sink, sources * sinks, sinks), 2)
        model.sets += [pair for pair in pairs if draw.random() < 0.36]


def time_indexed(model: Model, draw: random.Random) -> None:
    """Jobs with release dates each choose a start on one machine, for the least weighted delay."""
    lengths = [draw.randint(2, 20) for _ in range(30)]
    horizon = 3 * sum(lengths) // 2
    usage: list[list[tuple[Column, int]]] = [[] for _ in range(horizon)]
    for length in lengths:
        release, weight = draw.randint(0, horizon // 3), draw.randint(1, 10)
        starts = range(release, horizon - length + 1)
        choices = [model.integer(weight * (start - release)) for start in starts]
        model.row(((choice, 1) for choice in choices), "E", 1)
        for start, choice in zip(starts, choices, strict=True):
            for terms in usage[start : start + length]:
                terms.append((choice, 1))
    for terms in usage:
        model.row(terms, "L", 1)


def levels_of_plants(model: Model, draw: random.Random) -> None:
    """Each plant runs at one of many levels, whose costs are concave, to meet the demands."""
    plants, levels, demands = 30, 40, 8
    supplies: list[list[tuple[Column, int]]] = [[] for _ in range(demands)]
    for _ in range(plants):
        scale, yields = draw.uniform(800, 1200), [draw.randint(1, 20) for _ in supplies]
        costs = [round(scale * (level**0.8 + level**2 / 200)) for level in range(levels)]
        choices = [model.integer(cost) for cost in costs]
        model.row(((choice, 1) for choice in choices), "E", 1)
        for terms, amount in zip(supplies, yields, strict=True):
            terms += [(choices[level], amount * level) for level in range(1, levels)]
    for terms in supplies:
        model.row(terms, "G", draw.randint(1500, 2500))


FAMILIES: dict[str, Callable[[Model, random.Random], None]] = {
    "fixed-charge": fixed_charge,
    "multicommodity": multicommodity,
    "lot-sizing": lot_sizing,
    "multilevel": lambda model, draw: lot_sizing(model, draw, levels=3),
    "exclusive-transport": exclusive_transport,
    "time-indexed": time_indexed,
    "levels": levels_of_plants,
}


def main() -> None:
    """Writes FAMILY-SEED.mps for each family and seed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the files go")
    parser.add_argument("--seeds", type=positive_count, default=3, help="models a family (3)")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, fill in FAMILIES.items():
        for seed in range(arguments.seeds):
            model = Model()
            fill(model, random.Random(seed))
            (arguments.folder / f"{name}-{seed}.mps").write_text("".join(model.lines()))


if __name__ == "__main__":
    main()
