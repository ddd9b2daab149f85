//! The value to try first for each variable. All values are those of the unnegated variable.

use crate::domain::{Domains, Var};

/// No value is known.
const NONE: i64 = i64::MIN;

#[derive(Clone, Copy)]
struct Phase {
    /// The value that it last had. Going back to it repairs an assignment and does not start over.
    saved: i64,
    /// Its value in the longest assignment without a conflict since the last rephasing.
    target: i64,
    /// The value that the user suggests.
    hint: i64,
    /// Whether the objective is better at its upper bound.
    prefers_upper: bool,
}

#[derive(Default)]
pub(crate) struct Phases {
    phases: Vec<Phase>,
    /// The length of the trail that `target` was taken from.
    target_length: usize,
}

fn unnegated(var: Var, value: i64) -> i64 {
    if var.is_negated() { value.saturating_neg() } else { value }
}

impl Phases {
    pub(super) fn grow(&mut self, var_count: usize) {
        let blank = Phase { saved: NONE, target: NONE, hint: NONE, prefers_upper: false };
        self.phases.resize(var_count, blank);
    }

    pub(super) fn save(&mut self, var: Var, value: i64) {
        self.phases[var.index()].saved = unnegated(var, value);
    }

    pub(crate) fn set_hint(&mut self, var: Var, value: i64) {
        self.phases[var.index()].hint = unnegated(var, value);
    }

    /// Notes that the objective is better when `var` is small.
    pub(crate) fn prefer_small(&mut self, var: Var) {
        self.phases[var.index()].prefers_upper = var.is_negated();
    }

    /// Takes the first `length` trail entries as the target if no longer start has been seen.
    pub(crate) fn offer_target(&mut self, length: usize, domains: &Domains) {
        if length > self.target_length {
            self.target_length = length;
            for entry in domains.trail()[..length].iter().filter(|e| domains.is_fixed(e.var)) {
                self.phases[entry.var.index()].target =
                    unnegated(entry.var, domains.lower(entry.var));
            }
        }
    }

    /// Forgets the target, and replaces the saved values by the hints, where there are any.
    pub(crate) fn rephase(&mut self) {
        self.target_length = 0;
        for phase in &mut self.phases {
            (phase.saved, phase.target) = (phase.hint, NONE);
        }
    }

    /// The variable's value in the pseudo-solution: the bound that is best for the objective.
    pub(crate) fn pseudo(&self, var: Var, domains: &Domains) -> i64 {
        let (lower, upper) = (domains.lower(var), domains.upper(var));
        let best = if self.phases[var.index()].prefers_upper { upper } else { lower };
        if best.abs() == i64::MAX { 0.clamp(lower, upper) } else { best }
    }

    pub(crate) fn saved(&self, var: Var) -> Option<i64> {
        Some(self.phases[var.index()].saved).filter(|&value| value != NONE)
    }

    pub(crate) fn target(&self, var: Var) -> Option<i64> {
        Some(self.phases[var.index()].target).filter(|&value| value != NONE)
    }

    pub(crate) fn hint(&self, var: Var) -> Option<i64> {
        Some(self.phases[var.index()].hint).filter(|&value| value != NONE)
    }
}
