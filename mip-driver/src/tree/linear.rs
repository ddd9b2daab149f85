//! A problem with no integers needs no engine and no tree: its LP is the answer, once the lazy rows
//! that it violates have been added.

use super::{End, Ending};
use crate::control::{Offer, Run};
use crate::lp::{Lp, LpStatus};
use crate::node::{Relaxation, inequalities, refine};
use crate::numerics::tolerance::allowed_violation;
use crate::pools::{Incumbent, SolutionSink};
use crate::problem::Problem;

pub(super) fn solve(problem: &Problem, mut incumbent: Incumbent<'_>, run: &mut Run<'_>) -> Ending {
    if let Err(status) = run.stop.check_before(Lp::FOOTPRINT.of(problem))
        && problem.column_count() > 0
    {
        return Ending { end: End::Limit(status), work: 0 };
    }
    let mut relaxation = Relaxation::new(problem);
    let (mut lazy_rows, mut fetched) = (incumbent.lazy_rows(0), 0);
    let undecided = |run: &Run<'_>| run.stop.reason().map_or(End::Undecided, End::Limit);
    let end = loop {
        for cut in lazy_rows.iter().flat_map(|row| inequalities(row, problem)) {
            relaxation.lp.add_row(f64::NEG_INFINITY, cut.entries(), cut.rhs);
        }
        fetched += lazy_rows.len();
        let mut solved = match relaxation.solve(u64::MAX, incumbent.pruning_bound(), run) {
            LpStatus::Infeasible => break End::Infeasible,
            LpStatus::Cutoff => break End::Exhausted,
            LpStatus::Optimal => End::Exhausted,
            LpStatus::Unbounded => End::Unbounded,
            _ => break undecided(run),
        };
        let point = relaxation.lp.values();
        let mut offer = incumbent.accept(point, "simplex", run);
        if offer == Offer::Infeasible
            && let Some(refined) = refine(problem, point, run)
        {
            offer = incumbent.accept(&refined, "simplex", run);
            let objective = problem.objective(point);
            let is_worse = problem.objective(&refined) > objective + allowed_violation(objective);
            if is_worse && solved == End::Exhausted {
                solved = End::Undecided;
            }
        }
        if !offer.is_refused() {
            break solved;
        }
        lazy_rows = incumbent.lazy_rows(fetched);
        if lazy_rows.is_empty() || run.stop.is_due() {
            break undecided(run);
        }
        run.report_progress_if_due();
    };
    Ending { end, work: relaxation.lp.work() }
}
