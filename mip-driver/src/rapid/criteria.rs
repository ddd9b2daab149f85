//! When a CP search is worth calling: at which depths, and by the paper's six criteria.
//!
//! Each criterion looks for a subproblem that is mostly about feasibility, where conflicts are worth
//! most, or for an LP so degenerate that it tells branching nothing.

use crate::bridge::is_fixed;
use crate::control::{Criteria, Criterion, Tuning};
use crate::lp::Degeneracy;
use crate::node::SearchState;
use crate::pools::TreeStatistics;

/// `leaves` and `sblps` hold when one count is more than this many times the other.
const RATIO: u64 = 10;

/// `degeneracy` holds above this share of degenerate nonbasic variables, or above this ratio of
/// variables to rows on the optimal face.
const DEGENERATE_SHARE: f64 = 0.8;
const FACE_RATIO: f64 = 2.0;

/// Equation (3): the root, and the depths `f · β^k`, or every multiple of `f` if `β` is 1.
fn is_due(depth: u32, tuning: &Tuning) -> bool {
    let (depth, first, base) = (u64::from(depth), tuning.rapid_frequency, tuning.rapid_base);
    match base {
        _ if depth == 0 => true,
        _ if first == 0 => false,
        0 | 1 => depth.is_multiple_of(first),
        _ => {
            let mut depths = std::iter::successors(Some(first), |due| due.checked_mul(base));
            depths.find(|&due| due >= depth) == Some(depth)
        }
    }
}

/// What the criteria ask about a node.
struct Node {
    is_root: bool,
    degeneracy: Degeneracy,
    has_objective: bool,
    has_solution: bool,
}

/// Whether the depth is due and one of the criteria holds.
pub(super) fn call_for_search(criteria: Criteria, depth: u32, state: &SearchState) -> bool {
    is_due(depth, &state.task.tuning) && holding(criteria, depth, state).iter().next().is_some()
}

/// Those of the criteria that hold at the node, whose LP is solved.
pub(super) fn holding(criteria: Criteria, depth: u32, state: &SearchState) -> Criteria {
    let is_free =
        |column| state.bridge.integer(column).is_none_or(|var| !is_fixed(&state.engine, var));
    let node = Node {
        is_root: depth == 0,
        degeneracy: state.relaxation.lp.degeneracy(),
        has_objective: state.problem.costs.iter().enumerate().any(|(j, &c)| c != 0.0 && is_free(j)),
        has_solution: state.has_solution(),
    };
    criteria.filter(|criterion| holds(criterion, &node, &state.tree))
}

fn holds(criterion: Criterion, node: &Node, seen: &TreeStatistics) -> bool {
    match criterion {
        Criterion::NoChecks => true,
        Criterion::OnlyRoot => node.is_root,
        Criterion::Degeneracy => {
            node.degeneracy.share > DEGENERATE_SHARE || node.degeneracy.face_ratio > FACE_RATIO
        }
        Criterion::Objective => !node.has_objective,
        Criterion::Solutions => !node.has_solution,
        // The other three need a tree to look at.
        _ if node.is_root => false,
        Criterion::DualBound => !seen.has_bound_moved,
        Criterion::Leaves => seen.infeasible_leaves > RATIO * seen.cutoff_leaves,
        Criterion::StrongBranching => {
            seen.strong_lps_without_gain > RATIO * seen.strong_lps_with_gain
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn due_depths(frequency: u64, base: u64) -> Vec<u32> {
        let tuning = Tuning { rapid_frequency: frequency, rapid_base: base, ..Tuning::default() };
        (0..=330).filter(|&depth| is_due(depth, &tuning)).collect()
    }

    #[test]
    fn the_depths_follow_equation_three() {
        assert_eq!(due_depths(5, 4), [0, 5, 20, 80, 320]);
        assert_eq!(due_depths(100, 1), [0, 100, 200, 300]);
        assert_eq!(due_depths(0, 4), [0]);
    }

    #[test]
    fn each_criterion_holds_just_past_its_threshold_and_alone() {
        type Change = fn(&mut Node, &mut TreeStatistics);
        let cases: [(Criterion, Change); 7] = [
            (Criterion::DualBound, |_, seen| seen.has_bound_moved = false),
            (Criterion::Leaves, |_, seen| seen.infeasible_leaves += 1),
            (Criterion::Degeneracy, |node, _| node.degeneracy.share = 0.81),
            (Criterion::Degeneracy, |node, _| node.degeneracy.face_ratio = 2.01),
            (Criterion::Objective, |node, _| node.has_objective = false),
            (Criterion::Solutions, |node, _| node.has_solution = false),
            (Criterion::StrongBranching, |_, seen| seen.strong_lps_without_gain += 1),
        ];
        for (criterion, change) in cases {
            let degeneracy = Degeneracy { share: 0.8, face_ratio: 2.0 };
            let mut node =
                Node { is_root: false, degeneracy, has_objective: true, has_solution: true };
            let mut seen = TreeStatistics::default();
            seen.has_bound_moved = true;
            (seen.infeasible_leaves, seen.cutoff_leaves) = (30, 3);
            (seen.strong_lps_without_gain, seen.strong_lps_with_gain) = (20, 2);
            change(&mut node, &mut seen);
            let holding: Vec<_> =
                Criteria::ALL_SIX.iter().filter(|&c| holds(c, &node, &seen)).collect();
            assert_eq!(holding, [criterion]);
            node.is_root = true;
            let gates_root = matches!(
                criterion,
                Criterion::Degeneracy | Criterion::Objective | Criterion::Solutions
            );
            assert_eq!(holds(criterion, &node, &seen), gates_root);
        }
    }
}
