//! The Held–Karp bound on the cost of a tour.
//!
//! The cheapest [arborescence](super::arborescence) lets a node have any number of predecessors. A
//! price on entering each node changes the cost of every tour alike, and subgradient steps look for
//! the prices that make the arborescence dearest. An arc whose reduced cost would lift the bound
//! past the total's upper bound is ruled out.
//!
//! The duals bound every tour that avoids the arcs with negative reduced costs. Those have all been
//! ruled out, and they are the explanation. The arithmetic is exact for any prices.

use super::arborescence::Arborescence;
use crate::domain::{Bound, Failure, Trailed, Var};
use crate::propagate::{Explanation, Inference, Pause, Priority, Propagator};

/// The largest cost of an arc, and the most nodes. Within them no sum below leaves `i64`.
pub(super) const LARGEST_COST: i64 = 1 << 32;
pub(super) const MOST_NODES: usize = 500;

/// Costs are multiplied by this, so that prices can be fractions of a unit.
const SCALE: i64 = 256;
const LARGEST_PRICE: i64 = 4 * SCALE * LARGEST_COST;

/// The cost of an arc that is ruled out.
const PROHIBITIVE: i64 = 64 * LARGEST_PRICE;

/// The subgradient steps of the first run, of one under the cutoff alone, and of any other.
const FIRST_STEPS: usize = 2_000;
const SHALLOW_STEPS: usize = 40;
const DEEP_STEPS: usize = 4;

/// The most arcs that one run visits, since no limit can interrupt it.
const MOST_VISITS: usize = 30_000_000;

/// A step aims this far above the best bound, as a part of it, unless the upper bound is nearer.
const AMBITION: f64 = 0.02;

/// The most wakings that are passed over after runs that rule nothing out.
const LONGEST_PAUSE: u32 = 63;

/// What a run has shown.
struct Proof {
    prices: Vec<i64>,
    /// The facts that rule out the arcs with negative reduced costs.
    reasons: Vec<Bound>,
    /// The upper bound of the total.
    limit: Bound,
}

/// `total ≥` the cost of the tour.
pub(super) struct HeldKarp {
    count: usize,
    /// By tail and then head, as are `costs` and `open_costs`.
    arcs: Vec<Bound>,
    costs: Vec<i64>,
    /// The costs with [`PROHIBITIVE`] for the arcs that are ruled out now.
    open_costs: Vec<i64>,
    total: Var,
    /// The first `proof_count` are those of the present node and its ancestors.
    proofs: Vec<Proof>,
    proof_count: Trailed,
    arborescence: Arborescence,
    pause: Pause,
}

impl HeldKarp {
    pub(super) fn new(arcs: Vec<Bound>, costs: &[i64], total: Var, proof_count: Trailed) -> Self {
        Self {
            count: arcs.len().isqrt(),
            arcs,
            costs: costs.iter().map(|cost| SCALE * cost).collect(),
            open_costs: Vec::new(),
            total,
            proofs: Vec::new(),
            proof_count,
            arborescence: Arborescence::default(),
            pause: Pause::up_to(LONGEST_PAUSE),
        }
    }

    fn bound_at(&mut self, prices: &[i64], inference: &mut Inference<'_>) -> i64 {
        let (count, costs) = (self.count, &self.open_costs);
        inference.count_work(3 * costs.len());
        let priced = |tail: usize, head: usize| costs[tail * count + head] + prices[head];
        self.arborescence.solve(count, priced) - prices.iter().sum::<i64>()
    }

    /// Improves the prices, and gives their bound. The arborescence is left as theirs.
    fn ascend(
        &mut self,
        best_prices: &mut Vec<i64>,
        steps: usize,
        limit: i64,
        inference: &mut Inference<'_>,
    ) -> i64 {
        let mut prices = best_prices.clone();
        let mut bound = self.bound_at(&prices, inference);
        let (mut best, mut pace, mut idle) = (bound, 1.0, 0);
        for _ in 0..steps {
            let mut surplus = vec![-1; self.count];
            self.arborescence.heads().for_each(|head| surplus[head] += 1);
            let norm: i64 = surplus.iter().map(|surplus| surplus * surplus).sum();
            if norm == 0 || best > limit {
                break;
            }
            let reach = (AMBITION * best.abs() as f64).min((limit - best) as f64) + SCALE as f64;
            let step = pace * (reach + (best - bound) as f64) / norm as f64;
            for (price, surplus) in prices.iter_mut().zip(surplus) {
                let moved = price.saturating_add((step * surplus as f64).round() as i64);
                *price = moved.clamp(-LARGEST_PRICE, LARGEST_PRICE);
            }
            bound = self.bound_at(&prices, inference);
            idle += 1;
            if bound > best {
                (best, idle) = (bound, 0);
                best_prices.clone_from(&prices);
            } else if idle > steps / 40 {
                (pace, idle) = (0.8 * pace, 0);
            }
        }
        if prices == *best_prices { bound } else { self.bound_at(best_prices, inference) }
    }

