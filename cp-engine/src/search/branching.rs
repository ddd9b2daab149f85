//! Choosing the next decision.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Kernel, Phase};
use crate::domain::{Bound, Domains, MAX_VALUE, Var};

/// Keeps a direction with no inferences from wiping out the other in their product.
const LEAST_INFERENCES: f64 = 0.1;

fn is_open(bound: Bound, domains: &Domains) -> bool {
    !domains.is_true(bound) && !domains.is_false(bound)
}

/// A decision that moves an unfixed variable towards being fixed at `value`, or as near as can be.
pub(super) fn towards(var: Var, value: i64, domains: &Domains) -> Bound {
    let value = value.clamp(-MAX_VALUE, MAX_VALUE).clamp(domains.lower(var), domains.upper(var));
    if value < domains.upper(var) { var.at_most(value) } else { var.at_least(value) }
}

/// The most active variable, split where its last conflict was, on the side of its phase.
pub(super) fn by_activity(kernel: &mut Kernel, phase: Phase) -> Option<Bound> {
    let var = kernel.history.activities.most_active(&mut kernel.domains)?;
    let (phases, domains) = (&kernel.history.phases, &kernel.domains);
    if kernel.history.activities.is_postponed(var) {
        return Some(towards(var, phases.pseudo(var, domains), domains));
    }
    let value = match phase {
        Phase::Saved => phases.saved(var),
        Phase::Target => phases.target(var).or(phases.saved(var)),
        Phase::Hint => phases.hint(var).or(phases.saved(var)),
    };
    let value = value.unwrap_or_else(|| phases.pseudo(var, domains));
    let split = var.at_least(kernel.history.activities.split(var).max(-MAX_VALUE));
    Some(if split.value == -MAX_VALUE || !is_open(split, domains) {
        towards(var, value, domains)
    } else if value >= split.value {
        split
    } else {
        !split
    })
}

/// The variables that may be decided, in a random order that breaks ties.
pub(super) fn shuffled_candidates(kernel: &Kernel, seed: u64) -> Vec<Var> {
    let is_candidate = |&var: &Var| {
        kernel.history.activities.may_decide(var)
            && kernel.domains.root_lower(var) < kernel.domains.root_upper(var)
    };
    let vars = (0..kernel.domains.var_count()).map(Var::from_index);
    let mut candidates: Vec<Var> = vars.filter(is_candidate).collect();
    candidates.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    candidates
}

/// The split whose two sides have the largest product of inferences, richer side first.
pub(super) fn by_inference(kernel: &mut Kernel, candidates: &[Var]) -> Option<Bound> {
    kernel.domains.work += 2 * candidates.len() as u64;
    let (inferences, domains) = (&kernel.history.inferences, &kernel.domains);
    let mut best: Option<(f64, Bound)> = None;
    for &var in candidates.iter().filter(|&&var| !domains.is_fixed(var)) {
        let mut consider = |bound: Bound, own: f64, opposite: f64| {
            let score = own.max(LEAST_INFERENCES) * opposite.max(LEAST_INFERENCES);
            if best.is_none_or(|best| score > best.0) {
                best = Some((score, if own >= opposite { bound } else { !bound }));
            }
        };
        let pseudo = towards(var, kernel.history.phases.pseudo(var, domains), domains);
        if domains.is_binary(var) {
            consider(
                pseudo,
                inferences.of_direction(pseudo.var),
                inferences.of_direction(-pseudo.var),
            );
            continue;
        }
        let splits = [Some(pseudo), inferences.best_bound(var), inferences.best_bound(-var)];
        for bound in splits.into_iter().flatten().filter(|&bound| is_open(bound, domains)) {
            consider(bound, inferences.of_bound(bound), inferences.of_bound(!bound));
        }
    }
    best.map(|(_, bound)| bound)
}
