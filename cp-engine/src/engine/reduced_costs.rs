//! Reduced costs: adding multiples of the model's equations to a sum, so that its least value rises.
//!
//! If exactly `k` items are chosen, a price `p` can be taken off each item and `k · p` added to the
//! constant. The sum is the same in every solution, but its least value now pays for `k` items.
//! The prices are Lagrangian multipliers, and each in turn is set to its best value.

use std::collections::BTreeMap;

use super::structure::{Costs, Equation};
use crate::domain::{Domains, Var};

/// Each equation is priced this often at most. Later rounds gain little.
const MOST_ROUNDS: usize = 4;

/// No weight, coefficient or bound beyond this takes part, so no sum of their products overflows.
const LARGEST: i64 = 1 << 30;

/// `Σ weight · var + constant`, over unnegated variables.
struct Sum<'a> {
    weights: BTreeMap<Var, i64>,
    constant: i128,
    domains: &'a Domains,
}

impl Costs {
    /// The same sum with a greater least value, if the equations give one.
    pub(super) fn reduced(&self, equations: &[Equation], domains: &Domains) -> Option<Self> {
        if self.terms.len() < 2 || self.terms.iter().any(|term| term.1 > LARGEST) {
            return None;
        }
        let signed = |&(var, w): &(Var, i64)| if var.is_negated() { (-var, -w) } else { (var, w) };
        let weights = self.terms.iter().map(signed).collect();
        let mut sum = Sum { weights, constant: self.constant, domains };
        let totals: hashbrown::HashSet<Var> = self.totals.iter().copied().collect();
        let is_usable = |&(var, coefficient): &(Var, i64)| {
            let numbers = [coefficient, domains.root_lower(var), domains.root_upper(var)];
            numbers.iter().all(|number| number.abs() <= LARGEST) && !totals.contains(&var)
        };
        let usable: Vec<_> = equations.iter().filter(|e| e.terms.iter().all(is_usable)).collect();
        let has_gained =
            |_: &usize| usable.iter().filter(|equation| sum.price(equation)).count() > 0;
        let rounds = (0..MOST_ROUNDS).take_while(has_gained).count();
        (rounds > 0).then(|| Self::new(sum.weights, sum.constant, self.totals.clone(), domains))
    }
}

impl Sum<'_> {
    fn weight(&self, var: Var) -> i64 {
        self.weights.get(&var).copied().unwrap_or(0)
    }

    /// The least value of `weight · var` at the root.
    fn least(&self, var: Var, weight: i64) -> i128 {
        let ends = [self.domains.root_lower(var), self.domains.root_upper(var)];
        i128::from(weight) * i128::from(ends[usize::from(weight < 0)])
    }

    /// Subtracts the best multiple of an equation, and says whether that raised the least value.
    fn price(&mut self, equation: &Equation) -> bool {
        let Some(price) = self.best_price(equation) else { return false };
        let reduced =
            |&(var, coefficient): &(Var, i64)| (var, self.weight(var) - price * coefficient);
        let reduced: Vec<_> = equation.terms.iter().map(reduced).collect();
        let gain = |&(var, weight): &(Var, i64)| {
            self.least(var, weight) - self.least(var, self.weight(var))
        };
        let shift = i128::from(price) * equation.sum;
        let is_better = reduced.iter().all(|term| term.1.abs() <= LARGEST)
            && shift + reduced.iter().map(gain).sum::<i128>() > 0;
        if is_better {
            self.weights.extend(reduced);
            self.constant += shift;
        }
        is_better
    }

    /// Fills the equation from its least activity, with the terms that cost least per unit first.
    /// The price is that of the term which completes it, rounded.
    fn best_price(&self, equation: &Equation) -> Option<i64> {
        let terms = equation.terms.iter();
        let least: i128 =
            terms.clone().map(|&(var, coefficient)| self.least(var, coefficient)).sum();
        let offer = |&(var, coefficient): &(Var, i64)| {
            let amount = -self.least(var, -coefficient) - self.least(var, coefficient);
            (self.weight(var) as f64 / coefficient as f64, amount)
        };
        let mut offers: Vec<_> = terms.map(offer).collect();
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut missing = equation.sum - least;
        let (price, _) = offers.into_iter().find(|offer| {
            missing -= offer.1;
            missing <= 0
        })?;
        (equation.sum >= least).then_some(price.round() as i64)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use crate::checker::assignments;
    use crate::domain::Var;
    use crate::engine::{Costs, Engine};
    use crate::model::Expression;

    const VARS: usize = 5;
    const MODELS: u64 = 200;

    fn value(costs: &Costs, value_of: impl Fn(Var) -> i64) -> i128 {
        let terms = costs.terms.iter().map(|&(var, weight)| weight * value_of(var));
        costs.constant + i128::from(terms.sum::<i64>())
    }

    #[test]
    fn reduced_costs_equal_the_costs_in_every_solution_and_have_a_greater_least_value() {
        let mut reductions = 0;
        for seed in 0..MODELS {
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
            let ranges = [(); VARS].map(|()| random.random_range(-1..=0)..=2);
            let mut engine = Engine::new();
            let vars = ranges.clone().map(|range| engine.new_integer(range).unwrap());
            let mut row = |most: i64| vars.map(|var| (var, random.random_range(-most..=most)));
            let (rows, weights) = ([row(2), row(3)], row(9));
            for row in rows {
                engine
                    .add(row.iter().map(|&(x, a)| a * x).sum::<Expression>().equal_to(1))
                    .unwrap();
            }
            let domains = &engine.kernel.domains;
            let costs = Costs::new(weights.into(), 0, Vec::new(), domains);
            let Some(reduced) = costs.reduced(&engine.structure.equations, domains) else {
                continue;
            };
            reductions += 1;
            let least = |costs| value(costs, |var| domains.root_lower(var));
            assert!(least(&reduced) > least(&costs), "seed {seed}");
            for point in assignments(&ranges) {
                let at = |var: Var| point[var.index()] * if var.is_negated() { -1 } else { 1 };
                if rows.iter().all(|row| row.iter().map(|&(x, a)| a * at(x)).sum::<i64>() == 1) {
                    assert_eq!(value(&reduced, at), value(&costs, at), "seed {seed}");
                }
            }
        }
        assert!(reductions > MODELS / 2, "{reductions}");
    }
}
