"""Models of one MiniZinc constraint that our library redefines."""

import random

from .arguments import Arguments

GLOBALS = {
    "all_different": "all_different({ints})",
    "all_different_except": "all_different_except({ints}, {set})",
    "all_different_except_0": "all_different_except_0({ints})",
    "bin_packing_load": "bin_packing_load({loads}, {places}, {sizes})",
    "circuit": "circuit({successors})",
    "count": "count({ints}, {int}, {amount})",
    "cumulative": "cumulative({ints}, {amounts}, {amounts}, {int})",
    "cumulative_opt": "cumulative({optional}, {amounts}, {sizes}, {amount})",
    "diffn": "diffn({ints}, {ints}, {amounts}, {amounts})",
    "diffn_nonstrict": "diffn_nonstrict({ints}, {ints}, {amounts}, {ints})",
    "disjunctive": "disjunctive({ints}, {amounts})",
    "disjunctive_opt": "disjunctive({optional}, {amounts})",
    "disjunctive_strict": "disjunctive_strict({ints}, {amounts})",
    "disjunctive_strict_opt": "disjunctive_strict({optional}, {amounts})",
    "element_2d": "array2d(0..2, 1..2, {targets})[{amount}, {amount}] <= {int}",
    "global_cardinality": "global_cardinality({ints}, {distinct}, {amounts})",
    "global_cardinality_closed": "global_cardinality_closed({ints}, {distinct}, {amounts})",
    "global_cardinality_low_up": "global_cardinality({symbols}, [1, 3], [0, 1], [2, 2])",
    "increasing": "increasing({ints})",
    "inverse": "inverse({successors}, {successors})",
    "lex_less": "lex_less({ints}, {other_ints})",
    "lex_less_bool": "lex_less({bools}, {bools})",
    "lex_lesseq": "lex_lesseq({ints}, {other_ints})",
    "lex_lesseq_bool": "lex_lesseq({bools}, {bools})",
    "regular": "regular({symbols}, 3, 2, array2d(1..3, 1..2, {targets}), 1, 2..3)",
    "regular_set": "regular({symbols}, 3, 0..1, array2d(1..3, 0..1, {targets}), 2, 1..2)",
    "reified": "{bool} <-> all_different({ints}) \\/ sum({ints}) <= {int}",
    "implied": "{bool} -> sum({ints}) = {int} \\/ {int} + {int} < {int} \\/ {int} * {int} != {int}",
    "seq_precede_chain": "seq_precede_chain({ints})",
    "strictly_increasing": "strictly_increasing({ints})",
    "subcircuit": "subcircuit({successors})",
    "table": "table({symbols}, {rows})",
    "table_bool": "table({bools}, {truth_rows})",
    "value_precede": "value_precede({constant}, {constant}, {ints})",
    "value_precede_chain": "value_precede_chain({distinct}, {ints})",
}


def global_model(name: str, generator: random.Random) -> str:
    """A random model of a constraint."""
    drawn = Arguments(generator, shortest=2)
    constraint = drawn.fill(GLOBALS[name])
    items = [
        'include "globals.mzn"',
        *drawn.declarations,
        f"constraint {constraint}",
        "solve satisfy",
    ]
    return "".join(f"{item};\n" for item in items)
