//! Enumeration without blocking clauses, which would fill the memory and slow each solution more.
//!
//! After a solution, the path is extended by steps that pin it down. The solutions that remain
//! below the old node each differ from it at a first one of those steps, so each step is in turn
//! replaced by its opposite, the deepest first. The parts are disjoint, and the model is untouched.

use super::{Run, Status};
use crate::domain::Var;
use crate::search::{Kernel, SearchResult};

impl Run<'_> {
    pub(super) fn enumerate(&mut self, vars: &[Var]) -> Status {
        // By step of the path, whether its opposite is dealt with. An assumption's is never visited.
        let assumed = self.solver.assumptions.len();
        let mut is_closed = vec![true; assumed];
        loop {
            match self.search() {
                SearchResult::Limit => return self.interruption(),
                SearchResult::Refuted(refuted) => is_closed.truncate(refuted.depth),
                SearchResult::Solution if self.report(0, None).is_break() => {
                    return Status::Interrupted;
                }
                SearchResult::Solution => {
                    pin_solution(self.kernel(), vars);
                    is_closed.resize(self.kernel().path.len(), false);
                }
            }
            let Some(mut depth) = is_closed.iter().rposition(|is_closed| !is_closed) else {
                return if self.solution.is_some() { Status::Solved } else { Status::Infeasible };
            };
            let kernel = self.kernel();
            let step = !kernel.path[depth];
            // Replacing a weaker step keeps the path short while a wide domain is walked through.
            if depth > assumed && is_closed[depth - 1] && kernel.path[depth - 1].var == step.var {
                depth -= 1;
            }
            kernel.shorten_path(depth);
            kernel.path.push(step);
            is_closed.truncate(depth);
            is_closed.push(true);
        }
    }
}

/// Extends the path until it fixes `vars` at their values in the solution on the trail.
fn pin_solution(kernel: &mut Kernel, vars: &[Var]) {
    let slots = vars.iter().flat_map(|&var| [var, -var]);
    let steps: Vec<_> = slots.map(|var| var.at_least(kernel.domains.lower(var))).collect();
    kernel.backtrack(kernel.node_level());
    for step in steps {
        if !kernel.domains.is_true(step) {
            kernel.path.push(step);
            // Only reals can refute a solution, and the parts are disjoint even then.
            _ = kernel.reach_node();
        }
    }
}
