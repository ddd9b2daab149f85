//! How many bounds follow, on average, from deciding a variable in a direction.
//!
//! For a general integer the count depends much on the value, so it is also kept for each value.

use hashbrown::HashMap;

use crate::domain::{Bound, Var};

/// The most values with a count of their own, which keeps memory flat on wide domains.
const MOST_VALUES: usize = 1 << 18;

#[derive(Clone, Copy, Default)]
struct Mean {
    mean: f32,
    count: u32,
}

impl Mean {
    fn add(&mut self, sample: usize) {
        self.count = self.count.saturating_add(1);
        self.mean += (sample as f32 - self.mean) / self.count as f32;
    }
}

#[derive(Clone, Default)]
pub(crate) struct Inferences {
    by_slot: Vec<Mean>,
    by_value: HashMap<Bound, Mean>,
    /// By slot, the value whose own mean was the highest when it was last measured.
    best_values: HashMap<Var, (i64, f32)>,
    overall: Mean,
}

impl Inferences {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.by_slot.resize(2 * var_count, Mean::default());
    }

    pub(crate) fn record(&mut self, decision: Bound, is_binary: bool, inferred: usize) {
        self.by_slot[decision.var.slot()].add(inferred);
        self.overall.add(inferred);
        if !is_binary && self.by_value.len() < MOST_VALUES {
            let mean = self.by_value.entry(decision).or_default();
            mean.add(inferred);
            let best = self.best_values.entry(decision.var).or_insert((decision.value, 0.0));
            if best.0 == decision.value() || best.1 < mean.mean {
                *best = (decision.value, mean.mean);
            }
        }
    }

    /// The mean for raising this variable; for one never tried, the mean of all.
    pub(crate) fn of_direction(&self, var: Var) -> f64 {
        let own = self.by_slot[var.slot()];
        f64::from(if own.count > 0 { own.mean } else { self.overall.mean })
    }

    /// The mean for this very bound; for one never tried, that of its direction.
    pub(crate) fn of_bound(&self, bound: Bound) -> f64 {
        self.by_value
            .get(&bound)
            .map_or_else(|| self.of_direction(bound.var), |own| own.mean.into())
    }

    /// The lower bound on a general integer that has led to the most inferences.
    pub(crate) fn best_bound(&self, var: Var) -> Option<Bound> {
        self.best_values.get(&var).map(|&(value, _)| var.at_least(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_of_a_general_integer_has_its_own_count() {
        let x = Var::from_index(0);
        let mut inferences = Inferences::default();
        inferences.grow(1);
        inferences.record(x.at_least(2), false, 1);
        inferences.record(x.at_least(7), false, 9);
        let means = [2, 7, 4].map(|value| inferences.of_bound(x.at_least(value)));
        assert_eq!(means, [1.0, 9.0, 5.0]);
        assert_eq!(inferences.best_bound(x), Some(x.at_least(7)));
    }
}
