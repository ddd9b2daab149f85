//! Which steps of a refuted path are to blame. The step that is false is traced back through the
//! reasons on the trail, until only decisions are left.

use std::collections::BTreeMap;

use super::Kernel;
use crate::domain::{Bound, Position, UNBOUNDED};
use crate::propagate::Explanation;

impl Kernel {
    /// Steps of the path, in its order, that cannot all hold. There is an answer only if the
    /// refutation shows on the trail: the root has failed, or the next step is false.
    pub(crate) fn core(&self) -> Option<Vec<Bound>> {
        if self.is_infeasible {
            return Some(Vec::new());
        }
        let domains = &self.domains;
        let &failed = self.path.get(domains.level() as usize).filter(|&&s| domains.is_false(s))?;
        let mut core = vec![failed];
        let (bounds, priced) = (&mut vec![!failed], &mut Vec::new());
        let in_conflict = &vec![UNBOUNDED; 2 * domains.var_count()];
        // By trail entry, the value that is needed of it.
        let mut open: BTreeMap<Position, i64> = BTreeMap::new();
        loop {
            for bound in bounds.drain(..).filter(|&bound| !domains.holds_at_root(bound)) {
                let needed = open.entry(domains.position_of(bound)).or_insert(UNBOUNDED);
                *needed = bound.value().max(*needed);
            }
            let Some((position, value)) = open.pop_last() else { break };
            let entry = domains.entry(position);
            if entry.is_decision() {
                core.push(self.path[entry.level as usize - 1]);
            } else {
                let mut to =
                    Explanation { domains, position, in_conflict, bounds, priced, note: None };
                self.propagators.explain(
                    entry.reason,
                    Some(Bound { var: entry.var, value }),
                    &mut to,
                );
            }
        }
        core.reverse();
        Some(core)
    }

    /// Makes the next search refute the path anew, with what has been learned since.
    pub(crate) fn forget_refutation(&mut self) {
        self.failed_depth = None;
    }
}
