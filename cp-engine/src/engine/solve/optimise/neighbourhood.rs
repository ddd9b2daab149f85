//! Neighbourhoods of a solution: each is a list of its facts that a search is to keep.

use hashbrown::HashSet;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Optimisation;
use crate::domain::{Bound, Domains, Var};
use crate::engine::Solution;
use crate::propagate::Term;

/// The most stretches of a list that one neighbourhood frees.
const MOST_STRETCHES: usize = 3;

/// Which part of the solution is freed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Variables at random.
    Scattered,
    /// Stretches of the list of variables, such as rows of a matrix.
    Adjacent,
    /// The variables that have one of a few values, such as the items of some bins.
    SameValues,
    /// The variables whose values lie in a window. Those above it may fall, as later tasks do.
    Window,
    /// Variables at random, and every Boolean that is false.
    Chosen,
    /// Variables at random, while one term of the objective must improve.
    Cheaper,
    /// All values. Only the precedences stay, apart from those of some variables at random.
    ScatteredPrecedences,
    /// The same, apart from those of the variables whose values lie in a window.
    WindowOfPrecedences,
    /// Stretches of a circuit.
    Route,
}

/// What neighbourhoods are made of.
pub(super) struct Neighbourhoods {
    /// The decision variables that the root leaves open.
    vars: Vec<Var>,
    /// The conditional differences, each as its condition and its two variables.
    precedences: Vec<(Bound, [Var; 2])>,
    /// The variables of the precedences.
    ends: Vec<Var>,
    circuits: Vec<Vec<Term>>,
    costs: Vec<(Var, i64)>,
    pub(super) random: Xoshiro256PlusPlus,
}

impl Neighbourhoods {
    pub(super) fn new(optimisation: &Optimisation<'_>) -> Self {
        let solver = &optimisation.run.solver;
        let (engine, kernel) = (&*solver.engine, &solver.engine.kernel);
        let mut vars = match &solver.decision_vars[..] {
            [] => engine.structure.free_variables(&engine.stated),
            given => given.to_vec(),
        };
        let mut seen = HashSet::new();
        vars.retain(|&var| {
            !kernel.domains.is_fixed(var)
                && !kernel.history.activities.is_postponed(var)
                && seen.insert(var.index())
        });
        let unnegated = |var: Var| Var::from_index(var.index());
        let precedences = kernel.propagators.conditional_differences();
        let precedences: Vec<_> =
            precedences.map(|(literal, ends)| (literal, ends.map(unnegated))).collect();
        let mut ends: Vec<Var> = precedences.iter().flat_map(|precedence| precedence.1).collect();
        ends.sort_unstable();
        ends.dedup();
        Self {
            vars,
            precedences,
            ends,
            circuits: engine.structure.circuits.clone(),
            costs: optimisation.objective.costs.terms.clone(),
            random: rand::SeedableRng::seed_from_u64(solver.seed),
        }
    }

    /// The kinds that make sense on this model.
    pub(super) fn kinds(&self, domains: &Domains) -> Vec<Kind> {
        let booleans = self.vars.iter().filter(|&&var| domains.is_binary(var)).count();
        let (has_vars, is_boolean) = (self.vars.len() > 1, 2 * booleans > self.vars.len());
        let kinds = [
            (Kind::Scattered, has_vars),
            (Kind::Adjacent, has_vars),
            (Kind::SameValues, has_vars && !is_boolean),
            (Kind::Window, has_vars && !is_boolean),
            (Kind::Chosen, has_vars && is_boolean),
            (Kind::Cheaper, has_vars && self.costs.len() > 1),
            (Kind::ScatteredPrecedences, self.ends.len() > 2),
            (Kind::WindowOfPrecedences, self.ends.len() > 2),
            (Kind::Route, !self.circuits.is_empty()),
        ];
        kinds.into_iter().filter_map(|(kind, makes_sense)| makes_sense.then_some(kind)).collect()
    }

