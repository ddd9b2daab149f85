//! For debugging: a known optimal solution that no reduction, cut, conflict or bound may cut off
//! until an equally good one has been found.
//!
//! Presolve's dual reductions may rightly remove it, so they are off while one is given.

use super::SearchState;
use crate::control::Run;
use crate::cuts::Cut;
use crate::numerics::tolerance::allowed_violation;
use crate::problem::{Margin, Problem};

/// A solution within this share of the cutoff may rightly fall on either side of it. Without a step
/// between objective values, the rounding of a row with a big M can move the objective by more.
const CUTOFF_SHARE: f64 = 1e-12;
const CUTOFF_SHARE_WITHOUT_STEP: f64 = 1e-7;

/// Reports a fault of the solver.
pub(crate) fn report_lost(culprit: &str, run: &mut Run) {
    run.count("known_solution.violations", 1);
    run.warn(&format!("the known solution is cut off by {culprit}"));
}

/// The point, if presolve has left it a solution.
pub(crate) fn surviving(point: Vec<f64>, reduced: &Problem, run: &mut Run) -> Option<Vec<f64>> {
    let mut snapped = point.clone();
    reduced.snap(&mut snapped);
    let is_unmoved =
        point.iter().zip(&snapped).all(|(a, b)| (a - b).abs() <= allowed_violation(*b));
    let survives = is_unmoved && reduced.admits(&snapped, Margin::Reported);
    if !survives {
        report_lost("presolve", run);
    }
    survives.then_some(snapped)
}

impl SearchState<'_, '_> {
    pub(crate) fn expect(&mut self, known: Option<Vec<f64>>) {
        if let Some(point) = &known {
            self.bridge.expect(&mut self.engine, point, self.problem.objective(point));
        }
        self.known = known;
    }

    /// Reports what the engine has found wrong, and returns the solution if it is still wanted.
    pub(crate) fn check_debug_solution(&mut self) -> Option<&[f64]> {
        let objective = self.problem.objective(self.known.as_ref()?);
        let share =
            if self.incumbent.has_step() { CUTOFF_SHARE } else { CUTOFF_SHARE_WITHOUT_STEP };
        if objective + share * objective.abs() > self.incumbent.pruning_bound() {
            self.known = None;
        } else if let Some(culprit) = self.engine.violated_expectation() {
            report_lost(culprit, self.run);
            self.known = None;
        }
        if self.known.is_none() {
            self.engine.expect_solution(&[]);
        }
        self.known.as_deref()
    }

    pub(super) fn check_cuts(&mut self, cuts: &[Cut]) {
        let Some(point) = self.check_debug_solution() else { return };
        if let Some(cut) = cuts.iter().find(|cut| cut.violation(point) > allowed_violation(cut.rhs))
        {
            report_lost(&format!("the cut {cut:?}"), self.run);
        }
    }

    /// Checks the engine's present node, which its LP is about to close.
    pub(crate) fn check_pruning(&mut self) {
        let Some(point) = self.check_debug_solution().map(<[f64]>::to_vec) else { return };
        let is_inside = |column: usize| {
            let (lower, upper) = self.relaxation.lp.bounds(column);
            !self.problem.is_integer[column] || (lower..=upper).contains(&point[column])
        };
        if (0..point.len()).all(is_inside) {
            report_lost("the LP of a node", self.run);
        }
    }
}
