//! Core-guided search for a sum, as the algorithm OLL does it.
//!
//! Each term is assumed to be at its least value. If some of those assumptions cannot hold together,
//! the total of their terms is at least one more than their least values. A new variable for that
//! total takes over as much weight as each of them has, and the floor rises by that weight.
//!
//! Heavy terms are assumed first, and totals get their variables only when no further core turns
//! up. The search runs without the cutoff, so what it proves rests on the user's assumptions alone.

use std::cmp::Reverse;
use std::ops::ControlFlow::Continue;

use hashbrown::HashSet;

use super::objective::Milestone;
use super::{Flow, Optimisation, Share, Tactic, WIDEST};
use crate::domain::{Bound, UNBOUNDED, Var};
use crate::engine::Engine;
use crate::engine::solve::cores::Verdict;
use crate::propagate::Origin;
use crate::search::{Search, Strategy};

/// The conflicts of one search for a core. What it learns stays for the next.
const STEP_CONFLICTS: u64 = 300;

/// Each assumption of a core up to this size is left out in turn, for so many conflicts at most.
const LARGEST_TO_SHRINK: usize = 32;
const SHRINKING_CONFLICTS: u64 = 50;

/// `weight · var`, where the variable is at least `least` under the user's assumptions.
#[derive(Clone, Copy)]
struct Term {
    var: Var,
    weight: i64,
    least: i64,
}

impl Term {
    fn assumption(&self) -> Bound {
        self.var.at_most(self.least)
    }
}

/// The total of a core, which has no variable yet.
struct Total {
    vars: Vec<Var>,
    weight: i64,
    least: i128,
}

/// The objective's sum is that of `terms`, `totals` and `constant`.
pub(super) struct CoreGuided {
    terms: Vec<Term>,
    totals: Vec<Total>,
    constant: i128,
    /// The least weight of a term that is assumed.
    stratum: i64,
    search: Search,
    /// Whether the sum is too short, or its numbers too large, to go on.
    is_retired: bool,
    progress: Milestone,
    /// When the rewritten sum is worth a row of its own, for the other tactics to propagate.
    next_row: Milestone,
}

impl CoreGuided {
    pub(super) fn new(optimisation: &Optimisation<'_>) -> Self {
        let (objective, domains) =
            (&optimisation.objective, &optimisation.run.solver.engine.kernel.domains);
        let costs = objective.reduced_costs.as_ref().unwrap_or(&objective.costs);
        let term = |&(var, weight)| Term { var, weight, least: domains.root_lower(var) };
        let terms: Vec<Term> = costs.terms.iter().map(term).collect();
        let mut search = Self {
            is_retired: terms.len() < 2 || terms.iter().any(|term| term.least == UNBOUNDED),
            terms,
            totals: Vec::new(),
            constant: costs.constant,
            stratum: i64::MAX,
            search: Search::new(Strategy::new()),
            progress: Milestone::every(8),
            next_row: Milestone::every(4),
        };
        search.lower_stratum();
        search
    }

    fn bound(&self) -> i128 {
        let terms = self.terms.iter().map(|term| (term.weight, term.least.into()));
        let totals = self.totals.iter().map(|total| (total.weight, total.least));
        let products =
            terms.chain(totals).map(|(weight, least)| least.saturating_mul(weight.into()));
        products.fold(self.constant, i128::saturating_add)
    }

    /// Admits the heaviest term that is left, and those with half of its weight.
    fn lower_stratum(&mut self) {
        let weights = self.terms.iter().map(|term| term.weight);
        match weights.filter(|&weight| weight < self.stratum).max() {
            Some(weight) => self.stratum = weight - weight / 2,
            None => self.is_retired = true,
        }
    }

    /// The assumptions of the stratum, heaviest first.
    fn assumptions(&mut self, engine: &mut Engine) -> Vec<Bound> {
        let domains = &mut engine.kernel.domains;
        domains.work += 16 * self.terms.len() as u64;
        for term in &mut self.terms {
            term.least = term.least.max(domains.root_lower(term.var));
        }
        self.terms.sort_by_key(|term| Reverse(term.weight));
        let heavy = self.terms.iter().take_while(|term| term.weight >= self.stratum);
        heavy.map(Term::assumption).filter(|&step| !domains.holds_at_root(step)).collect()
    }

    /// Searches under the user's assumptions and `steps`. A core has only some of `steps`.
    fn judge(
        &mut self,
        steps: &[Bound],
        conflicts: u64,
        optimisation: &mut Optimisation<'_>,
    ) -> Verdict {
        let run = &mut optimisation.run;
        let path = [&run.solver.assumptions, steps].concat();
        run.kernel().starts_with_cutoff = false;
        let mut verdict = run.judge(&path, |run| run.search_with(&mut self.search, conflicts));
        if let Verdict::Core(core) = &mut verdict {
            core.retain(|step| !run.solver.assumptions.contains(step));
        }
        verdict
    }

