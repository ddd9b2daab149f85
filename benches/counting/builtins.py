"""Models of one FlatZinc built-in."""

import random

from .arguments import Arguments, listed

LINEAR = "{constants}, {ints}, {constant}"

# The built-ins that can be reified. Where the plain name is the reified form, it is in REIFIED.
RELATIONS = {
    **{f"int_{sign}": "{int}, {int}" for sign in ("eq", "ne", "le", "lt")},
    **{f"int_lin_{sign}": LINEAR for sign in ("eq", "ne", "le")},
    **{f"bool_{sign}": "{bool}, {bool}" for sign in ("eq", "le", "lt")},
    "bool_lin_eq": "{constants}, {bools}, {int}",
    "bool_lin_le": "{constants}, {bools}, {constant}",
    "bool_clause": "{bools}, {bools}",
    "set_in": "{int}, {set}",
}
REIFIED = {
    **{f"bool_{sign}": "{bool}, {bool}" for sign in ("and", "or", "xor")},
    **{f"array_bool_{sign}": "{bools}" for sign in ("and", "or")},
}
FUNCTIONS = {
    **{
        f"int_{name}": "{int}, {int}, {int}"
        for name in ("plus", "times", "div", "mod", "pow", "min", "max")
    },
    "int_abs": "{int}, {int}",
    "bool2int": "{bool}, {int}",
    "bool_not": "{bool}, {bool}",
    "array_bool_xor": "{bools}",
    "array_int_minimum": "{int}, {ints}",
    "array_int_maximum": "{int}, {ints}",
    "array_int_element": "{int}, {constants}, {int}",
    "array_bool_element": "{int}, {truths}, {bool}",
    "array_var_int_element": "{int}, {ints}, {int}",
    "array_var_bool_element": "{int}, {bools}, {bool}",
}
BUILTINS = {
    **FUNCTIONS,
    **RELATIONS,
    **{
        f"{name}_{form}": RELATIONS[name] + ", {bool}"
        for name in RELATIONS
        for form in ("reif", "imp")
    },
    **{f"{name}{form}": REIFIED[name] + ", {bool}" for name in REIFIED for form in ("", "_imp")},
}


def builtin_models(name: str, generator: random.Random) -> tuple[str, str]:
    """A random model of a built-in, and the same for Gecode."""
    drawn = Arguments(generator, shortest=1)
    arguments = drawn.fill(BUILTINS[name])
    variables = "".join(f"{declaration} :: output_var;\n" for declaration in drawn.declarations)
    ours = f"constraint {name}({arguments});\n"
    own, other = (
        f"{variables}{items}solve satisfy;\n"
        for items in (ours, for_gecode(name, arguments) or ours)
    )
    return own, other


def for_gecode(name: str, arguments: str) -> str | None:
    """Other items for a call that Gecode 6.2 lacks."""
    if name == "int_pow":
        return power_table(*arguments.split(", "))
    if name.endswith("_imp"):
        base, (rest, _, control) = name.removesuffix("_imp"), arguments.rpartition(", ")
        return (
            "var bool: holds :: var_is_introduced;\n"
            f"constraint {base if base in REIFIED else base + '_reif'}({rest}, holds);\n"
            f"constraint bool_le({control}, holds);\n"
        )
    return None


def power_table(base: str, exponent: str, result: str) -> str:
    """`int_pow` by its definition, in which a negative exponent divides 1 by the power."""
    pairs = [(x, y) for x in range(-3, 5) for y in range(-3, 5) if x != 0 or y >= 0]
    columns = [x for x, _ in pairs], [y for _, y in pairs], [int(x**y) for x, y in pairs]
    return f"var 1..{len(pairs)}: row :: var_is_introduced;\n" + "".join(
        f"constraint array_int_element(row, {listed(column)}, {term});\n"
        for column, term in zip(columns, (base, exponent, result), strict=True)
    )
