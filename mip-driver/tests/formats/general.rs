//! Gurobi's general constraints and several objectives, in LP and MPS.

use mip_driver::{Model, Options, Reader};

use crate::round_trip::check_round_trip;
use crate::{assert_refused, load};

const FUNCTIONS_LP: &str = include_str!("../cases/lp-general-constraints.lp");
const FUNCTIONS_MPS: &str = include_str!("../cases/mps-general-constraints.mps");
const OBJECTIVES_LP: &str = include_str!("../cases/lp-several-objectives.lp");
const OBJECTIVES_MPS: &str = include_str!("../cases/mps-several-objectives.mps");

fn violated(model: &Model, solution: &str) -> Vec<String> {
    let loaded = Reader::new().read_solution_from(solution.as_bytes(), "solution", model).unwrap();
    model.check(&loaded.content).violations.into_iter().map(|violation| violation.name).collect()
}

#[test]
fn both_formats_state_the_same_model_and_it_survives_writing() {
    for (lp, mps) in [(FUNCTIONS_LP, FUNCTIONS_MPS), (OBJECTIVES_LP, OBJECTIVES_MPS)] {
        let model = load(lp).content;
        assert_eq!(model, load(mps).content);
        check_round_trip(&model);
    }
}

#[test]
fn each_objective_has_its_attributes() {
    let model = load(OBJECTIVES_LP).content;
    let best = model.solve(&Options::new()).unwrap().solution.unwrap();
    // Gurobi claims the value of the first objective, whatever its priority.
    let demoted = load(OBJECTIVES_LP.replace("Priority=2", "Priority=-2")).content;
    assert_eq!(
        ["4", "0", "5"].map(|value| violated(&demoted, &format!("=obj= {value}\nx 1")).len()),
        [0, 0, 1]
    );
    let objectives = model.objectives().iter();
    let found: Vec<_> = objectives
        .map(|of| {
            (
                &*of.name,
                of.priority,
                of.weight,
                of.absolute_tolerance,
                of.relative_tolerance,
                of.value(&best),
            )
        })
        .collect();
    assert_eq!(
        found,
        [
            ("output", 2, 1.0, 2.0, 0.1, 11.0),
            ("idle", 0, 1.0, 0.0, 0.0, 0.0),
            ("cost", -1, -1.5, 0.0, 0.0, 12.0)
        ]
    );
}

#[test]
fn a_solution_need_not_list_what_the_constraints_expand_into() {
    let model = load(FUNCTIONS_LP).content;
    let solution = |high: f64, line: f64| {
        format!("x -3\ny 2\nhigh {high}\nlow -3\nsize 3\nline {line}\nsum 5\nmost 3\na 1\neither 1")
    };
    assert_eq!(violated(&model, &solution(2.0, 7.0)), [""; 0]);
    assert_eq!(violated(&model, &solution(2.5, 7.0)), ["top#max.tight2"]);
    assert_eq!(violated(&model, &solution(2.0, 6.0)), ["curve#pwl.result"]);
}

#[test]
fn a_piecewise_linear_cost_replaces_the_linear_one() {
    let lp = "min\n __pwl(x) + y\nst\n r: x + y >= 3\nbounds\n x <= 9\nPWLObj\n x: (0, 1) (1, 1.5)\n (2, 5)\nend";
    let mps = "ROWS\n N c\n G r\nCOLUMNS\n x c 7 r 1\n y c 1 r 1\nRHS\n s r 3\nPWLOBJ\n x 0 1\n x 1 1.5\n x 2 5\nENDATA";
    for model in [lp, mps].map(|text| load(text).content) {
        assert_eq!(model.solve(&Options::new()).unwrap().objective(), Some(3.5));
        assert_eq!(violated(&model, "=obj= 8.5\nx 3"), [""; 0]);
    }
}

#[test]
fn what_is_not_linear_or_not_whole_is_refused_at_its_line() {
    let refusals = [
        ("g: x = EXP ( y )", "line 5: the general constraint `EXP`"),
        ("g: x = NORM ( 2 ) ( y )", "the norm `2`"),
        ("g: x = MAX ( y + 1 )", "expected `)`"),
        ("g: x = MAX ( y+1 )", "no expression"),
        ("g: x = MAX ( )", "no operand"),
        ("g: x = ABS ( x , y )", "one operand"),
        ("g: x = OR ( y , 1 )", "only MAX and MIN"),
        ("g: x = AND ( y )", "line 5: `g` is refused: `y` is not binary"),
        ("g: x = PWL ( y ) : (1, 2) (0, 3)", "left to right"),
        ("g: x = PWL ( y ) : (0, 2) (0, 3)", "no slope"),
    ];
    for (constraint, cause) in refusals {
        assert_refused(format!("min\n x + y\nst\nGeneral Constraints\n {constraint}\nend"), cause);
    }
    assert_refused(FUNCTIONS_MPS.replace(" ABS", " SIN"), "`SIN` is not supported");
    assert_refused(FUNCTIONS_MPS.replace("\n    low\n", "\n    lo\n"), "`lo`");
    assert_refused(OBJECTIVES_LP.replace("Priority=2", "Priority=2.5"), "whole number");
    assert_refused(OBJECTIVES_LP.replace("idle:", "idle: x"), "next line");
    assert_refused(OBJECTIVES_MPS.replace("idle 0 1 0 0", "idle"), "several objectives");
}
