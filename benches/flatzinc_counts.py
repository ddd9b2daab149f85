#!/usr/bin/env python3
"""Compares fzn-cp-engine with Gecode on the number of solutions of small random models.

Built-ins are written in FlatZinc, plain, reified and half reified. Global constraints are written
in MiniZinc, which gives us our library and Gecode the standard decompositions.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from challenge.driver import register
from comparison.arguments import names, positive_count
from counting.builtins import BUILTINS, builtin_models
from counting.globals import GLOBALS, global_model


def count_solutions(command: list[str], path: Path, text: str) -> int | str:
    """The number of solutions that a command prints for a model, or else its complaint."""
    path.write_text(text, encoding="utf-8")
    finished = subprocess.run(
        [*command, "-a", str(path)], capture_output=True, text=True, check=False
    )
    lines = finished.stdout.splitlines()
    if not {"==========", "=====UNSATISFIABLE====="} & set(lines):
        return finished.stderr.strip() or "no end of the search"
    return lines.count("----------")


def compare(
    name: str, cases: int, counts: Callable[[random.Random], tuple[str, int | str, int | str]]
) -> bool:
    """Compares on the cases of one constraint, up to the first disagreement."""
    feasible = 0
    for seed in range(cases):
        text, ours, theirs = counts(random.Random(f"{name} {seed}"))
        if ours != theirs or isinstance(ours, str):
            print(f"{name}: we count {ours}, and Gecode {theirs}, for\n{text}")
            return False
        feasible += ours > 0
    print(f"{name}: {cases} models agree, of which {feasible} have solutions")
    return True


def main() -> int:
    """Exits with 1 after any disagreement."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--binary", type=Path, default=Path("target/release/fzn-cp-engine"), help="our solver")
    add("--builtin-cases", type=positive_count, default=100, help="for each form of a built-in")
    add("--global-cases", type=positive_count, default=20, help="for each global constraint")
    add("--only", type=names, default=[], metavar="A,B", help="only these constraints")
    arguments = parser.parse_args()
    known = [*BUILTINS, *GLOBALS]
    if unknown := set(arguments.only) - set(known):
        parser.error(f"no such constraint: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, binary = Path(scratch), arguments.binary.absolute()
        configuration = register(binary, folder)

        def check(name: str) -> bool:
            def builtin(generator: random.Random) -> tuple[str, int | str, int | str]:
                (ours, theirs), path = builtin_models(name, generator), folder / "model.fzn"
                own = count_solutions([str(binary)], path, ours)
                return ours, own, count_solutions(["fzn-gecode"], path, theirs)

            def through_minizinc(generator: random.Random) -> tuple[str, int | str, int | str]:
                text, path = global_model(name, generator), folder / "model.mzn"
                own = count_solutions(["minizinc", "--solver", str(configuration)], path, text)
                return (
                    text,
                    own,
                    count_solutions(["minizinc", "--solver", "gecode", "-G", "std"], path, text),
                )

            if name in BUILTINS:
                return compare(name, arguments.builtin_cases, builtin)
            return compare(name, arguments.global_cases, through_minizinc)

        failed = [name for name in arguments.only or known if not check(name)]
    print(f"Disagreements: {', '.join(failed) or 'none'}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
