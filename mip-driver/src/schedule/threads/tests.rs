//! A worker's panic and its lack of memory, which only planted faults can show.

use crate::{Model, Options, Sense, SolveError, Status};

/// With this seed the first worker panics as it starts.
pub(super) const PANICKING_SEED: u64 = 0xdead_beef_dead_beef;

/// With this seed the first worker asks for more memory than there is.
pub(super) const GREEDY_SEED: u64 = 0xfeed_face_feed_face;

fn knapsacks() -> Model {
    let mut model = Model::new();
    let items: Vec<_> = (0..40).map(|_| model.add_binary("").unwrap()).collect();
    let sum = |factor: usize| -> crate::Expression {
        items.iter().enumerate().map(|(i, &item)| (100 + i * i * factor % 97) as f64 * item).sum()
    };
    for factor in [3, 5, 7, 11] {
        model.add_row("", sum(factor).at_most(3000.0)).unwrap();
    }
    model.set_objective(Sense::Maximize, sum(13)).unwrap();
    model
}

#[test]
fn the_search_goes_on_without_a_worker_that_runs_out_of_memory() {
    let model = knapsacks();
    let optimum = model.solve(&Options::new().threads(1)).unwrap().objective();
    for threads in [2, 3] {
        let options = Options::new().threads(threads).seed(GREEDY_SEED);
        let options = options.set("threads.lag", "1").unwrap().set("memory_limit", "1000000");
        let outcome = model.solve(&options.unwrap()).unwrap();
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, optimum));
        assert!(outcome.statistics.counters.contains_key("threads.out_of_memory"));
        assert_eq!(outcome.statistics.counters.get("threads.abandoned"), None);
    }
}

#[test]
fn a_panic_in_a_worker_ends_the_solve_with_an_error_and_the_incumbent() {
    let model = knapsacks();
    let options = Options::new().threads(2).seed(PANICKING_SEED).set("threads.lag", "1").unwrap();
    let Err(SolveError::Panic { message, outcome, .. }) = model.solve(&options) else {
        panic!("the fault went unnoticed");
    };
    assert_eq!(message, "a planted fault");
    assert!(outcome.objective().is_some_and(|objective| objective > 0.0));
}
