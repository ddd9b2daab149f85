//! Solution files, the exact check, and the warning about coefficients.

use mip_driver::{Assignment, Model, ReadError, Reader};

use crate::load;

fn read(model: &Model, text: &str) -> Result<Assignment, ReadError> {
    Ok(Reader::new().read_solution_from(text.as_bytes(), "solution", model)?.content)
}

/// The names of what `solution` violates in the model that minimises `x` subject to `rest`.
fn violated(rest: &str, solution: &str) -> Vec<String> {
    let model = load(format!("min\n cost: x\nst\n{rest}\nend")).content;
    let verdict = model.check(&read(&model, solution).unwrap());
    verdict.violations.into_iter().map(|violation| violation.name).collect()
}

const NOTHING: [&str; 0] = [];

#[test]
fn each_solvers_solution_file_gives_the_same_values() {
    let model = load("min\n a + 2 b + Objective\nst\n r: a + b >= 1\nend").content;
    let files = [
        "=obj= 5.5\na 1.5\nb 2\n",
        "solution status: optimal solution found\nobjective value:   5.5\n\
         a    3/2 \t(obj:1)\nb    2 \t(obj:2)\n",
        "# Solution for model m\n# Objective value = 5.5\na 1.5\nb 2e0\nObjective -0\n",
        "Optimal - objective value 5.50\n   0 a   1.5   1\n   1 b   2   2\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 5.5\n# Columns 3\n\
         a 1.5\nb 2\nObjective 0\n# Rows 1\nr 3.5\n\n# Dual solution values\n# Columns 3\na 9\n",
        "Model status\nOptimal\nObjective 5.5\n# Columns -2\na 1.5 0\nb 2 1\n",
        "Columns\n Index Status Lower Primal Dual  Name\n     0     BS     0    1.5    0  a\n     \
         1            0      2       b\nRows\n Index Status\n\nObjective value: 5.5\n",
    ];
    for file in files {
        let assignment = read(&model, file).unwrap();
        assert_eq!(assignment.values(), [1.5, 2.0, 0.0], "{file}");
        assert!(model.check(&assignment).violations.is_empty(), "{file}");
    }
}

#[test]
fn a_file_that_is_no_solution_of_the_model_is_refused() {
    let model = load("min\n x\nend").content;
    let refusals = [
        ("", "no solution"),
        ("=infeas=", "no solution"),
        ("z 1", "`z` is not a variable"),
        ("x 1\nx 2", "twice"),
        ("x 1,5", "comma"),
        ("x inf", "not a finite number"),
        ("x", "its value"),
        ("Model status\n# Columns 2\nx 1", "truncated"),
    ];
    for (text, cause) in refusals {
        assert!(read(&model, text).unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn the_tolerance_is_exact_and_scales_with_the_side_alone() {
    assert_eq!(violated("r: x <= 0.3", "x 0.300001"), NOTHING);
    assert_eq!(violated("r: x <= 0.3", "x 0.30000100000000000000001"), ["r"]);
    assert_eq!(violated("r: x <= 1000", "x 1000.001"), NOTHING);
    assert_eq!(violated("r: 1e9 x - 1e9 y <= 0", "x 1.000000001\ny 1"), ["r"]);
}

#[test]
fn integer_rows_and_bounds_hold_exactly() {
    let load = "load: 1000000000001 x + 1000000000001 y <= 2000000000001\nbinary\n x y";
    assert_eq!(violated(load, "x 1\ny 1"), ["load"]);
    let equal = "equal: x - y = 0\ngeneral\n x y";
    assert_eq!(violated(equal, "x 9007199254740993\ny 9007199254740992"), ["equal"]);
    assert_eq!(violated("bounds\n x <= 1e9\ngeneral\n x", "x 1000000001"), ["x"]);
}

#[test]
fn integers_are_rounded_before_rows_are_checked() {
    let gate = "gate: x - 1e9 open <= 0\nbinary\n open";
    assert_eq!(violated(gate, "x 3\nopen 3e-9"), ["gate"]);
    assert_eq!(violated(gate, "x 3\nopen 0.9999999"), NOTHING);
    assert_eq!(violated(gate, "x 3\nopen 0.5"), ["open"]);
}

#[test]
fn indicators_sets_and_semi_continuous_variables_are_checked() {
    let indicator = "r: b = 0 -> x <= 2\nbinary\n b";
    assert_eq!(violated(indicator, "x 3\nb 1"), NOTHING);
    assert_eq!(violated(indicator, "x 3"), ["r"]);
    let sets = "sos\n one: S1:: x:1 y:2\n two: S2:: z:3 x:1 y:2";
    assert_eq!(violated(sets, "y 1\nz 1"), NOTHING);
    assert_eq!(violated(sets, "x 1\ny 1"), ["one"]);
    assert_eq!(violated(sets, "x 1\nz 1"), ["two"]);
    let semi = "bounds\n 2 <= x <= 5\nsemi\n x";
    assert_eq!(["x 0", "x 1", "x 2", "x 6"].map(|point| violated(semi, point).len()), [0, 1, 0, 1]);
}

#[test]
fn the_worst_violation_comes_first_and_a_wrong_objective_last() {
    let rows = "near: x >= 2\nfar: x >= 9\nbounds\n x >= 4";
    assert_eq!(violated(rows, "=obj= 100\nx 1"), ["far", "x", "near", "cost"]);
}

#[test]
fn the_row_with_the_most_dangerous_coefficients_is_named() {
    let warnings = |rows| load(format!("min\n x\nst\n{rows}\nend")).content.numerical_warnings();
    assert_eq!(warnings("mild: 0.01 x + 1e4 y >= 1"), NOTHING);
    let found = warnings("big: x - 1e9 y <= 0\nbigger: 1e-4 x - 1e9 y <= 0");
    assert!(found[0].contains("`bigger`") && found[0].contains("1 more"), "{found:?}");
}
