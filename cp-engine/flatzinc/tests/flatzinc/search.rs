//! Search annotations decide which solution comes first.

use crate::{run, solutions};

pub(crate) const VARIABLE_CHOICES: [&str; 11] = [
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
    "random_order",
];

pub(crate) const VALUE_CHOICES: [&str; 14] = [
    "indomain",
    "indomain_min",
    "indomain_max",
    "indomain_middle",
    "indomain_median",
    "indomain_random",
    "indomain_split",
    "indomain_reverse_split",
    "indomain_split_random",
    "indomain_interval",
    "outdomain_min",
    "outdomain_max",
    "outdomain_median",
    "outdomain_random",
];

fn first_value(choice: &str, flags: &str) -> i64 {
    let text = format!(
        "var {{1, 2, 3, 4, 12, 13, 19}}: x :: output_var;
        solve :: int_search([x], input_order, {choice}, complete) satisfy;"
    );
    solutions(&run(&text, flags))[0][0]
}

#[test]
fn each_value_choice_tries_its_value_first() {
    let choices = ["indomain_min", "indomain_max", "indomain_middle", "indomain_median"];
    assert_eq!(choices.map(|choice| first_value(choice, "")), [1, 19, 12, 4]);
    let choices = ["indomain_split", "indomain_reverse_split", "outdomain_min", "outdomain_max"];
    assert_eq!(choices.map(|choice| first_value(choice, "")), [1, 19, 19, 1]);
}

#[test]
fn the_seed_decides_a_random_choice() {
    let values = || (-4..4).map(|seed| first_value("indomain_random", &format!("-r {seed}")));
    assert!(values().eq(values()));
    assert!(values().min() < values().max());
}

#[test]
fn each_variable_choice_decides_its_variable_first() {
    // The first variable to be decided takes its least value, which keeps the others off theirs.
    let variables = [
        ("a", 3, "3..6"),
        ("b", 3, "{3, 30, 31}"),
        ("c", 2, "2..12"),
        ("d", 4, "{4, 5}"),
        ("e", 1, "1..5"),
    ];
    let mut text = String::new();
    for (name, _, domain) in variables {
        text += &format!("var {domain}: {name}; var bool: {name}_first :: output_var;\n");
    }
    for (name, least, _) in variables {
        text += &format!("constraint int_le_reif({name}, {least}, {name}_first);\n");
    }
    text +=
        "constraint bool_lin_le([1, 1, 1, 1, 1], [a_first, b_first, c_first, d_first, e_first], 1);
        constraint int_le(c, 99);";
    let first = |choice: &str| {
        let solve = format!(
            "solve :: int_search([a, b, c, d, e], {choice}, indomain_min, complete) satisfy;"
        );
        let firsts = solutions(&run(&format!("{text}{solve}"), "")).remove(0);
        variables[firsts.iter().position(|&is_first| is_first == 1).unwrap()].0
    };
    let choices = [
        "input_order",
        "first_fail",
        "anti_first_fail",
        "smallest",
        "largest",
        "occurrence",
        "max_regret",
    ];
    assert_eq!(choices.map(first), ["a", "d", "c", "e", "b", "c", "b"]);
}

#[test]
fn an_enumeration_follows_a_sequence_of_searches() {
    let text = "var 1..2: x :: output_var; var bool: b :: output_var;
        solve :: restart_luby(100) :: seq_search([
            bool_search([b], input_order, indomain_max, complete),
            seq_search([int_search([x], input_order, indomain_min, complete)])
        ]) satisfy;";
    assert_eq!(solutions(&run(text, "-a")), [[1, 1], [2, 1], [1, 0], [2, 0]]);
}

#[test]
fn a_warm_start_is_the_first_solution() {
    let text = "var 0..9: x :: output_var; var 0..9: y :: output_var;
        constraint int_plus(x, y, 10);
        solve :: warm_start_array([warm_start([y], [4])]) minimize x;";
    assert_eq!(solutions(&run(text, "-i"))[0], [6, 4]);
}
