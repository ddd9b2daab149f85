//! A problem with no integers needs no engine and no tree: its LP is the answer, once the lazy rows
//! that it violates have been added.

use crate::control::{End, Offer, Run};
use crate::lp::{FirstSolve, Limits, Lp, LpStatus};
use crate::node::{Job, inequalities, refine, solve_counted};
use crate::numerics::tolerance::allowed_violation;
use crate::pools::{Caller, Incumbent};
use crate::presolve::BasicSolution;
use crate::problem::Margin;

/// Solves the job from no basis, and sets `optimum` if the LP ends with one.
pub(super) fn solve(
    job: &Job,
    caller: &mut dyn Caller,
    optimum: &mut Option<BasicSolution>,
    run: &mut Run,
) -> End {
    if let Err(status) = run.stop.check_before(Lp::FOOTPRINT.of(&job.problem))
        && job.problem.column_count() > 0
    {
        return End::Limit(status);
    }
    let mut lp = Lp::new(&job.problem);
    let end = solve_lp(&mut lp, job, caller, run);
    *optimum = lp.is_optimal().then(|| BasicSolution::of(&lp)).flatten();
    end
}

/// Solves the job by this LP of its problem, from the basis that it has or from the job's guide.
pub(crate) fn solve_lp(lp: &mut Lp, job: &Job, caller: &mut dyn Caller, run: &mut Run) -> End {
    let (problem, mut incumbent) = (&job.problem, Incumbent::new(&job.problem, job.task.cutoff));
    let mut first = FirstSolve::new(&job.task);
    first.start.clone_from(&job.warm_start.guide);
    let (mut lazy_rows, mut fetched) = (caller.lazy_rows(0), 0);
    let undecided = |run: &Run| run.stop.reason().map_or(End::Undecided, End::Limit);
    loop {
        for cut in lazy_rows.iter().flat_map(|row| inequalities(row, problem)) {
            lp.add_row(f64::NEG_INFINITY, cut.entries(), cut.rhs);
        }
        fetched += lazy_rows.len();
        let limits =
            Limits { cutoff: incumbent.pruning_bound() - problem.offset, ..Limits::default() };
        let mut solved = match solve_counted(lp, Some(&mut first), limits, run) {
            LpStatus::Infeasible => break End::Infeasible,
            LpStatus::Cutoff => break End::Exhausted,
            LpStatus::Optimal => End::Exhausted,
            LpStatus::Unbounded => End::Unbounded,
            _ => break undecided(run),
        };
        let point = lp.values();
        let mut offer = incumbent.offer(point, Margin::Reported, "simplex", caller, run);
        if offer == Offer::Infeasible
            && let Some(refined) = refine(problem, point, run)
        {
            offer = incumbent.offer(&refined, Margin::Reported, "simplex", caller, run);
            let objective = problem.objective(point);
            let is_worse = problem.objective(&refined) > objective + allowed_violation(objective);
            if is_worse && solved == End::Exhausted {
                solved = End::Undecided;
            }
        }
        if !offer.is_refused() {
            break solved;
        }
        lazy_rows = caller.lazy_rows(fetched);
        if lazy_rows.is_empty() || run.stop.is_due() {
            break undecided(run);
        }
        run.report_progress_if_due();
    }
}
