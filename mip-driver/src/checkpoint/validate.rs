//! What the solver takes for granted about a checkpoint's content.
//!
//! The checksum finds damage. These checks keep a file that was put together by other means from
//! making the solver index out of range. They cannot show that its open nodes are all there are.

use cp_engine::MAX_VALUE;
use hashbrown::HashSet;

use super::content::{PlainColumn, Terms};
use super::{Checkpoint, NodeSet, Place, PlainProblem, Remainder, SavedSearch};
use crate::bridge::ColumnBound;
use crate::control::Options;
use crate::model::Model;

fn are_numbers(values: &[f64]) -> bool {
    !values.iter().any(|value| value.is_nan())
}

impl Checkpoint {
    pub(super) fn is_valid(&self, model: &Model, options: &Options) -> bool {
        let is_solution = |values: &Vec<f64>| {
            values.len() == model.variable_count()
                && values.iter().all(|value| value.is_finite())
                && model.admits_within(values, options.relax, options.checked_tolerance())
        };
        let fits = match &self.remainder {
            Remainder::Search(search) => {
                search.definitions.len() == model.variable_count() && search.is_valid()
            }
            Remainder::Everything | Remainder::Nothing => true,
        };
        fits && are_numbers(&[self.bound]) && self.solution.iter().all(is_solution)
    }
}

impl SavedSearch {
    fn is_valid(&self) -> bool {
        let problem = &self.problem;
        let is_linear = |terms, constant: f64| problem.has_terms(terms) && constant.is_finite();
        problem.is_valid()
            && self.definitions.iter().flatten().all(|each| is_linear(&each.terms, each.constant))
            && self.cuts.iter().all(|cut| is_linear(&cut.terms, cut.side))
            && self.conflicts.iter().all(|bounds| problem.has_bounds(bounds))
            && self.pseudocosts.len() == problem.columns.len()
            && self.pseudocosts.iter().flatten().all(|gain| gain.mean >= 0.0)
            && self.nodes.is_valid(problem)
            && are_numbers(self.undecided_bound.as_slice())
    }
}

impl PlainProblem {
    fn is_valid(&self) -> bool {
        let is_column = |&PlainColumn { cost, lower, upper, is_integer }: &PlainColumn| {
            let is_whole = lower == lower.floor() && upper == upper.floor();
            are_numbers(&[cost, lower, upper]) && (is_whole || !is_integer)
        };
        self.offset.is_finite()
            && self.columns.iter().all(is_column)
            && self.columns.iter().any(|column| column.is_integer)
            && self.rows.iter().all(|row| {
                are_numbers(&[row.lower, row.upper])
                    && row.errors.iter().all(|&error| error >= 0.0)
                    && self.has_terms(&row.terms)
            })
            && self.implications.iter().all(|implication| {
                self.is_integer(implication.trigger)
                    && implication.column < self.columns.len()
                    && are_numbers(&[implication.bound])
            })
    }

    fn is_integer(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(|column| column.is_integer)
    }

    fn has_terms(&self, terms: &Terms) -> bool {
        let mut seen = HashSet::with_capacity(terms.len());
        terms.iter().all(|&(column, value)| {
            column < self.columns.len() && value.is_finite() && seen.insert(column)
        })
    }

    fn has_bounds(&self, bounds: &[ColumnBound]) -> bool {
        let range = -MAX_VALUE - 1..=MAX_VALUE + 1;
        bounds.iter().all(|bound| self.is_integer(bound.column) && range.contains(&bound.value))
    }
}

impl NodeSet {
    fn is_valid(&self, problem: &PlainProblem) -> bool {
        let is_place = |place: &Place, earlier: usize| {
            place.parent.is_none_or(|parent| parent < earlier) && problem.has_bounds(&place.steps)
        };
        self.ancestors.iter().enumerate().all(|(at, place)| is_place(place, at))
            && self.open.iter().all(|node| {
                is_place(&node.place, self.ancestors.len())
                    && are_numbers(&[node.bound, node.estimate])
            })
    }
}