    /// The reasons of the bound, and the open arcs whose reduced costs exceed `slack`.
    fn price_arcs(
        &self,
        prices: &[i64],
        slack: i64,
        inference: &Inference<'_>,
    ) -> (Vec<Bound>, Vec<Bound>) {
        let (count, mut duals) = (self.count, Vec::new());
        let (mut reasons, mut too_dear) = (Vec::new(), Vec::new());
        // By tail and by head, the arc that is fixed. It stands for all that it rules out.
        let (mut leaving, mut entering) = (vec![None; count], vec![None; count]);
        for (index, &arc) in
            self.arcs.iter().enumerate().filter(|(_, arc)| inference.is_true(**arc))
        {
            (leaving[index / count], entering[index % count]) = (Some(arc), Some(arc));
        }
        for (tail, leaving) in leaving.into_iter().enumerate() {
            self.arborescence.duals_from(tail, &mut duals);
            for head in (0..count).filter(|&head| head != tail) {
                let index = tail * count + head;
                let reduced = self.costs[index] + prices[head] - duals[head];
                if reduced < 0 {
                    reasons.push(leaving.or(entering[head]).unwrap_or(!self.arcs[index]));
                } else if reduced > slack && self.open_costs[index] != PROHIBITIVE {
                    too_dear.push(self.arcs[index]);
                }
            }
        }
        reasons.sort_unstable_by_key(|reason| (reason.var, reason.value));
        reasons.dedup();
        (reasons, too_dear)
    }

    /// Says whether it ruled out an arc.
    fn run(&mut self, inference: &mut Inference<'_>) -> Result<bool, Failure> {
        self.proofs.truncate(inference.get(self.proof_count) as usize);
        let open = |(&arc, &cost): (&Bound, &i64)| {
            if inference.is_true(!arc) { PROHIBITIVE } else { cost }
        };
        self.open_costs.clear();
        self.open_costs.extend(self.arcs.iter().zip(&self.costs).map(open));
        let (mut prices, steps) = match self.proofs.last() {
            None => (vec![0; self.count], FIRST_STEPS),
            Some(last) if inference.level() <= 1 => (last.prices.clone(), SHALLOW_STEPS),
            Some(last) => (last.prices.clone(), DEEP_STEPS),
        };
        let (upper, steps) =
            (inference.upper(self.total), steps.min(MOST_VISITS / self.arcs.len()));
        let bound = self.ascend(&mut prices, steps, SCALE * upper, inference);
        inference.count_work(8 * self.arcs.len());
        let (reasons, too_dear) = self.price_arcs(&prices, SCALE * upper - bound, inference);
        if inference.level() == 0 {
            self.proofs.clear();
        }
        let note = self.proofs.len();
        self.proofs.push(Proof { prices, reasons, limit: self.total.at_most(upper) });
        inference.set(self.proof_count, note as i64 + 1);
        let least = -(-bound).div_euclid(SCALE);
        inference.infer_noting(self.total.at_least(least.min(upper + 1)), note)?;
        too_dear.iter().try_for_each(|&arc| inference.infer_noting(!arc, note))?;
        Ok(!too_dear.is_empty())
    }
}

impl Propagator for HeldKarp {
    fn watches(&self) -> Vec<Var> {
        self.arcs.iter().map(|&arc| (!arc).var).chain([-self.total]).collect()
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        if inference.level() > 1 && self.pause.skips() {
            return Ok(());
        }
        let result = self.run(inference);
        self.pause.follow(result)
    }

    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        let Some(proof) = explanation.note().map(|note| &self.proofs[note]) else { return };
        proof.reasons.iter().for_each(|&reason| explanation.add(reason));
        if bound.is_none_or(|bound| bound.var != self.total) {
            explanation.add(proof.limit);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::{Checker, Engine, Expression};

    const NODES: usize = 5;

    #[test]
    fn the_bound_and_the_arcs_that_it_rules_out_are_explained() {
        for seed in 0..3 {
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            let costs: Vec<i64> = (0..NODES * NODES).map(|_| random.random_range(-2..=5)).collect();
            let add = |engine: &mut Engine, vars: &[Var]| {
                engine.add_circuit(&vars[..NODES])?;
                let arcs =
                    (0..NODES * NODES).map(|i| engine.equals(vars[i / NODES], (i % NODES) as i64));
                let arcs = arcs.collect::<Result<Vec<_>, _>>()?;
                // The propagator pauses, so only this row enforces the total.
                let cost: Expression = arcs.iter().zip(&costs).map(|(arc, &cost)| cost * arc).sum();
                engine.add(cost.at_most(vars[NODES]))?;
                let proof_count = engine.new_trailed(0);
                engine.add_propagator(HeldKarp::new(arcs, &costs, vars[NODES], proof_count))
            };
            let is_cheap_tour = |values: &[i64]| {
                let (mut node, mut cost, mut visited) = (0, 0, 0);
                for _ in 0..NODES {
                    cost += costs[node * NODES + values[node] as usize];
                    node = values[node] as usize;
                    visited |= 1 << node;
                }
                node == 0 && visited == (1 << NODES) - 1 && cost <= values[NODES]
            };
            let domains = std::iter::repeat_n(0..=NODES as i64 - 1, NODES).chain([2..=9]);
            Checker::new(domains).seed(seed).check(add, is_cheap_tour).unwrap();
        }
    }
}
