//! A constraint of one's own: a variable is a multiple of a number. It finds when three buses that
//! run at different intervals next leave a minute after one another.

use cp_engine::{Bound, Engine, Error, Explanation, Failure, Inference, Propagator, Var};

/// Raises the lower bound of `var` to a multiple of `step`. On `-var` it lowers the upper bound.
struct Multiple {
    var: Var,
    step: i64,
}

impl Multiple {
    fn round_up(&self, value: i64) -> i64 {
        value + (-value).rem_euclid(self.step)
    }
}

impl Propagator for Multiple {
    fn watches(&self) -> Vec<Var> {
        vec![self.var]
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        inference.infer(self.var.at_least(self.round_up(inference.lower(self.var))))
    }

    /// Being past the multiple before is reason enough. The weaker the reason, the more is learned.
    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        let bound = bound.expect("this propagator never calls `fail`");
        explanation.add(self.var.at_least(self.round_up(bound.value()) - self.step + 1));
    }
}

fn main() -> Result<(), Error> {
    const INTERVALS: [i64; 3] = [7, 11, 15];
    let mut engine = Engine::new();
    let departures = engine.new_integers(INTERVALS.len(), 0..24 * 60)?;
    for (&var, step) in departures.iter().zip(INTERVALS) {
        engine.add_propagator(Multiple { var, step })?;
        engine.add_propagator(Multiple { var: -var, step })?;
    }
    for pair in departures.windows(2) {
        engine.add(pair[1].equal_to(pair[0] + 1))?;
    }

    let first = engine.solver().minimize(departures[0])?.solution.map(|best| best.objective());
    let by_trial = (0..).find(|t| t % 7 == 0 && (t + 1) % 11 == 0 && (t + 2) % 15 == 0);
    assert_eq!(first, by_trial);
    if let Some(minute) = first {
        println!("the first bus leaves at {}:{:02}", minute / 60, minute % 60);
    }
    Ok(())
}
