//! A problem with no integers needs no engine and no tree: its LP is the answer, once the lazy rows
//! that it violates have been added.

use super::Ending;
use crate::lp::{Lp, LpStatus};
use crate::model::{Incumbent, Problem, Recipient, Run, Status};
use crate::site::{Relaxation, inequalities};

pub(super) fn solve(problem: &Problem, mut incumbent: Incumbent<'_>, run: &mut Run<'_>) -> Ending {
    if let Err(status) = run.stop.check_before(Lp::FOOTPRINT.of(problem))
        && problem.column_count() > 0
    {
        return Ending { status, work: 0 };
    }
    let mut relaxation = Relaxation::new(problem);
    let (mut lazy_rows, mut fetched) = (incumbent.lazy_rows(0), 0);
    let status = loop {
        for cut in lazy_rows.iter().flat_map(|row| inequalities(row, problem)) {
            relaxation.lp.add_row(f64::NEG_INFINITY, cut.entries(), cut.rhs);
        }
        fetched += lazy_rows.len();
        let solved = match relaxation.solve(u64::MAX, incumbent.pruning_bound(), run) {
            LpStatus::Infeasible | LpStatus::Cutoff => break Status::Optimal,
            LpStatus::Optimal => Status::Optimal,
            LpStatus::Unbounded => Status::Unbounded,
            _ => break run.stop.reason().unwrap_or(Status::NumericalTrouble),
        };
        if !incumbent.offer(relaxation.lp.values(), "simplex", run).is_refused() {
            break solved;
        }
        lazy_rows = incumbent.lazy_rows(fetched);
        if lazy_rows.is_empty() || run.stop.is_due() {
            break run.stop.reason().unwrap_or(Status::NumericalTrouble);
        }
        run.report_progress_if_due();
    };
    Ending { status, work: relaxation.lp.work() }
}
