#!/usr/bin/env python3
"""Runs `mip-driver explain` on infeasible models, and has HiGHS confirm each answer."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

from comparison.arguments import positive_seconds
from comparison.index import read_index, select
from explanations.families import FAMILIES
from explanations.judge import Member, Reading, objection
from random_models.lp_format import to_lp

# The time that a run may take beyond its limit before it counts as hung.
GRACE_SECONDS = 10


@dataclass(frozen=True)
class Case:
    """An infeasible model, and the line of the table that it counts for."""

    group: str
    name: str
    path: Path


@dataclass(frozen=True)
class Result:
    """Our answer, and what HiGHS has against it."""

    members: int
    is_irreducible: bool
    seconds: float
    has_feasible_relaxation: bool
    objection: str


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="the folder of the models")
    add("index", type=Path, help="their index")
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--sets", default="infeasible-lp", help="sets of the index, or '' for none (infeasible-lp)")
    add("--models", default="", help="only these models of the sets")
    add("--count", type=int, default=200, help="integer models to generate (200)")
    add("--first-seed", type=int, default=0, help="the seed of the first of them (0)")
    add("--time-limit", type=positive_seconds, default=60.0, help="our seconds a model (60)")
    add("--verbose", action="store_true", help="print a line for every model")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary}: no such file")
    try:
        sets, names = (
            text.replace(",", " ").split() for text in (arguments.sets, arguments.models)
        )
        arguments.instances = select(read_index(arguments.index, arguments.folder), sets, names)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    return arguments


def generated(seed: int, folder: Path) -> Case:
    """The first model of the seed's family that HiGHS finds infeasible."""
    family, random, path = FAMILIES[seed % len(FAMILIES)], Random(seed), folder / "model.lp"
    while True:
        path.write_text(to_lp(family(random)))
        if Reading(path).status() == "infeasible":
            return Case(family.__name__, f"{family.__name__}, seed {seed}", path)


def cases(arguments: argparse.Namespace, folder: Path) -> Iterator[Case]:
    """The listed models, and then the generated ones."""
    yield from (Case("listed", each.name, each.path) for each in arguments.instances)
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        yield generated(seed, folder)


def examine(case: Case, arguments: argparse.Namespace, written: Path) -> Result:
    """Explains the model, and asks HiGHS about the answer."""
    limit = arguments.time_limit
    command = [arguments.binary.absolute(), "explain", case.path, "--json", "--quiet"]
    command += ["--write", written, "--time-limit", str(limit)]
    try:
        run = subprocess.run(
            command, capture_output=True, timeout=limit + GRACE_SECONDS, check=True
        )
    except subprocess.SubprocessError as error:
        return Result(0, False, limit, False, str(error))
    answer = json.loads(run.stdout)
    if answer["status"] != "infeasible":
        return Result(0, False, answer["seconds"], False, f"our status is {answer['status']}")
    members = [Member(each["kind"], each["name"], each["side"]) for each in answer["members"]]
    return Result(
        len(members),
        answer["irreducible"],
        answer["seconds"],
        Reading(case.path).status(relax=True) == "optimal",
        objection(case.path, written, members, answer["irreducible"]),
    )


def table_row(group: str, results: list[Result]) -> str:
    """One line of the Markdown table."""
    cells = [
        group,
        len(results),
        sum(result.has_feasible_relaxation for result in results),
        sum(result.is_irreducible for result in results),
        sum(not result.objection for result in results),
        statistics.median_low(result.members for result in results),
        f"{statistics.median(result.seconds for result in results):.2f}",
        f"{max(result.seconds for result in results):.2f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> int:
    """Exit 0 if HiGHS confirms every answer, and 1 otherwise."""
    arguments = parse_arguments()
    groups: defaultdict[str, list[Result]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for case in cases(arguments, Path(folder)):
            result = examine(case, arguments, Path(folder) / "subsystem.mps")
            groups[case.group].append(result)
            if arguments.verbose or result.objection or not result.is_irreducible:
                claim = "irreducible" if result.is_irreducible else "not called irreducible"
                figures = f"{result.members} members, {claim}, {result.seconds:.2f} s"
                print(f"{case.name}: {figures}: {result.objection or 'confirmed'}", flush=True)
    print(
        "| models | count | feasible relaxation | called irreducible | confirmed "
        "| median members | median seconds | most seconds |\n|---" + "|--:" * 7 + "|"
    )
    for group, results in groups.items():
        print(table_row(group, results))
    return int(any(result.objection for results in groups.values() for result in results))


if __name__ == "__main__":
    sys.exit(main())
