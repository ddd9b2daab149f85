//! A problem with no integers needs no engine and no tree: its LP is the answer.

use super::Ending;
use crate::lp::LpStatus;
use crate::model::{Incumbent, Offer, Problem, Run, Status};
use crate::site::Relaxation;

pub(super) fn solve(problem: &Problem, mut incumbent: Incumbent<'_>, run: &mut Run<'_>) -> Ending {
    let mut relaxation = Relaxation::new(problem);
    let status = match relaxation.solve(u64::MAX, incumbent.pruning_bound(), run) {
        LpStatus::Infeasible | LpStatus::Cutoff => Status::Optimal,
        solved @ (LpStatus::Optimal | LpStatus::Unbounded) => {
            match incumbent.offer(relaxation.lp.values(), "simplex", run) {
                Offer::Infeasible => Status::NumericalTrouble,
                _ if solved == LpStatus::Unbounded => Status::Unbounded,
                _ => Status::Optimal,
            }
        }
        _ => run.stop.reason().unwrap_or(Status::NumericalTrouble),
    };
    Ending { status, work: relaxation.lp.work() }
}
