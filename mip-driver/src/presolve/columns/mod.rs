//! The reductions that start from a column.

pub(super) mod dominated;
mod dual_fixing;
mod fixed;
pub(super) mod implied_free;
pub(super) mod implied_integer;
pub(super) mod parallel;
pub(super) mod reduced_cost;
mod single_lock;
mod slack;
pub(super) mod stuffing;
pub(super) mod two_valued;

use super::workspace::{PresolveResult, Workspace};

type Technique = fn(&mut Workspace, usize) -> PresolveResult;

/// Applies the techniques that look at one column alone, until one of them fixes or removes it.
pub(super) fn reduce(workspace: &mut Workspace, column: usize) -> PresolveResult {
    let tuning = workspace.tuning;
    if workspace.is_removed(column) || workspace.is_pinned(column) {
        return Ok(());
    }
    fixed::reduce(workspace, column);
    let techniques: [(bool, Technique); 4] = [
        (tuning.presolve_dual && tuning.presolve_dual_fixing, dual_fixing::reduce),
        (tuning.presolve_dual && tuning.presolve_single_locks, single_lock::reduce),
        (tuning.presolve_slack_columns, slack::reduce),
        (tuning.presolve_two_valued, two_valued::reduce),
    ];
    for (is_enabled, technique) in techniques {
        if is_enabled && workspace.is_movable(column) {
            technique(workspace, column)?;
        }
    }
    Ok(())
}
