//! Judging what one decision led to, against the list of all solutions.

use super::counterexample::{Claim, Counterexample, Fault};
use crate::domain::{Bound, Failure, MAX_VALUE, Position, Reason, UNBOUNDED, Var};
use crate::propagate::Explanation;
use crate::search::{DebugSolution, Kernel};

pub(crate) struct Referee<'a> {
    solutions: &'a [DebugSolution],
    /// The variables by which a solution is shown.
    shown: Vec<Var>,
}

impl<'a> Referee<'a> {
    pub(crate) fn new(solutions: &'a [DebugSolution], shown: &[Var]) -> Self {
        Self { solutions, shown: shown.to_vec() }
    }

    /// Checks the inferences of the present level, and the failure if it ended in one.
    pub(crate) fn judge(
        &self,
        kernel: &Kernel,
        result: Result<(), Failure>,
    ) -> Result<(), Counterexample> {
        self.judge_level(kernel, result).map_err(|fault| Counterexample::at(&kernel.domains, fault))
    }

    fn judge_level(&self, kernel: &Kernel, result: Result<(), Failure>) -> Result<(), Fault> {
        let domains = &kernel.domains;
        let decisions = domains.trail().iter().filter(|entry| entry.is_decision());
        let decisions: Vec<Bound> = decisions.map(|entry| entry.var.at_least(entry.new)).collect();
        let below: Vec<&DebugSolution> = self.satisfying(&decisions).collect();
        let judge = |reason, bound: Option<Bound>, position| {
            if let Some(lost) = below.iter().find(|solution| contradicts(solution, bound)) {
                return Err(Fault::Lost { claim: Claim(bound), solution: self.show(lost) });
            }
            self.judge_explanation(kernel, reason, bound, position)
        };
        for position in domains.level_end(domains.level() - 1) as Position..domains.now() {
            let entry = domains.entry(position);
            let weakest = (entry.old + 1).max(-MAX_VALUE).min(entry.new);
            for value in [entry.new, weakest.midpoint(entry.new), weakest]
                .into_iter()
                .filter(|_| !entry.is_decision())
            {
                judge(entry.reason, Some(entry.var.at_least(value)), position)?;
            }
        }
        result.or_else(|failure| judge(failure.reason, failure.refused, domains.now()))
    }

    fn judge_explanation(
        &self,
        kernel: &Kernel,
        reason: Reason,
        bound: Option<Bound>,
        position: Position,
    ) -> Result<(), Fault> {
        let (domains, claim, mut reasons) = (&kernel.domains, Claim(bound), Vec::new());
        let (bounds, priced) = (&mut reasons, &mut Vec::new());
        let in_conflict = &vec![UNBOUNDED; 2 * domains.var_count()];
        let to = &mut Explanation { domains, position, in_conflict, bounds, priced, note: None };
        kernel.propagators.explain_unchecked(reason, bound, to);
        if let Some(&untrue) = to.bounds.iter().find(|&&bound| !to.is_true(bound)) {
            return Err(Fault::Untrue { claim, reasons, untrue });
        }
        let refuting = self.satisfying(&reasons).find(|solution| contradicts(solution, bound));
        let solution = refuting.map(|solution| self.show(solution));
        solution.map_or(Ok(()), |solution| Err(Fault::Unfounded { claim, reasons, solution }))
    }

    fn satisfying(&self, bounds: &[Bound]) -> impl Iterator<Item = &DebugSolution> {
        self.solutions.iter().filter(|solution| bounds.iter().all(|&b| solution.satisfies(b)))
    }

    fn show(&self, solution: &DebugSolution) -> Vec<i64> {
        self.shown.iter().filter_map(|&var| solution.value(var)).collect()
    }
}

/// Whether a solution shows a bound to be wrong. Any solution shows a failure to be.
fn contradicts(solution: &DebugSolution, bound: Option<Bound>) -> bool {
    bound.is_none_or(|bound| !solution.satisfies(bound))
}
