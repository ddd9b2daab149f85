//! A helper's panic, which only a planted fault can show.

use crate::{Model, Options, Sense, SolveError};

/// With this seed the first helper panics as it starts.
pub(super) const PANICKING_SEED: u64 = 0xdead_beef_dead_beef;

#[test]
fn a_panic_in_a_helper_ends_the_solve_with_an_error_and_the_incumbent() {
    let mut model = Model::new();
    let items: Vec<_> = (0..40).map(|_| model.add_binary("").unwrap()).collect();
    let sum = |factor: usize| -> crate::Expression {
        items.iter().enumerate().map(|(i, &item)| (100 + i * i * factor % 97) as f64 * item).sum()
    };
    for factor in [3, 5, 7, 11] {
        model.add_row("", sum(factor).at_most(3000.0)).unwrap();
    }
    model.set_objective(Sense::Maximize, sum(13)).unwrap();
    let options = Options::new().threads(2).seed(PANICKING_SEED).set("threads.lag", "1").unwrap();
    let Err(SolveError::Panic { message, outcome, .. }) = model.solve(&options) else {
        panic!("the fault went unnoticed");
    };
    assert_eq!(message, "a planted fault");
    assert!(outcome.objective().is_some_and(|objective| objective > 0.0));
}