    /// Makes a core smaller: by propagating it in reverse, and then by leaving out each assumption
    /// for up to as many conflicts as the core took.
    fn shrink(
        &mut self,
        mut core: Vec<Bound>,
        conflicts: u64,
        optimisation: &mut Optimisation<'_>,
    ) -> Flow<Vec<Bound>> {
        core.reverse();
        if core.len() > 1
            && let Verdict::Core(smaller) = self.judge(&core, 0, optimisation)
        {
            core = smaller;
        }
        let mut needed = 0;
        while conflicts > 0 && (2..=LARGEST_TO_SHRINK).contains(&core.len()) && needed < core.len()
        {
            let rest = [&core[..needed], &core[needed + 1..]].concat();
            match self.judge(&rest, conflicts.min(SHRINKING_CONFLICTS), optimisation) {
                Verdict::Core(smaller) => core = smaller,
                Verdict::Unknown => needed += 1,
                Verdict::Feasible => {
                    optimisation.accept()?;
                    needed += 1;
                }
            }
        }
        Continue(core)
    }

    /// Moves weight from the terms of a core, which is not empty, to their total.
    fn relax(&mut self, core: &[Bound], optimisation: &mut Optimisation<'_>) {
        let core: HashSet<Bound> = core.iter().copied().collect();
        let mut members: Vec<&mut Term> =
            self.terms.iter_mut().filter(|term| core.contains(&term.assumption())).collect();
        if let [term] = &mut members[..] {
            term.least = lift(term.var, term.least + 1, optimisation);
            self.is_retired |= i128::from(term.least) >= WIDEST;
            return;
        }
        let weight = members.iter().map(|term| term.weight).min().unwrap_or(0);
        members.iter_mut().for_each(|term| term.weight -= weight);
        let least = members.iter().map(|term| i128::from(term.least)).sum::<i128>() + 1;
        self.totals.push(Total {
            vars: members.iter().map(|term| term.var).collect(),
            weight,
            least,
        });
        self.terms.retain(|term| term.weight > 0);
    }

    /// Gives each total a variable, which makes it a term.
    fn name_totals(&mut self, optimisation: &mut Optimisation<'_>) {
        while let Some(total) = self.totals.last() {
            let engine = &mut *optimisation.run.solver.engine;
            let terms: Vec<_> = total.vars.iter().map(|&var| (var, 1)).collect();
            let var = (total.least.abs() < WIDEST).then(|| engine.new_ceiling(&terms)).flatten();
            let Some(var) = var else { return self.is_retired = true };
            let least = lift(var, total.least as i64, optimisation);
            self.terms.push(Term { var, weight: total.weight, least });
            self.totals.pop();
        }
        if self.next_row.is_passed(self.bound(), optimisation.objective.cutoff) {
            let terms = self.terms.iter().map(|term| (term.var, term.weight));
            optimisation.objective.add_row(terms, self.constant, optimisation.run.solver.engine);
        }
    }
}

/// Tells the engine that `var ≥ least` under the user's assumptions, and raises that bound for as
/// long as propagation refutes the next values. Gives the bound that it comes to.
fn lift(var: Var, mut least: i64, optimisation: &mut Optimisation<'_>) -> i64 {
    let solver = &mut optimisation.run.solver;
    let (engine, assumptions) = (&mut *solver.engine, &solver.assumptions);
    let (mut stride, kernel) = (1, &mut engine.kernel);
    let greatest = kernel.domains.root_upper(var).min(WIDEST as i64);
    while stride > 0 && least < greatest {
        let probe = least.saturating_add(stride - 1).min(greatest - 1);
        kernel.set_path(&[assumptions, &[var.at_most(probe)][..]].concat());
        if kernel.reach_node().is_err() {
            (least, stride) = (probe + 1, stride.saturating_mul(2));
        } else {
            stride /= 4;
        }
    }
    let clause: Vec<Bound> = assumptions.iter().map(|&a| !a).chain([var.at_least(least)]).collect();
    engine.insert_disjunction(&clause, Origin::Model);
    least
}

impl Tactic for CoreGuided {
    fn share(&self) -> Share {
        Share { most: 1.0, least: 0.03 }
    }

    fn is_ready(&self, _: &Optimisation<'_>) -> bool {
        !self.is_retired
    }

    fn step(&mut self, optimisation: &mut Optimisation<'_>) -> Flow<bool> {
        let steps = self.assumptions(optimisation.run.solver.engine);
        let (start, cutoff) =
            (optimisation.run.kernel().statistics.conflicts, optimisation.objective.cutoff);
        self.next_row.start_at(self.bound());
        match self.judge(&steps, STEP_CONFLICTS, optimisation) {
            Verdict::Core(core) => {
                let conflicts = optimisation.run.kernel().statistics.conflicts - start;
                match &self.shrink(core, conflicts, optimisation)?[..] {
                    [] => return optimisation.exhaustion(),
                    core => self.relax(core, optimisation),
                }
            }
            Verdict::Feasible => {
                optimisation.accept()?;
                if self.totals.is_empty() {
                    self.lower_stratum();
                }
                self.name_totals(optimisation);
            }
            Verdict::Unknown => self.name_totals(optimisation),
        }
        let (bound, objective) = (self.bound(), &mut optimisation.objective);
        objective.floor = objective.floor.max(Some(bound.min(WIDEST + 1)));
        Continue(self.progress.is_passed(bound, objective.cutoff) || objective.cutoff != cutoff)
    }
}
