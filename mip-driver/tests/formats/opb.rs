//! The OPB format.

use mip_driver::Reader;

use crate::{assert_means, assert_refused, load};

#[test]
fn statements_may_be_glued_or_span_lines() {
    let text = "* a comment\nmax:2 x1 +3*x2;\n+1 x1\n* another\n-2 ~x2>=-1; 1 x1 1 x1 <= 1 ;";
    assert_means(text, "Maximize | obj: + 2 x1 + 3 x2");
    assert_means(text, "R1: + 1 x1 + 2 x2 >= 1 | R2: + 2 x1 <= 1");
}

#[test]
fn a_product_is_one_just_when_all_of_its_factors_are() {
    let model = load("min: +1 x1 ~x2 x3 +1 x3 x1 ~x2 x1 ;").content;
    for bits in 0..16 {
        let [a, b, c, product] = [0, 1, 2, 3].map(|bit| bits >> bit & 1);
        let text = format!("x1 {a}\nx2 {b}\nx3 {c}\nand#1 {product}");
        let point = Reader::new().read_solution_from(text.as_bytes(), "point", &model).unwrap();
        let verdict = model.check(&point.content);
        assert_eq!(verdict.violations.is_empty(), product == a * (1 - b) * c);
        assert_eq!(verdict.objective, f64::from(2 * product));
    }
}

#[test]
fn the_scale_and_offset_that_scip_states_are_applied() {
    let text = "*   Obj. scale       : -0.1\n*   Obj. offset      : -40\nmin: -3 x0 -15 x1;";
    assert_means(text, "Maximize | obj: + 0.3 x0 + 1.5 x1 + 4 Constant");
}

#[test]
fn integers_are_never_rounded() {
    assert_means("+9007199254740992 x1 >= 1 ;", "+ 9007199254740992 x1 >= 1");
    assert_refused("+9007199254740993 x1 >= 1 ;", "2^53");
    assert_refused("+9007199254740992 x1 +1 x1 >= 1 ;", "2^53");
    assert_refused("+1 ~x1 >= -9007199254740992 ;", "2^53");
    assert_refused("+1.5 x1 >= 1 ;", "not an integer");
}

#[test]
fn a_file_of_lp_solve_is_not_taken_for_opb() {
    assert_refused("max: 3 x + 2 y;\n1 x + 1 y <= 4;", "lp_solve");
}

#[test]
fn a_truncated_file_is_refused() {
    assert_refused("min: +1 x1 ;\n+1 x1 >= 1", "truncated");
    assert_refused("* #variable= 1 #constraint= 2\n+1 x1 >= 1 ;", "truncated");
}

#[test]
fn each_relation_allows_just_the_points_that_satisfy_it() {
    type Holds = fn(&i32, &i32) -> bool;
    let relations: [(&str, Holds); 6] = [
        (">", i32::gt),
        ("<", i32::lt),
        ("!=", i32::ne),
        ("≥", i32::ge),
        ("≤", i32::le),
        ("≠", i32::ne),
    ];
    for ((relation, holds), side) in
        relations.into_iter().flat_map(|it| (-4..9).map(move |side| (it, side)))
    {
        let model = load(format!("* \n+2 x1 -3 ~x2 +4 x1 ~x3 +1 x3{relation}{side};")).content;
        for bits in 0..8 {
            let [a, b, c] = [0, 1, 2].map(|bit| bits >> bit & 1);
            let passes = |added: &str| {
                let text = format!("x1 {a}\nx2 {b}\nx3 {c}\n{added}");
                let point = Reader::new().read_solution_from(text.as_bytes(), "point", &model);
                point.is_ok_and(|point| model.check(&point.content).violations.is_empty())
            };
            let expected = holds(&(2 * a - 3 * (1 - b) + 4 * a * (1 - c) + c), &side);
            assert_eq!(passes(""), expected, "{relation} {side} at {bits}");
            assert_eq!(passes("above#1 0") || passes("above#1 1"), expected);
        }
    }
}

#[test]
fn products_are_worked_out_for_a_check_and_left_open_in_a_start() {
    let model = load("min: +5 x1 ~x2 +2 x1 x3 ;\n+1 x1 ~x2 -1 x1 x3 <= 1 ;").content;
    for model in [load(crate::written(&model, mip_driver::Format::Mps)).content, model] {
        let text = "=obj= 5\nx1 0.9999999\nandresultant_0 1";
        let point = Reader::new().read_solution_from(text.as_bytes(), "point", &model).unwrap();
        assert_eq!(model.check(&point.content).violations, []);
        assert_eq!(point.content.stated().count(), 1);
    }
}

#[test]
fn a_second_or_late_objective_is_named() {
    assert_refused("min: +1 x1 ;\nmin: +1 x2 ;", "line 2: several objectives");
    assert_refused("+1 x1 >= 1 ;\nmax: +1 x2 ;", "before the constraints");
}
