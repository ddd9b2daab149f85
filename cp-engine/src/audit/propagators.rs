//! Each propagator removes no solution, fails on every violated full assignment, gives
//! explanations that imply their bounds, and is restored by backtracking.

use arbitrary::{Result, Unstructured};

use super::model::Model;
use crate::checker::Referee;
use crate::domain::{Bound, Var};
use crate::search::{DebugSolution, Kernel};

/// Walks up and down the tree of a model with few constraints, without learning.
pub fn check_propagators(bytes: &[u8]) -> Result<()> {
    let data = &mut Unstructured::new(bytes);
    let mut model = Model::new(data, 4)?;
    let solutions = model.debug_solutions();
    if model.engine.kernel.is_infeasible {
        assert!(solutions.is_empty(), "the root fails although there are solutions");
        return Ok(());
    }
    for bound in all_bounds(&model.engine.kernel) {
        assert!(solutions.iter().all(|s| s.satisfies(bound)), "the root removes a solution");
    }
    let referee = Referee::new(&solutions, &model.integers);
    // The decision of each level with the bounds that it led to.
    let mut levels: Vec<(Bound, Vec<Bound>)> = Vec::new();
    for _ in 0..40 {
        let (decision, has_reals) = (model.bound(data)?, model.has_reals());
        let kernel = &mut model.engine.kernel;
        if data.ratio(1, 6)? && !levels.is_empty() {
            let level = data.choose_index(levels.len())?;
            let (decision, bounds) = levels.drain(level..).next().expect("the level exists");
            kernel.backtrack(level as u32);
            let is_sound = kernel.decide(decision).is_ok();
            // A real bound moves only by a worthwhile step, so its fixed point depends on the order.
            assert!(
                has_reals || (is_sound && all_bounds(kernel) == bounds),
                "state is not restored"
            );
            kernel.backtrack(level as u32);
        } else if !kernel.domains.is_false(decision) {
            let result = kernel.decide(decision);
            referee.judge(kernel, result).expect("every inference is sound");
            levels.push((decision, all_bounds(kernel)));
            let is_full = model.vars.iter().all(|var| kernel.domains.is_fixed(var.untyped()));
            let is_here = |s: &DebugSolution| levels.iter().all(|level| s.satisfies(level.0));
            assert!(
                !is_full || result.is_err() || solutions.iter().any(is_here),
                "a violated assignment does not fail"
            );
            if result.is_err() {
                levels.pop();
                model.engine.kernel.backtrack(levels.len() as u32);
            }
        }
    }
    Ok(())
}

fn all_bounds(kernel: &Kernel) -> Vec<Bound> {
    let slots = (0..2 * kernel.domains.var_count() as u32).map(Var);
    slots.map(|var| var.at_least(kernel.domains.lower(var))).collect()
}
