//! The reductions that start from a row.

pub(super) mod bound_tightening;
mod coefficient_tightening;
mod congruence;
mod doubleton;
mod forcing;
mod integer_scaling;
pub(super) mod lattice;
pub(super) mod parallel;
mod redundant;
mod singleton;
pub(super) mod sparsify;
pub(super) mod subsumption;

use super::interval::Interval;
use super::workspace::{PresolveResult, Workspace};

type Technique = fn(&mut Workspace, usize) -> PresolveResult;

/// Applies the techniques that look at one row alone, until one of them removes it.
pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    if workspace.sides(row) == Interval::FREE {
        workspace.remove_row(row);
        return Ok(());
    }
    redundant::check_feasibility(workspace, row)?;
    let tuning = workspace.tuning;
    let techniques: [(bool, Technique); 8] = [
        (tuning.presolve_redundant_rows, redundant::reduce),
        (tuning.presolve_forcing_rows, forcing::reduce),
        (tuning.presolve_singleton_rows, singleton::reduce),
        (tuning.presolve_integer_scaling, integer_scaling::reduce),
        (tuning.presolve_bound_tightening, bound_tightening::reduce),
        (tuning.presolve_coefficient_tightening, coefficient_tightening::reduce),
        (tuning.presolve_doubleton_equations, doubleton::reduce),
        (tuning.presolve_congruences, congruence::reduce),
    ];
    for (is_enabled, technique) in techniques {
        if is_enabled && workspace.row_length(row) > 0 {
            technique(workspace, row)?;
        }
    }
    Ok(())
}
