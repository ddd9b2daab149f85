//! The core of a solve that found no solution, and shrinking it.
//!
//! Each assumption in turn is left out. If the rest have a solution, it is needed. If not, their
//! own core takes over, which often drops several at once.

use super::{Core, Run};
use crate::domain::Bound;
use crate::search::SearchResult;

pub(super) enum Verdict {
    /// A solution is on the trail.
    Feasible,
    Core(Vec<Bound>),
    Unknown,
}

impl Run<'_> {
    pub(super) fn core(&mut self) -> Core {
        let all = std::mem::take(&mut self.solver.assumptions);
        let mut assumptions = match self.judge(&all, Self::search) {
            Verdict::Core(core) => core,
            Verdict::Feasible | Verdict::Unknown => all,
        };
        // Those before this one are in every core, so they stay at the front.
        let mut needed = 0;
        while self.solver.wants_minimal_core && needed < assumptions.len() {
            match self
                .judge(&[&assumptions[..needed], &assumptions[needed + 1..]].concat(), Self::search)
            {
                Verdict::Feasible => needed += 1,
                Verdict::Core(core) => assumptions = core,
                Verdict::Unknown => break,
            }
        }
        Core { is_minimal: needed >= assumptions.len(), assumptions }
    }

    /// Runs `search` under the assumptions, and traces a refutation back to them.
    pub(super) fn judge(
        &mut self,
        assumptions: &[Bound],
        mut search: impl FnMut(&mut Self) -> SearchResult,
    ) -> Verdict {
        self.kernel().set_path(assumptions);
        let mut verdict = Verdict::Unknown;
        loop {
            let depth = match search(self) {
                SearchResult::Solution => return Verdict::Feasible,
                SearchResult::Limit => return verdict,
                SearchResult::Refuted(refuted) => refuted.depth,
            };
            if let Some(core) = self.kernel().core() {
                return Verdict::Core(core);
            }
            // The trail does not show why this start of the path fails. More learning will.
            verdict = Verdict::Core(assumptions[..depth].to_vec());
            if self.is_out_of_budget() {
                return verdict;
            }
            self.kernel().shorten_path(depth);
            self.kernel().forget_refutation();
        }
    }
}
