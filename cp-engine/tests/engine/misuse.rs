//! What cannot be part of a model is refused with an error, and leaves the model as it was.

use cp_engine::{Engine, Error, Expression, Limits, MAX_VALUE, Status, Var};

/// Runs `misuse` on an engine that maximises its one variable, and then finds that maximum.
fn leaves_the_model_alone(misuse: impl FnOnce(&mut Engine, Var)) {
    let mut engine = Engine::new();
    let x = engine.new_integer(0..=9).unwrap();
    misuse(&mut engine, x);
    let outcome = engine.solver().limits(Limits::new().nodes(1000)).maximize(x).unwrap();
    assert_eq!(
        (outcome.status, outcome.solution.map(|best| best.value(x))),
        (Status::Solved, Some(9))
    );
}

#[test]
fn an_empty_domain_is_refused() {
    leaves_the_model_alone(|engine, _| {
        assert_eq!(engine.new_integer(3..3), Err(Error::EmptyDomain));
        assert_eq!(engine.new_integers(2, 3..3), Err(Error::EmptyDomain));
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

/// Checks that each method that takes an expression refuses this one.
fn is_refused_everywhere(engine: &mut Engine, expression: &Expression, error: Error) {
    let (condition, relation) = (engine.new_boolean(), || expression.clone().within(..=0));
    assert_eq!(engine.add(relation()), Err(error));
    assert_eq!(engine.add_if(condition, !relation()), Err(error));
    assert_eq!(engine.reify(relation()), Err(error));
    assert_eq!(engine.var_for(expression), Err(error));
    assert_eq!(engine.solver().minimize(expression).err(), Some(error));
    assert_eq!(engine.solver().maximize(expression).err(), Some(error));
}

#[test]
fn an_expression_remembers_that_it_overflowed() {
    leaves_the_model_alone(|engine, x| {
        for expression in [
            x * i64::MAX * 2,
            x * i64::MAX * 2 * std::hint::black_box(0),
            -(x * i64::MIN),
            x + i64::MAX + 1 - 1,
            0 - (x + i64::MIN),
            [x * MAX_VALUE, x * MAX_VALUE, x * MAX_VALUE].iter().sum(),
            i64::MAX * x.at_least(i64::MAX),
        ] {
            is_refused_everywhere(engine, &expression, Error::Overflow);
        }
    });
}

#[test]
fn a_value_or_an_optimum_beyond_the_range_is_refused() {
    leaves_the_model_alone(|engine, x| {
        let (free, large) = (engine.new_integer(..).unwrap(), engine.new_integer(2..=3).unwrap());
        assert_eq!(engine.equals(free, i64::MIN), Err(Error::Overflow));
        assert_eq!(engine.var_for(MAX_VALUE * x), Err(Error::Overflow));
        assert_eq!(engine.solver().maximize(MAX_VALUE * x).err(), Some(Error::Overflow));
        assert_eq!(engine.solver().minimize(MAX_VALUE * large).err(), Some(Error::Overflow));
        assert_eq!(engine.solver().minimize(MAX_VALUE * x).unwrap().bound, Some(0));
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
        let (literal, refusal) = (stranger.at_least(1), Some(Error::ForeignVariable));
        assert_eq!(engine.add_if(literal, x.at_most(0)).err(), refusal);
        assert_eq!(engine.add_exactly_one(&[x.at_most(0), literal]).err(), refusal);
        assert_eq!(engine.equals(stranger, 0).err(), refusal);
        assert_eq!(engine.solver().assume(&[literal]).satisfy().err(), refusal);
        assert_eq!(engine.solver().hint([(stranger, 0)]).satisfy().err(), refusal);
        assert_eq!(engine.solver().enumerate_over(&[stranger]).err(), refusal);
        is_refused_everywhere(engine, &(x + stranger), Error::ForeignVariable);
        assert_eq!(engine.add_linear(&[(x, 1), (stranger, 1)], ..=0), Err(Error::ForeignVariable));
        assert_eq!(engine.add_disjunction(&[stranger.at_least(1)]), Err(Error::ForeignVariable));
        assert_eq!(engine.add_real_linear(&[(real.into(), 1.0)], 0.0), Err(Error::ForeignVariable));
        assert_eq!(engine.keep_lemma(&[(stranger.into(), 1.0)], 0.0), Err(Error::ForeignVariable));
    });
}

#[test]
fn a_second_objective_and_a_lemma_that_repeats_a_variable_are_refused() {
    leaves_the_model_alone(|engine, x| {
        assert!(engine.set_objective(&[(x, -1)]).is_ok());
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
    assert_eq!(engine.solver().satisfy().unwrap().status, Status::Infeasible);
}

#[test]
fn a_row_that_drives_a_variable_out_of_range_ends_the_solve_with_an_error() {
    for factor in [2, 4] {
        let mut engine = Engine::new();
        let x = engine.new_integer(MAX_VALUE - 1..=MAX_VALUE).unwrap();
        let y = engine.new_integer(0..).unwrap();
        engine.add(y.equal_to(factor * x)).unwrap();
        assert_eq!(engine.solver().satisfy().err(), Some(Error::Overflow));
    }
}

#[test]
fn a_refused_global_constraint_leaves_no_variable_for_its_first_arguments() {
    let mut engine = Engine::new();
    let x = engine.new_integer(0..).unwrap();
    let (wide, bad) = (|| x * (1 << 60), || x * i64::MAX * 2);
    assert_eq!(engine.add_table([wide()], [[1, 2]]), Err(Error::RowLength { row: 0 }));
    assert_eq!(engine.add_all_different([wide(), bad()]), Err(Error::Overflow));
    assert_eq!(engine.add_minimum([wide()], bad()), Err(Error::Overflow));
    assert_eq!(engine.add_element([bad()], wide(), x), Err(Error::Overflow));
    assert_eq!(engine.add_product(wide(), x, bad()), Err(Error::Overflow));
    engine.add(x.at_least(10)).unwrap();
    assert_eq!(engine.solver().minimize(x).unwrap().bound, Some(10));
}

#[test]
fn an_order_cannot_decide_on_a_missing_bound() {
    let mut engine = Engine::new();
    let x = engine.new_integer(..).unwrap();
    let solver = engine.solver().order(|node| Some(x.at_most(node.lower(x))));
    assert!(solver.satisfy().unwrap().solution.unwrap().value(x).abs() <= MAX_VALUE);
}
