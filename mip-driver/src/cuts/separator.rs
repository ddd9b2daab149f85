//! One round of separation: each technique within its budget, and then the choice from the pool.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cut::{Cut, Family, Point};
use super::effort::{Effort, Search};
use super::generator::Generator;
use super::pool::Pool;
use super::slack_form::SlackForm;
use super::variable_bounds::VariableBounds;
use super::{clique, exact_bounds, gomory, implied_bound, path, star, zero_half};
use crate::control::{Budget, Stop, Tuning};
use crate::lp::Lp;
use crate::problem::{ConflictGraph, Footprint, Implication, Problem};

/// The pool holds about this many nonzeros, and as many as the matrix on top.
const BASE_POOL_CAPACITY: usize = 50_000;

/// The memory that a round takes for its copy of the LP's rows and for its scratch space.
const ROUND_FOOTPRINT: Footprint = Footprint { column: 150, row: 100, nonzero: 16 };

/// Finds cuts for the LP of one problem.
#[derive(Debug)]
pub(crate) struct Separator {
    problem: Problem,
    variable_bounds: VariableBounds,
    graph: ConflictGraph,
    pool: Pool,
    effort: Effort,
    random: Xoshiro256PlusPlus,
}

impl Separator {
    /// The problem's own implications are used beside the `probed` ones. The seed
    /// decides between equally good rows. The search along paths starts with its usual work,
    /// doubled so many times.
    pub(crate) fn new(
        problem: &Problem,
        probed: Vec<Implication>,
        seed: u64,
        doublings: i32,
    ) -> Self {
        let mut implied_bounds = exact_bounds::restate(problem, probed);
        implied_bounds.extend(&problem.implications);
        let nonzero_count = problem.rows.nonzero_count();
        Self {
            problem: problem.clone(),
            variable_bounds: VariableBounds::new(problem, &implied_bounds),
            graph: clique::conflict_graph(problem, &implied_bounds),
            pool: Pool::new(BASE_POOL_CAPACITY + nonzero_count),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            effort: Effort::new(nonzero_count, doublings),
        }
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
        let Self { problem, variable_bounds, graph, pool, effort, random } = self;
        let (work, values) = (&Budget::new(0, stop), lp.values().to_vec());
        let point = Point { values: &values, lower, upper, is_integer: &problem.is_integer };
        let mut add =
            |family, cuts: Vec<Cut>| cuts.into_iter().for_each(|cut| pool.add(family, cut));
        if tuning.cuts_implied_bound {
            add(Family::ImpliedBound, implied_bound::separate(variable_bounds, point, work));
        }
        if tuning.cuts_star {
            add(Family::Star, star::separate(variable_bounds, graph, point, work));
        }
        if tuning.cuts_clique {
            add(
                Family::Clique,
                clique::separate(graph, point, effort.budget(Search::Clique), work),
            );
        }
        let slack_form = SlackForm::new(lp, problem.row_count(), point, variable_bounds);
        let generator = Generator::new(&slack_form, tuning, work);
        for (family, cut) in cuts_from_rows(lp, generator, effort, random) {
            pool.add(family, cut);
        }
        let chosen = pool.take_best(point, problem.rows.nonzero_count(), work);
        effort.record(chosen.iter().map(|&(family, _)| family));
        for (family, _) in &chosen {
            *counters.entry(family.counter()).or_default() += 1;
        }
        chosen.into_iter().map(|(_, cut)| cut).collect()
    }

    /// Lets no search of the next round have more than its usual work, doubled so many times.
    pub(crate) fn limit_effort(&mut self, doublings: i32) {
        self.effort.limit(doublings);
    }

    /// Puts a cut into the pool: one that has left the LP, or any other that holds globally.
    pub(crate) fn take_back(&mut self, cut: Cut) {
        if !cut.indices.is_empty() {
            self.pool.add(Family::Returned, cut);
        }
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
        path::separate(&mut generator, effort.is_raised(Search::Path), random);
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
