//! The standard flags, and the lines that end the output.

use crate::{golomb_ruler, is_complete, run, solutions};

const CHOICE: &str = "var 1..3: x :: output_var; var 1..9: unprinted; solve satisfy;";
const CLIMB: &str = "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;";

#[test]
fn a_search_is_complete_only_if_it_has_printed_every_solution() {
    for (flags, count, is_all) in [
        ("", 1, false),
        ("-n 2", 2, false),
        ("-a -n 2", 2, false),
        ("-n 4", 3, true),
        ("-a", 3, true),
        ("-a -p 2", 3, true),
    ] {
        let output = run(CHOICE, flags);
        assert_eq!((solutions(&output).len(), is_complete(&output)), (count, is_all), "{flags}");
    }
    assert!(!is_complete(&run(CHOICE, "-p 2")));
}

#[test]
fn an_optimisation_prints_its_best_solution_or_each_better_one() {
    assert_eq!(run(CLIMB, ""), "x = 3;\n----------\n==========\n");
    assert_eq!(run(CLIMB, "-n 1"), "x = 1;\n----------\n");
    for flags in ["-a", "-i"] {
        let found = solutions(&run(CLIMB, flags)).concat();
        assert!(found.is_sorted_by(|x, y| x < y) && found[0] == 1 && found.ends_with(&[3]));
    }
}

#[test]
fn models_without_an_optimum_say_why() {
    assert_eq!(run("var 1..0: x; solve satisfy;", ""), "=====UNSATISFIABLE=====\n");
    assert_eq!(run("var int: x :: output_var; solve minimize x;", ""), "=====UNBOUNDED=====\n");
}

#[test]
fn statistics_give_the_objective_and_its_bound() {
    let output = run(CLIMB, "-s");
    for line in
        ["%%%mzn-stat: objective=3\n", "%%%mzn-stat: objectiveBound=3\n", "%%%mzn-stat-end\n"]
    {
        assert!(output.contains(line), "{output}");
    }
}

#[test]
fn a_time_limit_ends_a_search_that_would_take_years() {
    let output = run(&golomb_ruler(25), "-t 50");
    assert!(output.ends_with("----------\n") || output == "=====UNKNOWN=====\n", "{output}");
}

#[test]
fn a_portfolio_proves_the_published_length_of_a_golomb_ruler() {
    let output = run(&golomb_ruler(8), "-p 3 -i");
    let lengths = solutions(&output).concat();
    assert!(is_complete(&output) && lengths.is_sorted_by(|x, y| x > y));
    assert_eq!(lengths.last(), Some(&34));
}