    /// The literals to keep, if about `share` of the solution is to be freed.
    pub(super) fn draw(
        &mut self,
        kind: Kind,
        share: f64,
        best: &Solution,
        domains: &Domains,
    ) -> Vec<Bound> {
        let random = &mut self.random;
        let mut vars = match kind {
            Kind::ScatteredPrecedences | Kind::WindowOfPrecedences => self.ends.clone(),
            Kind::Route => self.circuits.choose(random).map_or(Vec::new(), |c| route(c, best)),
            _ => self.vars.clone(),
        };
        let mut stretches = 1;
        match kind {
            Kind::Adjacent | Kind::Route => stretches = random.random_range(1..=MOST_STRETCHES),
            Kind::Scattered | Kind::Cheaper | Kind::ScatteredPrecedences => vars.shuffle(random),
            Kind::Chosen => {
                vars.retain(|&var| !domains.is_binary(var) || best.is_true(var.literal()));
                vars.shuffle(random);
            }
            Kind::SameValues => {
                // Multiplying by a random odd number puts the values in a random order.
                let scramble = random.random::<i64>() | 1;
                vars.sort_by_cached_key(|&var| best.value_of(var).wrapping_mul(scramble));
            }
            Kind::Window | Kind::WindowOfPrecedences => {
                vars.shuffle(random);
                vars.sort_by_cached_key(|&var| best.value_of(var));
            }
        }
        let is_free = free_places(vars.len(), share, stretches, random);
        let mut kept = match kind {
            Kind::ScatteredPrecedences | Kind::WindowOfPrecedences => {
                let free = vars.iter().zip(is_free).filter_map(|(&var, free)| free.then_some(var));
                return self.precedences_without(&free.collect(), best);
            }
            Kind::Window => values(&vars, &is_free, is_free.iter().rposition(|&free| free), best),
            _ => values(&vars, &is_free, None, best),
        };
        kept.shuffle(random);
        let cheaper = (kind == Kind::Cheaper).then(|| self.cheaper_term(best, domains)).flatten();
        cheaper.into_iter().chain(kept.into_iter().flatten().flatten()).collect()
    }

    fn precedences_without(&self, free: &HashSet<Var>, best: &Solution) -> Vec<Bound> {
        let bound =
            self.precedences.iter().filter(|(_, ends)| !ends.iter().any(|end| free.contains(end)));
        bound.map(|precedence| precedence.0).filter(|&literal| best.is_true(literal)).collect()
    }

    /// The literal that some term of the objective is less than in the solution. A term's chance
    /// follows its weight.
    fn cheaper_term(&mut self, best: &Solution, domains: &Domains) -> Option<Bound> {
        let cheaper = self.costs.iter().map(|&(var, w)| (var.at_most(best.value_of(var) - 1), w));
        let possible = cheaper.filter(|&(literal, _)| !domains.is_false(literal));
        let (mut chosen, mut total) = (None, 0);
        for (literal, weight) in possible {
            total += weight;
            if self.random.random_range(0..total) < weight {
                chosen = Some(literal);
            }
        }
        chosen
    }
}

/// The successor variables of a circuit, in the order of the solution's tour.
fn route(successors: &[Term], best: &Solution) -> Vec<Var> {
    let next = |term: &&Term| successors.get((best.value_of(term.var) + term.offset) as usize);
    let tour = std::iter::successors(successors.first(), next).take(successors.len());
    tour.map(|term| term.var).collect()
}

/// Marks about `share` of some places, in stretches that may wrap around.
fn free_places(count: usize, share: f64, stretches: usize, random: &mut impl Rng) -> Vec<bool> {
    let mut is_free = vec![false; count];
    let length = (share * count as f64 / stretches as f64).ceil() as usize;
    for _ in 0..stretches.min(count) {
        let first = random.random_range(0..count);
        (first..first + length).for_each(|place| is_free[place % count] = true);
    }
    is_free
}

/// For each variable that is not free, the bounds that keep it at its value. One that comes after
/// `falls_after` keeps its upper bound alone.
fn values(
    vars: &[Var],
    is_free: &[bool],
    falls_after: Option<usize>,
    best: &Solution,
) -> Vec<[Option<Bound>; 2]> {
    let bounds = |place: usize| {
        let (var, value) = (vars[place], best.value_of(vars[place]));
        let may_fall = falls_after.is_some_and(|last| place > last);
        [Some(var.at_most(value)), (!may_fall).then(|| var.at_least(value))]
    };
    (0..vars.len()).filter(|&place| !is_free[place]).map(bounds).collect()
}
