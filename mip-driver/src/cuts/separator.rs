//! One round of separation: each technique within its budget, and then the choice from the pool.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::conflict_graph::ConflictGraph;
use super::cut::{Cut, Family, Point};
use super::effort::{Effort, Search};
use super::generator::Generator;
use super::pool::Pool;
use super::selection::Quota;
use super::slack_form::SlackForm;
use super::variable_bounds::VariableBounds;
use super::work::Work;
use super::{clique, exact_bounds, gomory, implied_bound, path, zero_half};
use crate::control::{Stop, Tuning};
use crate::lp::Lp;
use crate::problem::{Footprint, Implication, Problem};

/// The pool holds about this many nonzeros, and as many as the matrix on top.
const BASE_POOL_CAPACITY: usize = 50_000;

/// The memory that a round takes for its copy of the LP's rows and for its scratch space.
const ROUND_FOOTPRINT: Footprint = Footprint { column: 150, row: 100, nonzero: 16 };

/// Finds cuts for the LP of one problem.
#[derive(Debug)]
pub(crate) struct Separator {
    is_integer: Vec<bool>,
    row_count: usize,
    nonzero_count: usize,
    variable_bounds: VariableBounds,
    graph: ConflictGraph,
    pool: Pool,
    effort: Effort,
    random: Xoshiro256PlusPlus,
    work: u64,
}

impl Separator {
    /// The problem's own implications are used beside the `implied_bounds` from probing.
    pub(crate) fn new(problem: &Problem, implied_bounds: Vec<Implication>) -> Self {
        let mut implied_bounds = exact_bounds::restate(problem, implied_bounds);
        implied_bounds.extend(&problem.implications);
        let nonzero_count = problem.rows.nonzero_count();
        Self {
            is_integer: problem.is_integer.clone(),
            row_count: problem.row_count(),
            nonzero_count,
            variable_bounds: VariableBounds::new(problem, &implied_bounds),
            graph: ConflictGraph::new(problem, &implied_bounds),
            pool: Pool::new(BASE_POOL_CAPACITY + nonzero_count),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            effort: Effort::new(nonzero_count),
            work: 0,
        }
    }

    /// Seeds the choices between equally good rows.
    pub(crate) fn with_seed(self, seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), ..self }
    }

    /// The cuts to add for the LP's optimal solution, best first. `lower` and `upper` are the global
    /// bounds. The cuts hold for every integer point within them that satisfies the LP's rows.
    pub(crate) fn separate(
        &mut self,
        lp: &mut Lp,
        lower: &[f64],
        upper: &[f64],
        tuning: &Tuning,
        stop: &Stop,
        counters: &mut BTreeMap<&'static str, u64>,
    ) -> Vec<Cut> {
        if !tuning.cuts || stop.is_due() || !stop.has_room(lp.bytes_for(ROUND_FOOTPRINT)) {
            return Vec::new();
        }
        let work = Work::new(stop);
        let values = lp.values().to_vec();
        let point = Point { values: &values, lower, upper, is_integer: &self.is_integer };
        let mut found = self.cuts_from_structure(point, tuning, &work);
        let relaxation = SlackForm::new(lp, self.row_count, point, &self.variable_bounds);
        found.extend(cuts_from_rows(
            lp,
            Generator::new(&relaxation, tuning, &work),
            &self.effort,
            &mut self.random,
        ));
        found.into_iter().for_each(|(family, cut)| self.pool.add(family, cut));
        let quota = Quota::new(self.nonzero_count);
        let chosen = self.pool.take_best(point, quota, &work);
        self.work += work.spent();
        self.effort.record(chosen.iter().map(|&(family, _)| family));
        for (family, _) in &chosen {
            *counters.entry(family.counter()).or_default() += 1;
        }
        chosen.into_iter().map(|(_, cut)| cut).collect()
    }

    /// Puts a cut into the pool: one that has left the LP, or any other that holds globally.
    pub(crate) fn take_back(&mut self, cut: Cut) {
        if !cut.indices.is_empty() {
            self.pool.add(Family::Returned, cut);
        }
    }

    /// The effort so far, in matrix entries touched.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    fn cuts_from_structure(
        &self,
        point: Point,
        tuning: &Tuning,
        work: &Work,
    ) -> Vec<(Family, Cut)> {
        let mut found = Vec::new();
        if tuning.cuts_implied_bound {
            let cuts = implied_bound::separate(&self.variable_bounds, point, work);
            found.extend(cuts.into_iter().map(|cut| (Family::ImpliedBound, cut)));
        }
        if tuning.cuts_clique {
            let budget = self.effort.budget(Search::Clique);
            let cuts = clique::separate(&self.graph, point, budget, work);
            found.extend(cuts.into_iter().map(|cut| (Family::Clique, cut)));
        }
        found
    }
}

fn cuts_from_rows(
    lp: &mut Lp,
    mut generator: Generator,
    effort: &Effort,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<(Family, Cut)> {
    let Generator { tuning, work, relaxation, .. } = generator;
    work.spend(2 * relaxation.rows.nonzero_count() + 4 * relaxation.variable_count());
    if tuning.cuts_mir || tuning.cuts_cover || tuning.cuts_flow_cover || tuning.cuts_mixing {
        work.grant(effort.budget(Search::Path));
        path::separate(&mut generator, random);
    }
    if tuning.cuts_zero_half {
        work.grant(effort.budget(Search::ZeroHalf));
        zero_half::separate(&mut generator);
    }
    if tuning.cuts_gomory && lp.has_basis() {
        work.grant(effort.budget(Search::Gomory));
        gomory::separate(lp, &mut generator);
    }
    generator.cuts
}
