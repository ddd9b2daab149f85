//! A search within a search. It is the same algorithm on a smaller problem.

use super::{Job, SearchState};
use crate::control::{End, Offer};
use crate::pools::{Forwarder, Nobody};
use crate::problem::Margin;

/// Solves a problem over the state's columns, and offers its solutions to the state's incumbent in
/// the name of `finder`, if there is one. Says also whether there were any.
pub(crate) fn solve_sub_mip(
    state: &mut SearchState,
    job: Job,
    finder: Option<&'static str>,
) -> (End, bool) {
    let mut forwarder = Forwarder::new(state.caller, |point, own, caller, run| {
        match state.incumbent.offer(point, Margin::Reported, finder.unwrap_or(own), caller, run) {
            // The sub-MIP cannot wait for the verdict. What it prunes stays within it.
            Offer::Deferred => Offer::Improved,
            offer => offer,
        }
    });
    let end = (state.solve)(job, &mut forwarder, state.run);
    (end, forwarder.last.is_some())
}

/// Solves a problem that stands apart from the state's, and returns its best solution.
pub(crate) fn best_point(state: &mut SearchState, job: Job) -> (End, Option<Vec<f64>>) {
    let mut nobody = Nobody;
    let mut keeper = Forwarder::new(&mut nobody, |_, _, _, _| Offer::Improved);
    ((state.solve)(job, &mut keeper, state.run), keeper.last)
}
