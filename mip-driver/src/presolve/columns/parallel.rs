//! Parallel columns.
//!
//! The rows see only one combination of two columns that are multiples of each other. If the costs
//! are in the same proportion and the combination's values have no gaps, one column can stand for
//! it. If not, and the cheaper column never runs out of room, the dearer one stays at its bound.

use crate::numerics::{Side, is_in_exact_range, is_whole, same_ratio};
use crate::presolve::proportional::{candidate_groups, proportion};
use crate::presolve::workspace::{PresolveResult, Workspace};

/// Each column is tried against this many earlier ones of its group, to keep the pass linear.
const PARTNERS: usize = 4;

/// Splitting a combination with a more lopsided ratio loses too many digits.
const LARGEST_RATIO: f64 = 1e3;

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let columns = workspace
        .live_columns()
        .filter(|&column| workspace.is_movable(column) && workspace.column_length(column) > 0);
    for mut group in candidate_groups(columns, |column| workspace.column(column)) {
        group.sort_by(|&a, &b| workspace.cost(a).total_cmp(&workspace.cost(b)));
        let mut survivors: Vec<usize> = Vec::new();
        for column in group {
            if workspace.budget.stop().is_due() {
                return Ok(());
            }
            for &earlier in survivors.iter().rev().take(PARTNERS) {
                reduce_pair(workspace, earlier, column);
                reduce_pair(workspace, column, earlier);
            }
            if workspace.is_movable(column) {
                survivors.push(column);
            }
        }
    }
    Ok(())
}

/// Tries to let `kept` do the work of `removed`.
fn reduce_pair(workspace: &mut Workspace, kept: usize, removed: usize) {
    if !workspace.is_movable(kept) || !workspace.is_movable(removed) {
        return;
    }
    let Some(entries) = proportion(workspace.column(removed), workspace.column(kept)) else {
        return;
    };
    let ratio = entries.0 / entries.1;
    let keeps_integrality = !workspace.is_integer(kept)
        || (workspace.is_integer(removed) && is_whole(ratio) && same_ratio(entries, (ratio, 1.0)));
    if !keeps_integrality || !(1.0 / LARGEST_RATIO..=LARGEST_RATIO).contains(&ratio.abs()) {
        return;
    }
    if same_ratio((workspace.cost(removed), workspace.cost(kept)), entries) {
        if can_merge(workspace, kept, removed, ratio) {
            workspace.merge(kept, removed, ratio);
            workspace.count("presolve.parallel_columns");
        }
    } else if workspace.tuning.presolve_dual {
        let cheaper = Side::Lower.times(workspace.cost(removed) - ratio * workspace.cost(kept));
        let bound = workspace.bounds(removed)[cheaper];
        if bound.is_finite() && workspace.is_bound_implied(kept, cheaper.times(-ratio)) {
            workspace.fix(removed, bound);
            workspace.count("presolve.parallel_columns");
        }
    }
}

fn can_merge(workspace: &Workspace, kept: usize, removed: usize, ratio: f64) -> bool {
    let (bounds, added) = (workspace.bounds(kept), workspace.bounds(removed).times(ratio));
    let span = bounds.width() + if workspace.is_integer(kept) { 1.0 } else { 0.0 };
    let has_gaps = workspace.is_integer(removed) && span < ratio.abs();
    let is_exact = |end: f64| end.is_infinite() || is_in_exact_range(2.0 * end);
    !has_gaps && bounds.all(is_exact) && added.all(is_exact)
}
