//! Each propagator removes no solution, fails on every violated full assignment, gives
//! explanations that imply their bounds, and is restored by backtracking.

use arbitrary::{Result, Unstructured};

use super::model::Model;
use crate::domain::{Bound, Failure, Position, Reason, UNBOUNDED, Var};
use crate::propagate::Explanation;
use crate::search::{Kernel, Witness};

/// Walks up and down the tree of a model with few constraints, without learning.
pub fn check_propagators(bytes: &[u8]) -> Result<()> {
    let data = &mut Unstructured::new(bytes);
    let mut model = Model::new(data, 4)?;
    let witnesses = model.witnesses();
    if model.engine.kernel.is_infeasible {
        assert!(witnesses.is_empty(), "the root fails although there are solutions");
        return Ok(());
    }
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
            check_explanations(kernel, result, &witnesses);
            levels.push((decision, all_bounds(kernel)));
            check_solutions(&model, result, &levels, &witnesses);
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

fn check_solutions(
    model: &Model,
    result: std::result::Result<(), Failure>,
    levels: &[(Bound, Vec<Bound>)],
    witnesses: &[Witness],
) {
    let kernel = &model.engine.kernel;
    let mut below = witnesses.iter().filter(|w| levels.iter().all(|level| w.satisfies(level.0)));
    let bounds = all_bounds(kernel);
    let is_kept =
        |witness: &Witness| result.is_ok() && bounds.iter().all(|&b| witness.satisfies(b));
    assert!(below.clone().all(is_kept), "a solution is removed");
    let is_full = model.vars.iter().all(|var| kernel.domains.is_fixed(var.untyped()));
    if is_full && result.is_ok() {
        assert!(below.next().is_some(), "a violated assignment does not fail");
    }
}

fn check_explanations(
    kernel: &Kernel,
    result: std::result::Result<(), Failure>,
    witnesses: &[Witness],
) {
    let domains = &kernel.domains;
    let check = |reason: Reason, bound: Option<Bound>, position: Position| {
        let (bounds, priced) = (&mut Vec::new(), &mut Vec::new());
        let in_conflict = &vec![UNBOUNDED; 2 * domains.var_count()];
        let mut explanation = Explanation { domains, position, in_conflict, bounds, priced };
        kernel.propagators.explain(reason, bound, &mut explanation);
        assert!(bounds.iter().all(|b| domains.lower_before(b.var, position) >= b.value));
        for witness in witnesses.iter().filter(|w| bounds.iter().all(|&b| w.satisfies(b))) {
            assert!(
                bound.is_some_and(|b| witness.satisfies(b)),
                "{bounds:?} is no reason for {bound:?}"
            );
        }
    };
    for position in domains.level_end(domains.level() - 1) as Position..domains.now() {
        let entry = domains.entry(position);
        if !entry.is_decision() {
            check(entry.reason, Some(entry.var.at_least(entry.new)), position);
            check(entry.reason, Some(entry.var.at_least(entry.old + 1)), position);
        }
    }
    if let Err(failure) = result {
        check(failure.reason, failure.refused, domains.now());
    }
}
