//! A quick test of the pseudo-solution, the point with every variable at its best bound.
//!
//! If that point satisfies the rows, it is the best solution of its node, and the search goes
//! straight to it. The test is only a hint, in floating point and blind to reals and to other
//! constraints: propagation confirms the point as it is fixed. A violated row tends to stay
//! violated, so each test begins with the row that failed the last one.

use crate::domain::{Domains, Var};
use crate::history::Phases;

/// The model's rows over integers alone, as `Σ coefficient · var ≤ limit`.
#[derive(Default)]
pub(crate) struct Statement {
    terms: Vec<(Var, f32)>,
    /// Where each row's terms end, and its limit.
    rows: Vec<(usize, f64)>,
    last_violated: usize,
}

impl Statement {
    pub(crate) fn add_row(&mut self, terms: impl Iterator<Item = (Var, f64)>, limit: f64) {
        self.terms.extend(terms.map(|(var, coefficient)| (var, coefficient as f32)));
        self.rows.push((self.terms.len(), limit));
    }

    pub(super) fn admits_pseudo_solution(
        &mut self,
        phases: &Phases,
        domains: &mut Domains,
    ) -> bool {
        for row in (self.last_violated..self.rows.len()).chain(0..self.last_violated) {
            let start = row.checked_sub(1).map_or(0, |previous| self.rows[previous].0);
            let (end, limit) = self.rows[row];
            domains.work += 2 * (end - start) as u64;
            let (mut activity, mut magnitude) = (0.0, 0.0);
            for &(var, coefficient) in &self.terms[start..end] {
                let value = phases.pseudo(Var::from_index(var.index()), domains) as f64;
                let term = f64::from(coefficient) * if var.is_negated() { -value } else { value };
                activity += term;
                magnitude += term.abs();
            }
            if activity > limit + f64::from(f32::EPSILON) * magnitude {
                self.last_violated = row;
                return false;
            }
        }
        true
    }
}
