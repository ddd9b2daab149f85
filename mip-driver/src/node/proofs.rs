//! What the engine learns from the LP.
//!
//! An LP's dual solution sums its rows into one row that every solution satisfies. If the LP was
//! infeasible or cut off, the node violates that row, and the engine analyses it like any failure.
//! If not, propagating the row is reduced-cost fixing. The row names the objective variable and not
//! the cutoff's value, so one that is kept grows stronger with each incumbent.

use cp_engine::{Engine, Scope};

use super::Relaxation;
use crate::bridge::Bridge;
use crate::control::Run;

/// A proof's side is widened by this share of its size, and by no less than this, for the rounding
/// in its coefficients.
const WIDENING: f64 = 1e-9;

/// A proof is kept to propagate if it has at most this many terms, plus a share of the columns.
const KEPT_LENGTH: usize = 30;
const KEPT_LENGTH_SHARE: f64 = 0.15;

impl Relaxation {
    /// Turns `proof` into `lemma`, and returns its side. The lemma holds in the whole tree, so each
    /// residue is paid for at its bound at the root. If that is infinite, the LP's value is
    /// used, which is not rigorous.
    fn translate_proof(&mut self, bridge: &Bridge, engine: &Engine) -> f64 {
        let terms = self.proof.indices.iter().zip(&self.proof.values);
        self.lemma.clear();
        self.lemma.extend(terms.map(|(&column, &value)| (bridge.var(column as usize), value)));
        if self.proof.has_objective {
            let (objective, unit) = bridge.objective_var();
            self.lemma.push((objective.into(), -unit));
        }
        let mut side = self.proof.rhs + WIDENING * self.proof.rhs.abs().max(1.0);
        for residue in &self.proof.residues {
            let (lower, upper) = engine.root_bounds(bridge.var(residue.column));
            let bound = if residue.value > 0.0 { lower } else { upper };
            side -= residue.value * if bound.is_finite() { bound } else { residue.at };
        }
        side
    }

    /// Applies the present `proof`, and says whether it refuted the engine's bounds.
    pub(crate) fn apply_proof(
        &mut self,
        bridge: &Bridge,
        engine: &mut Engine,
        run: &mut Run,
    ) -> bool {
        let side = self.translate_proof(bridge, engine);
        let is_refuted = engine.apply_lemma(&self.lemma, side) == Ok(false);
        run.count("proofs.conflicts", usize::from(is_refuted));
        let longest = KEPT_LENGTH + (KEPT_LENGTH_SHARE * self.lp.column_count() as f64) as usize;
        if is_refuted && run.options.tuning.proofs_keep && self.lemma.len() <= longest {
            run.count("proofs.kept", usize::from(engine.keep_lemma(&self.lemma, side).is_ok()));
        }
        is_refuted
    }

    /// Tightens the integers that cannot move far without passing `pruning_bound`, and says
    /// whether any could. The engine may then have left the node.
    pub(crate) fn fix_by_reduced_cost(
        &mut self,
        pruning_bound: f64,
        bridge: &Bridge,
        engine: &mut Engine,
    ) -> bool {
        let room = pruning_bound - self.objective();
        let can_tighten = |&(column, _): &(usize, _)| {
            let (lower, upper) = self.lp.bounds(column);
            lower < upper && self.lp.reduced_cost(column).abs() * (upper - lower) > room
        };
        if room.is_infinite() || !bridge.integers().iter().any(can_tighten) {
            return false;
        }
        self.lp.proof(&mut self.proof);
        let side = self.translate_proof(bridge, engine);
        engine.apply_lemma(&self.lemma, side).is_ok()
    }

    /// Gives a search below the node the proof of the node's LP. A term that is fixed where it is
    /// least adds nothing here, and is left out at no loss.
    pub(crate) fn lend_proof(&mut self, bridge: &Bridge, scope: &mut Scope) {
        self.lp.proof(&mut self.proof);
        let mut side = self.translate_proof(bridge, scope);
        self.lemma.retain(|&(var, value)| {
            let ((lower, upper), at_root) = (scope.bounds(var), scope.root_bounds(var));
            let is_idle =
                lower == upper && lower == if value > 0.0 { at_root.0 } else { at_root.1 };
            if is_idle {
                side -= value * lower - WIDENING * (value * lower).abs();
            }
            !is_idle
        });
        _ = scope.add_lemma(&self.lemma, side);
    }

    /// Makes the root LP's proof a row of the engine for good. It fixes by reduced cost after each
    /// new incumbent, and gives the engine's own searches the LP's bound.
    pub(crate) fn keep_root_proof(&mut self, bridge: &Bridge, engine: &mut Engine) {
        self.lp.proof(&mut self.proof);
        let side = self.translate_proof(bridge, engine);
        _ = engine.add_real_linear(&self.lemma, side);
    }
}
