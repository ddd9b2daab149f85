//! What an optimisation wants to know about how the model was stated: which sums define its
//! objective, which variables follow from others, and where the circuits and schedules are.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::linear::least_sum;
use crate::domain::{Domains, MAX_VALUE, UNBOUNDED, Var};
use crate::propagate::Term;

/// `Σ terms = sum`, over distinct unnegated variables.
pub(super) struct Equation {
    pub(super) terms: Box<[(Var, i64)]>,
    pub(super) sum: i128,
}

/// `values[index] = result`.
pub(crate) struct Lookup {
    pub(crate) values: Vec<i64>,
    pub(crate) index: Term,
    pub(crate) result: Term,
}

/// `Σ weight · var + constant`, over distinct variables or twins with positive weights.
pub(crate) struct Costs {
    pub(crate) terms: Vec<(Var, i64)>,
    pub(crate) constant: i128,
    /// The variables that were replaced by the sums that they equal.
    pub(crate) totals: Vec<Var>,
}

#[derive(Default)]
pub(crate) struct Structure {
    /// All but those that choose one literal, which the clique table has.
    pub(super) equations: Vec<Equation>,
    pub(crate) lookups: Vec<Lookup>,
    /// The successors of each circuit that visits all its nodes.
    pub(crate) circuits: Vec<Vec<Term>>,
    /// The starts of the tasks that run one at a time, with a literal for the order of each pair.
    pub(crate) ordered_starts: Vec<Var>,
    /// By index, the variables that a constraint works out from others.
    results: HashSet<usize>,
}

impl Costs {
    /// From the weights of unnegated variables.
    pub(super) fn new(
        weights: BTreeMap<Var, i64>,
        mut constant: i128,
        totals: Vec<Var>,
        domains: &Domains,
    ) -> Self {
        let mut terms = Vec::new();
        for (var, weight) in weights.into_iter().filter(|term| term.1 != 0) {
            if domains.is_fixed(var) {
                constant += i128::from(weight) * i128::from(domains.lower(var));
            } else {
                terms.push((if weight > 0 { var } else { -var }, weight.abs()));
            }
        }
        Self { terms, constant, totals }
    }
}

impl Equation {
    /// The terms and the constant that a variable with the coefficient ±1 equals.
    fn solved_for(&self, var: Var) -> (impl Iterator<Item = (Var, i64)>, i128) {
        let sign = self.terms.iter().find(|term| term.0 == var).map_or(0, |term| term.1);
        let others = self.terms.iter().filter(move |term| term.0 != var);
        (others.map(move |&(other, weight)| (other, -sign * weight)), i128::from(sign) * self.sum)
    }

    /// Whether the variable's bound on one side is no tighter than that of the sum which it equals.
    fn explains_bound(&self, var: Var, sign: i64, domains: &Domains) -> bool {
        let (terms, constant) = self.solved_for(var);
        let terms = terms.map(|(other, weight)| (other, sign * weight));
        let least = least_sum(terms, |other| domains.root_lower(other));
        match domains.root_lower(if sign > 0 { var } else { -var }) {
            UNBOUNDED => true,
            lower => least.is_some_and(|least| least + i128::from(sign) * constant >= lower.into()),
        }
    }
}

impl Structure {
    pub(crate) fn note_result(&mut self, var: Var) {
        self.results.insert(var.index());
    }

    /// Notes `Σ terms = sum`. Its newest variable is taken as its result, if it can be one.
    pub(super) fn note_equation(&mut self, terms: &[(Var, i64)], sum: i128, domains: &Domains) {
        let is_total = |term: &&(Var, i64)| term.1.abs() == 1 && !domains.is_binary(term.0);
        if terms.len() > 1 && !chooses_one(terms, sum, domains) {
            self.equations.push(Equation { terms: terms.into(), sum });
            self.results.extend(terms.last().filter(is_total).map(|term| term.0.index()));
        }
    }

    /// Those of the variables that are no result, or all of them if that leaves too few to choose from.
    pub(super) fn free_variables(&self, vars: &[Var]) -> Vec<Var> {
        let is_free = |var: &Var| !self.results.contains(&var.index());
        let free: Vec<Var> = vars.iter().copied().filter(is_free).collect();
        if free.len() > 1 { free } else { vars.to_vec() }
    }

    /// Rewrites a sum of unnegated variables by the equations that define them, as far as those go.
    /// Among several terms, a variable stays if its own bound says more than its definition does.
    pub(super) fn costs(&self, terms: &[(Var, i64)], domains: &Domains) -> Costs {
        let mut definitions: HashMap<Var, Vec<&Equation>> = HashMap::new();
        for equation in &self.equations {
            for &(var, _) in equation.terms.iter().filter(|term| term.1.abs() == 1) {
                definitions.entry(var).or_default().push(equation);
            }
        }
        let mut weights: BTreeMap<Var, i64> = terms.iter().copied().collect();
        let mut room =
            i128::from(MAX_VALUE) - terms.iter().map(|t| i128::from(t.1.abs())).sum::<i128>();
        let (mut constant, mut totals, mut replaced) = (0, Vec::new(), HashSet::new());
        let mut open: Vec<Var> = weights.keys().copied().collect();
        while let Some(var) = open.pop() {
            let weight = weights.get(&var).copied().unwrap_or(0);
            if weight == 0 || domains.is_binary(var) || domains.is_fixed(var) {
                continue;
            }
            let size = |equation: &Equation| {
                let weights = equation.terms.iter().map(|term| i128::from(term.1.abs()));
                i128::from(weight.abs()) * weights.sum::<i128>()
            };
            let is_usable = |equation: &&Equation| {
                size(equation) <= room
                    && equation.sum.abs() <= MAX_VALUE.into()
                    && equation.terms.iter().all(|term| !replaced.contains(&term.0))
                    && (weights.len() == 1
                        || equation.explains_bound(var, weight.signum(), domains))
            };
            let usable = definitions.remove(&var).into_iter().flatten().filter(is_usable);
            let Some(equation) = usable.max_by_key(|equation| equation.terms.len()) else {
                continue;
            };
            room -= size(equation);
            let (others, shift) = equation.solved_for(var);
            for (other, factor) in others {
                *weights.entry(other).or_default() += weight * factor;
                open.push(other);
            }
            constant += i128::from(weight) * shift;
            weights.remove(&var);
            replaced.insert(var);
            totals.push(var);
        }
        Costs::new(weights, constant, totals, domains)
    }
}

/// Whether an equation says that exactly one of some literals holds.
fn chooses_one(terms: &[(Var, i64)], sum: i128, domains: &Domains) -> bool {
    let count = |sign: i64| terms.iter().filter(|term| term.1 == sign).count() as i128;
    terms.iter().all(|term| term.1.abs() == 1 && domains.is_binary(term.0))
        && (sum == 1 - count(-1) || sum == count(1) - 1)
}
