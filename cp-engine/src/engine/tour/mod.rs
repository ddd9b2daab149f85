//! A lower bound and a first guess for an objective that puts costs on the arcs of a circuit.
//!
//! The costs are read off the objective: a term is the cost of a node's arc if it is the entry of an
//! array of constants at that node's successor, or a multiple of an arc's literal.

mod arborescence;
mod held_karp;
mod local_search;

use std::collections::BTreeMap;

use hashbrown::HashMap;

use self::held_karp::{HeldKarp, LARGEST_COST, MOST_NODES};
use crate::domain::{Bound, Var};
use crate::engine::{Costs, Engine, Error, Lookup};
use crate::propagate::Term;

/// Fewer nodes have too few tours to be worth a bound.
const FEWEST_NODES: usize = 4;

/// An objective, split into the costs of one circuit's arcs and the rest.
struct Split {
    /// By tail and then head.
    arc_costs: Vec<i128>,
    /// By variable or twin, its positive weight.
    rest: BTreeMap<Var, i64>,
    constant: i128,
}

impl Split {
    /// Takes the term on a variable out of the rest, as a weight for the variable as it is given.
    fn take(&mut self, var: Var) -> Option<i128> {
        self.rest.remove(&var).or_else(|| self.rest.remove(&-var).map(|w| -w)).map(i128::from)
    }

    fn take_lookup(&mut self, lookup: &Lookup, successor: Term, tail: usize) {
        let Some(weight) = self.take(lookup.result.var) else { return };
        let count = self.arc_costs.len().isqrt();
        let sign = if lookup.index.var == successor.var { 1 } else { -1 };
        for (cost, head) in self.arc_costs[tail * count..][..count].iter_mut().zip(0..) {
            let place = lookup.index.shifted(sign * (head - successor.offset));
            // The lookup rules out an arc that has no entry, so any cost will do for that.
            let entry = usize::try_from(place).ok().and_then(|place| lookup.values.get(place));
            let value =
                entry.map_or(0, |&entry| i128::from(entry) - i128::from(lookup.result.offset));
            *cost = cost.saturating_add(weight * value);
        }
    }
}

impl Engine {
    /// Bounds `objective_var`, which is at least the costs, by the tours that the costs are on.
    /// For each circuit that it bounds for the first time, it gives the successors of a short tour.
    pub(super) fn bound_tours(
        &mut self,
        costs: &Costs,
        objective_var: Var,
    ) -> Result<Vec<(Var, i64)>, Error> {
        let mut hints = Vec::new();
        for (index, successors) in self.structure.circuits.clone().into_iter().enumerate() {
            if (FEWEST_NODES..=MOST_NODES).contains(&successors.len())
                && !self.kernel.is_infeasible
                && self.bounded_tours.insert((index, objective_var))
            {
                let tour = self.bound_tour(&successors, costs, objective_var)?;
                let hint = |arc: &[usize]| {
                    let Term { var, offset } = successors[arc[0]];
                    (var, arc[1] as i64 - offset)
                };
                hints.extend(tour.windows(2).map(hint));
            }
        }
        Ok(hints)
    }

    /// Gives a short tour, which is empty if the circuit's costs are too few or too large for a bound.
    fn bound_tour(
        &mut self,
        successors: &[Term],
        costs: &Costs,
        objective_var: Var,
    ) -> Result<Vec<usize>, Error> {
        let (count, mut arcs) = (successors.len(), Vec::new());
        for &successor in successors {
            for head in 0..count {
                arcs.push(self.term_equals(successor, head as i128)?);
            }
        }
        let Split { arc_costs, rest, constant } = self.split(successors, &arcs, costs);
        let is_open = |arc: &Bound| !self.kernel.domains.holds_at_root(!*arc);
        let open_cost = |(arc, cost): (&Bound, i128)| is_open(arc).then_some(cost);
        let arc_costs: Vec<Option<i128>> = arcs.iter().zip(arc_costs).map(open_cost).collect();
        let priced = arc_costs.chunks(count).filter(|row| row.iter().flatten().any(|&c| c != 0));
        let dearest = arc_costs.iter().flatten().map(|cost| cost.unsigned_abs()).max().unwrap_or(0);
        if 2 * priced.count() < count || dearest > LARGEST_COST as u128 {
            return Ok(Vec::new());
        }
        // A high cost keeps an impossible arc out of the short tour, and out of explanations.
        let narrow = |cost: Option<i128>| cost.map_or(LARGEST_COST, |cost| cost as i64);
        let arc_costs: Vec<i64> = arc_costs.into_iter().map(narrow).collect();
        let tour = local_search::short_tour(count, |tail, head| arc_costs[tail * count + head]);
        let extreme = count as i64 * dearest as i64;
        let total = self.new_undecided_var(-extreme, -extreme);
        let terms = rest.into_iter().chain([(total, 1), (objective_var, -1)]);
        self.require_sum(None, terms.map(|(var, w)| (var.into(), w)), (None, Some(-constant)))?;
        let proof_count = self.new_trailed(0);
        self.add_propagator(HeldKarp::new(arcs, &arc_costs, total, proof_count))?;
        Ok(tour)
    }

    fn split(&self, successors: &[Term], arcs: &[Bound], costs: &Costs) -> Split {
        let (rest, constant) = (costs.terms.iter().copied().collect(), costs.constant);
        let mut split = Split { arc_costs: vec![0; arcs.len()], rest, constant };
        let tails: HashMap<usize, usize> =
            successors.iter().map(|s| s.var.index()).zip(0..).collect();
        for lookup in &self.structure.lookups {
            if let Some(&tail) = tails.get(&lookup.index.var.index()) {
                split.take_lookup(lookup, successors[tail], tail);
            }
        }
        for (index, &arc) in arcs.iter().enumerate() {
            if let Some(boolean) = self.known_boolean(arc)
                && let Some(weight) = split.take(boolean.var)
            {
                split.arc_costs[index] = split.arc_costs[index].saturating_add(weight);
                // The twin of a 0/1 variable runs from -1 to 0.
                split.constant -= if boolean.var.is_negated() { weight } else { 0 };
            }
        }
        split
    }
}
