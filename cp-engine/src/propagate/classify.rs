//! Choosing the propagator for a row of integers: the most special one that fits.
//!
//! Everything here happens at the root, with the trail fully propagated.

use num_integer::gcd;

use super::integer_row::Weakening;
use super::knapsack::Item;
use super::{Origin, Propagators};
use crate::domain::{Bound, Domains, Failure, MAX_VALUE, Reason, Var};

/// `Σ coefficient · var ≤ limit`, over distinct unfixed variables with positive coefficients.
pub(crate) struct Inequality {
    pub(super) terms: Vec<(Var, i64)>,
    pub(super) limit: i128,
    pub(super) weakening: Weakening,
}

impl Inequality {
    /// From distinct variables whose coefficients sum, in magnitude, to at most `i64::MAX`.
    pub(crate) fn new(
        terms: impl Iterator<Item = (Var, i64)>,
        limit: i128,
        domains: &Domains,
    ) -> Self {
        let mut row = Self { terms: Vec::new(), limit, weakening: Weakening::Widest };
        for (var, coefficient) in terms.filter(|term| term.1 != 0) {
            if domains.is_fixed(var) {
                row.limit -= i128::from(coefficient) * i128::from(domains.lower(var));
            } else {
                row.terms.push((if coefficient > 0 { var } else { -var }, coefficient.abs()));
            }
        }
        row
    }

    pub(super) fn weight(&self) -> i128 {
        self.terms.iter().map(|term| i128::from(term.1)).sum()
    }

    /// Marks a term as removed without moving the others.
    pub(super) fn remove_term(&mut self, index: usize) {
        self.terms[index].1 = 0;
    }

    /// Divides by the coefficients' common factor, which rounds the limit down.
    pub(super) fn reduce(&mut self) {
        let factor = self.terms.iter().fold(0, |factor, term| gcd(factor, term.1)).max(1);
        self.terms.iter_mut().for_each(|term| term.1 /= factor);
        self.limit = self.limit.div_euclid(factor.into());
    }

    /// The capacity of the row as a knapsack, if it is one.
    pub(super) fn capacity(&self, domains: &Domains) -> Option<i64> {
        let weight = i64::try_from(self.weight()).ok().filter(|&weight| weight <= MAX_VALUE)?;
        self.terms.iter().all(|term| domains.is_binary(term.0)).then(|| {
            let twins = self.terms.iter().filter(|term| term.0.is_negated());
            let capacity = self.limit + twins.map(|term| i128::from(term.1)).sum::<i128>();
            capacity.clamp(-1, weight.into()) as i64
        })
    }
}

impl Propagators {
    /// Adds a row. `is_equation` says that its opposite holds too, and is added by the caller.
    pub(crate) fn add_inequality(
        &mut self,
        mut row: Inequality,
        is_equation: bool,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        row.reduce();
        if let Some(capacity) = row.capacity(domains)
            && self.add_as_logic(&row, capacity, is_equation)
        {
            return Ok(());
        }
        self.replace_groups(&mut row, domains);
        if row.terms.is_empty() {
            return if row.limit < 0 { Err(Failure::of(Reason::Given)) } else { Ok(()) };
        }
        if let Some(capacity) = row.capacity(domains) {
            let items = row.terms.iter().map(|&(literal, weight)| Item { literal, weight });
            self.knapsacks.add(items.collect(), capacity, domains);
        } else {
            self.integer_rows.add(&row, None, domains);
        }
        Ok(())
    }

    /// Adds `row ≤ objective_var`, and returns the row's name.
    pub(crate) fn add_objective(
        &mut self,
        mut row: Inequality,
        objective_var: Var,
        domains: &mut Domains,
    ) -> Reason {
        self.replace_groups(&mut row, domains);
        self.integer_rows.add(&row, Some(objective_var), domains)
    }

    /// Adds a knapsack that is redundant, a clique, a cover or a set of implications, as that.
    fn add_as_logic(&mut self, row: &Inequality, capacity: i64, is_equation: bool) -> bool {
        let mut terms = row.terms.clone();
        terms.sort_by_key(|term| term.1);
        let excess = row.weight() as i64 - capacity;
        let literals: Vec<Var> = row.terms.iter().map(|term| term.0).collect();
        match terms[..] {
            _ if excess <= 0 => {}
            [] | [_] => return false,
            [.., (_, heaviest)] if heaviest > capacity => return false,
            [(_, first), (_, second), ..] if first + second > capacity => {
                self.cliques.add(&literals, is_equation);
            }
            [(_, lightest), ..] if lightest >= excess => {
                self.add_cover(&literals.iter().map(|&literal| -literal).collect::<Vec<_>>());
            }
            // The heaviest item excludes each other one, and the others fit together.
            [(_, lightest), .., (heavy, weight)]
                if weight + lightest > capacity && weight >= excess =>
            {
                for &(other, _) in &terms[..terms.len() - 1] {
                    self.cliques.add(&[heavy, other], false);
                }
            }
            _ => return false,
        }
        true
    }

    /// Adds that at least one of two or more unfixed literals is true.
    pub(super) fn add_cover(&mut self, literals: &[Var]) {
        let bounds: Vec<Bound> = literals.iter().map(|literal| literal.literal()).collect();
        self.disjunctions.add(&bounds, Origin::Model, 0, 0);
    }

    /// Adds that at least one of the bounds holds.
    pub(crate) fn add_disjunction(
        &mut self,
        bounds: &[Bound],
        origin: Origin,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        if bounds.iter().any(|&bound| domains.is_true(bound)) {
            return Ok(());
        }
        let mut open: Vec<Bound> =
            bounds.iter().copied().filter(|&b| !domains.is_false(b)).collect();
        open.sort_unstable_by_key(|bound| (bound.var, bound.value));
        open.dedup_by_key(|bound| bound.var);
        if open
            .windows(2)
            .any(|pair| pair[0].var == -pair[1].var && (!pair[0]).value >= pair[1].value)
        {
            return Ok(());
        }
        match open[..] {
            [] => return Err(Failure::of(Reason::Given)),
            [only] => domains.push(only, Reason::Given),
            [first, second]
                if origin == Origin::Model
                    && domains.is_binary(first.var)
                    && domains.is_binary(second.var) =>
            {
                self.cliques.add(&[-first.var, -second.var], false);
            }
            _ => _ = self.disjunctions.add(&open, origin, open.len() as u32 - 1, 0),
        }
        Ok(())
    }
}
