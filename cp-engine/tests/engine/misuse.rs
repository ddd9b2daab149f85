//! What cannot be part of a model is refused with an error, and leaves the model as it was.

use cp_engine::{Engine, Error, Limits, MAX_VALUE, Status, Strategy, Var};

/// Runs `misuse` on an engine that maximises its one variable, and then finds that maximum.
fn leaves_the_model_alone(misuse: impl FnOnce(&mut Engine, Var)) {
    let mut engine = Engine::new();
    let x = engine.new_integer(0..=9).unwrap();
    engine.set_objective(&[(x, -1)]).unwrap();
    misuse(&mut engine, x);
    let outcome = engine.solve(Strategy::new(), Limits::new().nodes(1000));
    assert_eq!(
        (outcome.status, outcome.solution.map(|best| best.value(x))),
        (Status::Optimal, Some(9))
    );
}

#[test]
fn an_empty_domain_is_refused() {
    leaves_the_model_alone(|engine, _| {
        assert_eq!(engine.new_integer(3..3), Err(Error::EmptyDomain));
        assert_eq!(engine.new_real(1.0, 0.5), Err(Error::EmptyDomain));
        assert_eq!(engine.new_real(f64::INFINITY, f64::INFINITY), Err(Error::EmptyDomain));
    });
}

#[test]
fn numbers_beyond_exact_arithmetic_are_refused() {
    leaves_the_model_alone(|engine, x| {
        assert_eq!(engine.new_integer(0..=MAX_VALUE + 1), Err(Error::Overflow));
        assert_eq!(engine.new_integer(i64::MIN..), Err(Error::Overflow));
        assert_eq!(engine.add_linear(&[(x, i64::MIN)], 0..), Err(Error::Overflow));
        assert_eq!(engine.add_linear(&[(x, MAX_VALUE); 3], ..=0), Err(Error::Overflow));
        assert_eq!(engine.add_disjunction(&[x.at_least(i64::MAX)]), Err(Error::Overflow));
    });
}

#[test]
fn nan_and_infinite_coefficients_are_refused() {
    leaves_the_model_alone(|engine, x| {
        let real = engine.new_real(0.0, 1.0).unwrap();
        assert_eq!(engine.new_real(f64::NAN, 1.0), Err(Error::NotFinite));
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!(engine.add_real_linear(&[(x.into(), bad)], 1.0), Err(Error::NotFinite));
            assert_eq!(engine.add_real_linear(&[(x.into(), 1.0)], bad), Err(Error::NotFinite));
            assert_eq!(engine.add_implication(x.at_least(1), real, bad), Err(Error::NotFinite));
            assert_eq!(engine.apply_lemma(&[(x.into(), bad)], 1.0), Err(Error::NotFinite));
            assert_eq!(engine.keep_lemma(&[(x.into(), 1.0)], bad), Err(Error::NotFinite));
        }
    });
}

#[test]
fn a_variable_of_another_engine_is_refused() {
    let mut other = Engine::new();
    let real = other.new_real(0.0, 1.0).unwrap();
    let [.., stranger] = [(); 9].map(|()| other.new_binary());
    leaves_the_model_alone(|engine, x| {
        assert_eq!(engine.add_linear(&[(x, 1), (stranger, 1)], ..=0), Err(Error::ForeignVariable));
        assert_eq!(engine.add_disjunction(&[stranger.at_least(1)]), Err(Error::ForeignVariable));
        assert_eq!(engine.add_real_linear(&[(real.into(), 1.0)], 0.0), Err(Error::ForeignVariable));
        assert_eq!(engine.keep_lemma(&[(stranger.into(), 1.0)], 0.0), Err(Error::ForeignVariable));
    });
}

#[test]
fn a_second_objective_and_a_lemma_that_repeats_a_variable_are_refused() {
    leaves_the_model_alone(|engine, x| {
        assert_eq!(engine.set_objective(&[(x, 1)]), Err(Error::SecondObjective));
        assert_eq!(engine.apply_lemma(&[(x.into(), 1.0); 2], 0.0), Err(Error::RepeatedVariable));
    });
}

#[test]
fn a_row_that_cannot_hold_is_no_error_and_refutes_the_root() {
    let mut engine = Engine::new();
    let x = engine.new_integer(0..=9).unwrap();
    assert_eq!(engine.add_linear(&[(x, 2)], 7..=7), Ok(()));
    assert_eq!(engine.switch_to(&[x.at_least(1)]).map_err(|refuted| refuted.depth), Err(0));
    assert_eq!(engine.solve(Strategy::new(), Limits::new()).status, Status::Infeasible);
}
