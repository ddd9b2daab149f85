//! Presolve: a smaller and tighter problem with the same optimum, and the way back from it.
//!
//! Cheap techniques look at one row or column and run from queues of what changed. Dearer ones are
//! passes over the whole problem, which repeat in rounds for as long as they pay.

mod cliques;
mod columns;
mod components;
mod implications;
mod interval;
mod parity;
mod postsolve;
mod probing;
mod proportional;
mod reformulation;
mod rows;
mod sides;
pub(crate) mod symmetry;
#[cfg(test)]
mod tests;
mod workspace;

use std::collections::BTreeMap;

pub(crate) use self::cliques::Merging;
pub(crate) use self::components::components;
pub(crate) use self::postsolve::{BasicSolution, Optimum, Postsolve};
pub(crate) use self::reformulation::reformulate;
use self::workspace::{Length, PresolveResult, Workspace};
use crate::control::{Status, Stop, Tuning};
use crate::problem::{Footprint, Problem};

/// A round is repeated if it made one reduction for this many rows and columns.
const LINES_PER_REDUCTION: u64 = 200;

/// Rounds of passes at most; the gains have long dwindled by then.
const ROUND_LIMIT: usize = 20;

/// Probing is repeated if its round removed this share of the rows and columns.
const PROBING_ROUND_GAIN: f64 = 0.02;

/// Rounds of probing at most; each loads an engine anew.
const PROBING_ROUND_LIMIT: usize = 4;

/// The memory of the workspace, and the most that a pass takes beside it.
pub(crate) const FOOTPRINT: Footprint = Footprint { column: 72, row: 80, nonzero: 32 };
const PASS_FOOTPRINT: Footprint = Footprint { column: 40, row: 40, nonzero: 4 };

/// What presolve made of a problem.
#[derive(Clone, Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "one value is made for each run, and unpacked at once"
)]
pub(crate) enum Presolved {
    Infeasible,
    /// The run must end, so the reduced problem is not built.
    Stopped(Status),
    /// A problem that is infeasible, unbounded or has a given optimum exactly when the input does.
    Reduced {
        problem: Problem,
        postsolve: Postsolve,
        merging: Merging,
    },
}

type Pass = fn(&mut Workspace) -> PresolveResult;

/// Reduces the problem as far as the work budget and `stop` allow, and adds to the `counters`.
pub(crate) fn presolve(
    problem: &Problem,
    tuning: &Tuning,
    stop: &Stop,
    counters: &mut BTreeMap<&'static str, u64>,
) -> Presolved {
    // A problem with no columns is solved, and that answer is better than a limit's status.
    let stopped_before = |footprint: Footprint, has_columns: bool| {
        if has_columns { stop.check_before(footprint.of(problem)).err() } else { None }
    };
    let footprint = if tuning.presolve { FOOTPRINT } else { Footprint::PROBLEM };
    if let Some(status) = stopped_before(footprint, problem.column_count() > 0) {
        return Presolved::Stopped(status);
    }
    if !tuning.presolve {
        let postsolve = Postsolve::of(problem)
            .with_survivors((0..problem.column_count()).collect(), problem)
            .with_surviving_rows((0..problem.row_count()).collect());
        return Presolved::Reduced { problem: problem.clone(), postsolve, merging: Merging::Now };
    }
    let reduced = Workspace::load(problem, tuning, stop, counters).and_then(|mut workspace| {
        reduce(&mut workspace)?;
        let has_columns = workspace.live_columns().next().is_some();
        if let Some(status) = stopped_before(Footprint::PROBLEM, has_columns) {
            return Ok(Presolved::Stopped(status));
        }
        let merging = workspace.merging;
        let (problem, postsolve) = workspace.finish();
        Ok(Presolved::Reduced { problem, postsolve, merging })
    });
    reduced.unwrap_or(Presolved::Infeasible)
}

fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let tuning = workspace.tuning;
    let linear: [(bool, Pass); 7] = [
        (true, implications::reduce),
        (tuning.presolve_parallel_rows, rows::parallel::reduce),
        (tuning.presolve_implied_free, columns::implied_free::reduce),
        (tuning.presolve_parallel_columns, columns::parallel::reduce),
        (tuning.presolve_dual && tuning.presolve_stuffing, columns::stuffing::reduce),
        (tuning.presolve_dual && tuning.presolve_reduced_costs, columns::reduced_cost::reduce),
        (tuning.presolve_dual && tuning.presolve_dominated_columns, columns::dominated::reduce),
    ];
    let sparsify: (bool, Pass) = (tuning.presolve_sparsify, rows::sparsify::reduce);
    if tuning.presolve_two_valued {
        columns::two_valued::reduce_all(workspace)?;
    }
    settle(workspace)?;
    repeat(workspace, &linear)?;
    if run(workspace, &[sparsify])? {
        repeat(workspace, &linear)?;
    }
    if workspace.has_integers() {
        reduce_with_integers(workspace, &linear)?;
    }
    // Bounds have moved since the implications were last seen, whatever ended the rounds.
    implications::reduce(workspace)?;
    settle(workspace)
}

fn reduce_with_integers(workspace: &mut Workspace, linear: &[(bool, Pass)]) -> PresolveResult {
    let tuning = workspace.tuning;
    let implied: (bool, Pass) =
        (tuning.presolve_implied_integers, columns::implied_integer::reduce);
    let before = workspace.reductions();
    run(workspace, &[implied, (tuning.presolve_lattice, rows::lattice::check)])?;
    workspace.tightens_continuous = true;
    workspace.touch_all_rows();
    settle(workspace)?;
    if workspace.reductions() > before {
        repeat(workspace, &[linear, &[implied]].concat())?;
    }
    let combinatorial: [(bool, Pass); 2] =
        [(tuning.presolve_subsumption, rows::subsumption::reduce), (true, probe_and_merge)];
    for _ in 0..PROBING_ROUND_LIMIT {
        let lines = workspace.live_line_count();
        if run(workspace, &combinatorial)? {
            repeat(
                workspace,
                &[linear, &[implied, (tuning.presolve_sparsify, rows::sparsify::reduce)]].concat(),
            )?;
        }
        if workspace.live_line_count() as f64 >= (1.0 - PROBING_ROUND_GAIN) * lines as f64 {
            break;
        }
    }
    Ok(())
}

/// The two go together because probing's conflicts speak of columns that later passes redefine.
fn probe_and_merge(workspace: &mut Workspace) -> PresolveResult {
    let tuning = workspace.tuning;
    let conflicts = if tuning.presolve_probing { probing::probe(workspace)? } else { Vec::new() };
    settle(workspace)?;
    if tuning.presolve_cliques && !workspace.budget.is_exhausted() {
        cliques::merge(workspace, &conflicts)?;
    }
    Ok(())
}

/// Runs rounds of the passes for as long as they pay.
fn repeat(workspace: &mut Workspace, passes: &[(bool, Pass)]) -> PresolveResult {
    for _ in 0..ROUND_LIMIT {
        // A column's neighbours may have gained bounds without its being queued.
        workspace.touch_all_columns();
        if !run(workspace, passes)? {
            break;
        }
    }
    Ok(())
}

/// Runs each enabled pass once. Returns whether they found enough for another round to pay.
fn run(workspace: &mut Workspace, passes: &[(bool, Pass)]) -> PresolveResult<bool> {
    let before = workspace.reductions();
    for &(is_enabled, pass) in passes {
        if is_enabled && !workspace.budget.is_exhausted() && workspace.has_room(PASS_FOOTPRINT) {
            pass(workspace)?;
            settle(workspace)?;
        }
    }
    Ok((workspace.reductions() - before) * LINES_PER_REDUCTION > workspace.live_line_count() as u64)
}

/// Applies the cheap techniques until no row or column is waiting.
fn settle(workspace: &mut Workspace) -> PresolveResult {
    while !workspace.budget.is_exhausted() {
        if !drain(workspace, Length::Short)? && !drain(workspace, Length::Long)? {
            break;
        }
    }
    Ok(())
}

/// Works off the rows and then the columns of one length. Returns whether there were any.
fn drain(workspace: &mut Workspace, length: Length) -> PresolveResult<bool> {
    let mut found_any = false;
    while !workspace.budget.is_exhausted()
        && let Some(row) = workspace.changed_rows.pop(length)
    {
        rows::reduce(workspace, row)?;
        found_any = true;
    }
    while !workspace.budget.is_exhausted()
        && let Some(column) = workspace.changed_columns.pop(length)
    {
        columns::reduce(workspace, column)?;
        found_any = true;
    }
    Ok(found_any)
}
