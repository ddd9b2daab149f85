//! The forms that FlatZinc takes, and the refusal of what cannot be solved.

use fzn_cp_engine::read;

use crate::{run, try_run};

const SAMPLE: &str = r#"% A comment; with a semicolon.
predicate custom(array [int,int] of var int: x, set of int: s);
int: three = 3;
bool: yes = true;
set of int: odd = {1, 3, 5};
array [1..2] of int: weights = [1, -1];
array [1..1] of float: unused = [0.5];
var {1, 3, 7}: x :: output_var;
var int: y :: output_var :: is_defined_var = x;
var bool: falseAlarm :: output_var = yes;
var 0..9: trueCost;
array [1..4] of var 2..9: grid :: output_array([1..2, 0..1]) :: var_is_introduced = [x, 2, y, trueCost];
array [1..2] of var bool: flags :: output_array([1..2]) = [falseAlarm, false];
array [1..0] of var int: none :: output_array([1..0]) = [];
constraint set_in(y, odd) :: mzn_constraint_name("a; \"b\" % c") :: other(nested(1), []);
constraint int_lin_eq(weights, [trueCost, x], three) :: defines_var(trueCost);
solve :: seq_search([]) minimize three;
"#;

const ANSWER: &str = "x = 3;
y = 3;
falseAlarm = true;
grid = array2d(1..2, 0..1, [3, 2, 3, 6]);
flags = array1d(1..2, [true, false]);
none = array1d(1..0, []);
----------
==========
";

fn refusal(text: &str) -> String {
    try_run(text, "").unwrap_err().to_string()
}

#[test]
fn every_kind_of_item_is_read_however_it_is_spaced() {
    let (_, items) = SAMPLE.split_once('\n').unwrap();
    let variants = [
        SAMPLE.to_owned(),
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")),
        items.replace('\n', "").replace(", ", ",").replace(" :: ", "::").replace(" {", "{"),
        items.replace('(', " (\n").replace(']', " /* ; */ ]").replace(' ', "\t "),
    ];
    for text in variants {
        assert_eq!(run(&text, ""), ANSWER);
        assert!(read(text.as_bytes()).unwrap().warnings.is_empty());
    }
}

#[test]
fn a_refusal_names_the_line_and_the_cause() {
    for (item, cause) in [
        ("var float: f;", "`f`: floats are not supported"),
        ("var 0.5..1.5: f;", "`f`: floats are not supported"),
        ("constraint float_le(1.0, 2.0);", "`float_le`: floats are not supported"),
        ("var set of 1..3: s;", "set variables are not supported"),
        ("constraint all_equal([x, x]);", "`all_equal`: no such constraint is known"),
        ("constraint int_le(x, y);", "`int_le`: `y` is not declared"),
        ("constraint int_le_reif(x, x);", "`int_le_reif`: expected 3 arguments, found 2"),
        ("constraint int_le_reif(x, x, x);", "`int_le_reif`: expected a Boolean"),
        ("constraint int_lin_le([1, 2], [x], 3);", "expected 1 coefficients, found 2"),
        ("constraint int_lin_le([x], [x], 3);", "expected a constant"),
        ("constraint cp_engine_table([x, x], [1, 2, 3]);", "whole rows"),
        ("constraint int_le(x, 4611686018427387904);", "4611686018427387904 is too large"),
        ("constraint int_le(x, 1;", "expected a closing bracket"),
        ("constraint int_le(x 1);", "this is not FlatZinc, near"),
        ("var 1..3: x;", "`x` is declared twice"),
        ("array [1..3] of var int: a = [x];", "`a`: expected 3 entries, found 1"),
        ("var 1..3: é;", "the byte 0xc3 cannot stand here"),
    ] {
        let message = refusal(&format!("var 1..3: x;\n{item}\nsolve satisfy;"));
        assert!(message.starts_with("line 2: ") && message.contains(cause), "{message}");
    }
    assert!(refusal("").contains("without a solve item"));
    assert!(refusal(r#"{"variables": {}}"#).contains("JSON"));
    assert!(refusal(&format!("solve :: {}", "a([".repeat(100_000))).contains("nested"));
}

#[test]
fn an_unknown_search_annotation_draws_a_warning() {
    let text = "var 1..3: x;\nsolve :: int_search([x], cleverly, indomain_min, complete) satisfy;";
    let warnings = read(text.as_bytes()).unwrap().warnings;
    assert!(
        matches!(&warnings[..], [only] if only.starts_with("line 2") && only.contains("cleverly"))
    );
    assert_eq!(run(text, ""), "----------\n");
}

#[test]
fn a_damaged_file_is_solved_or_refused_at_a_line() {
    let mut refused = 0;
    for cut in 0..SAMPLE.len() {
        for rest in ["", &SAMPLE[cut + 1..]] {
            if let Err(error) = try_run(&[&SAMPLE[..cut], rest].concat(), "") {
                assert!(error.to_string().starts_with("line "), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > SAMPLE.len());
}
