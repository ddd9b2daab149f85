//! Turns a combination of LP rows into cuts: substitute bounds, round or lift, restore, finish.

use super::accumulator::Accumulator;
use super::base_row::{Anchor, BaseRow};
use super::cut::{Cut, Family, MIN_EFFICACY};
use super::finish::finish;
use super::slack_form::{CapacityRow, SlackForm};
use super::substitution::{nearest_anchor, restore, substitute};
use super::{cover, flow_cover, mir};
use crate::control::Budget;
use crate::control::Tuning;
use crate::numerics::{Side, Sum};

/// Substituting and finishing pass over a row about this many times.
const PASSES: usize = 4;

/// A cut may have this many entries, and this share of the columns on top. Longer ones fill the
/// factorisation and slow every node.
const BASE_LENGTH: usize = 100;
const LENGTH_SHARE: f64 = 0.15;

/// A cut may also be as long as the problem's own rows, up to this: a long knapsack has no others.
const MAX_MATCHED_LENGTH: usize = 500;

pub(super) struct Generator<'a> {
    pub(super) relaxation: &'a SlackForm,
    pub(super) tuning: &'a Tuning,
    pub(super) work: &'a Budget<'a>,
    pub(super) cuts: Vec<(Family, Cut)>,
    max_length: usize,
    /// The present combination of rows, which equals zero.
    equation: Accumulator,
    scratch: Accumulator,
}

impl<'a> Generator<'a> {
    pub(super) fn new(relaxation: &'a SlackForm, tuning: &'a Tuning, work: &'a Budget<'a>) -> Self {
        let [equation, scratch] = [(); 2].map(|()| Accumulator::new(relaxation.variable_count()));
        let lengths = relaxation.rows.lines().take(relaxation.problem_rows).map(|row| row.len());
        let matched = lengths.max().unwrap_or(0).min(MAX_MATCHED_LENGTH);
        let max_length =
            matched.max(BASE_LENGTH + (LENGTH_SHARE * relaxation.column_count as f64) as usize);
        Self { relaxation, tuning, work, cuts: Vec::new(), max_length, equation, scratch }
    }

    pub(super) fn equation(&self) -> &Accumulator {
        &self.equation
    }

    /// Starts a new combination from these rows and weights.
    pub(super) fn combine(&mut self, rows: impl IntoIterator<Item = (usize, f64)>) {
        self.equation.clear();
        rows.into_iter().for_each(|(row, weight)| self.add_row(row, weight));
    }

    pub(super) fn add_row(&mut self, row: usize, weight: f64) {
        self.work.spend(self.relaxation.add_row(&mut self.equation, row, weight));
    }

    /// `sign · equation ≤ 0`, with each variable measured from its nearest bound.
    pub(super) fn base_row(&mut self, sign: f64) -> Option<BaseRow> {
        let relaxation = self.relaxation;
        let (terms, rhs) =
            self.with_capacity_rows(sign).unwrap_or_else(|| self.inequality(&self.equation, sign));
        let nearest = |variable, coefficient| nearest_anchor(relaxation, variable, coefficient);
        substitute(relaxation, (&terms, rhs), &mut self.scratch, nearest)
    }

    /// `sign · equation ≤ 0`, with the bounds that a flow cover asks for.
    pub(super) fn flow_row(&mut self, sign: f64) -> Option<BaseRow> {
        let relaxation = self.relaxation;
        let (terms, rhs) = self.inequality(&self.equation, sign);
        let anchors = flow_cover::anchors(relaxation, &terms, rhs.value())?;
        substitute(relaxation, (&terms, rhs), &mut self.scratch, |variable, coefficient| {
            match anchors.binary_search_by_key(&variable, |&(variable, _)| variable) {
                Ok(place) => anchors[place].1,
                Err(_) if variable < relaxation.column_count => Anchor::Simple(Side::Lower),
                Err(_) => nearest_anchor(relaxation, variable, coefficient),
            }
        })
    }

    /// The inequality with continuous columns replaced by the integers that bound them, if any are.
    fn with_capacity_rows(&mut self, sign: f64) -> Option<(Vec<(usize, f64)>, Sum)> {
        let (relaxation, mut is_changed) = (self.relaxation, false);
        for (column, value) in
            self.equation.nonzeros().take_while(|_| relaxation.has_capacity_rows())
        {
            if let Some(CapacityRow { row, coefficient }) =
                relaxation.capacity_row(column, sign * value)
                && !self.equation.holds(relaxation.slack(row))
            {
                if !std::mem::replace(&mut is_changed, true) {
                    self.scratch.copy(&self.equation);
                }
                self.work.spend(relaxation.add_row(&mut self.scratch, row, -value / coefficient));
            }
        }
        is_changed.then(|| self.inequality(&self.scratch, sign))
    }

    fn inequality(&self, equation: &Accumulator, sign: f64) -> (Vec<(usize, f64)>, Sum) {
        let mut rhs = Sum::default();
        let terms = equation.terms(sign, self.relaxation.point(), &mut rhs);
        self.work.spend(PASSES * terms.len());
        (terms, rhs)
    }

    /// Keeps the better of the row's lifted cover and its rounding, and says whether there was one.
    /// The cut counts for `origin`, or without one for the technique that made it.
    pub(super) fn cut_from(&mut self, base: &BaseRow, origin: Option<Family>) -> bool {
        if !base.is_promising() {
            return false;
        }
        let lifted = self.tuning.cuts_cover.then(|| cover::lift(base, self.work)).flatten();
        let efficacy = lifted.as_ref().map_or(0.0, BaseRow::efficacy);
        if (self.tuning.cuts_mir || origin.is_some())
            && let Some(rounded) = mir::round(base, efficacy.max(MIN_EFFICACY), self.work)
        {
            return self.keep(&rounded, origin.unwrap_or(Family::Mir));
        }
        lifted.is_some_and(|lifted| {
            efficacy > MIN_EFFICACY && self.keep(&lifted, origin.unwrap_or(Family::Cover))
        })
    }

    /// Keeps the cut if it is safe and violated in the LP's columns, and says whether it is.
    pub(super) fn keep(&mut self, cut: &BaseRow, family: Family) -> bool {
        let (terms, rhs, work) = restore(self.relaxation, cut, &mut self.scratch);
        self.work.spend(work + PASSES * terms.len());
        let cut = finish(terms, rhs, self.relaxation.point(), self.max_length);
        cut.map(|cut| self.cuts.push((family, cut))).is_some()
    }
}
