//! From the user's model to the solver's problem.
//!
//! The model's variables keep their positions, and helper columns follow them. Each special
//! constraint becomes binaries that imply bounds, so no big M is ever made up.

use std::ops::RangeInclusive;

use hashbrown::{HashMap, HashSet};

use super::disjunctions::greatest_misses;
use super::{Implication, Problem};
use crate::model::{Column, Indicator, Model, Row, Sense, Sos, SosKind};
use crate::numerics::decimal::times_power_of_ten;
use crate::numerics::tolerance::{FEASIBILITY, NEGLIGIBLE};
use crate::numerics::{Side, Sum};

/// A row is scaled up if the coefficients of its reals are all below this, or those of its integers
/// if it has no reals. The tolerances are absolute, so they would let such columns stray far.
const SMALL_COEFFICIENT: f64 = 1.0 / 64.0;

/// No coefficient and no side is scaled beyond these.
const LARGEST_SCALED_COEFFICIENT: f64 = 1e10;
const LARGEST_SCALED_SIDE: f64 = 1e15;

pub(crate) struct Formulation<'a> {
    pub(crate) model: &'a Model,
    pub(crate) problem: Problem,
    /// What the helper columns stand for, in their order.
    helpers: Vec<Helper<'a>>,
    /// By the model's variable, the column of its [`Helper::Switch`].
    switches: HashMap<usize, usize>,
    /// For each of the model's rows that the problem has, once for each side if it has an indicator.
    pub(crate) copies: Vec<RowCopy>,
}

/// The problem's row `copy` is `factor` times the model's `row`.
#[derive(Clone, Copy)]
pub(crate) struct RowCopy {
    pub(crate) row: usize,
    pub(crate) copy: usize,
    pub(crate) factor: f64,
}

enum Helper<'a> {
    /// The slack of this row of the problem, which the indicator closes.
    Slack(usize, Indicator),
    /// The binary that lets this column be nonzero.
    Switch(usize),
    /// For a set of the second kind, a binary for each window and then a switch for each member.
    Windows(&'a Sos),
}

impl Model {
    /// 1 if the objective is minimised, and -1 if it is maximised.
    pub(crate) fn sign(&self) -> f64 {
        if self.sense == Sense::Maximize { -1.0 } else { 1.0 }
    }

    /// The row is multiplied by ten to this power in the problem. Its decimals then stay short,
    /// and no rounded number comes to look like an exact integer.
    fn row_power(&self, row: usize, tolerance: f64) -> i32 {
        let largest_of = |integers: bool| {
            let entries = self.rows.line(row).iter();
            let entries = entries.filter(|&(at, _)| self.columns[at].kind.is_integer() == integers);
            entries.fold(0.0, |largest, (_, value)| value.abs().max(largest))
        };
        let (of_reals, of_integers) = (largest_of(false), largest_of(true));
        let largest = if of_reals > 0.0 { of_reals } else { of_integers };
        let sharpening = 10_f64.powi(sharpening_power(tolerance));
        if (largest >= SMALL_COEFFICIENT && sharpening == 1.0) || !largest.is_normal() {
            return 0;
        }
        let sides = [self.row_lower[row], self.row_upper[row]].map(f64::abs);
        let side = sides.into_iter().filter(|side| side.is_finite()).fold(0.0, f64::max);
        let greatest = of_integers.max(of_reals);
        let most = (LARGEST_SCALED_SIDE / side).min(LARGEST_SCALED_COEFFICIENT / greatest);
        let wanted = if largest < SMALL_COEFFICIENT { largest.recip() } else { 1.0 };
        let scale = (sharpening * wanted).min(most).max(1.0);
        scale.log10().floor() as i32
    }

    /// With `relax`, integrality and the special constraints are left out. For a `tolerance` below
    /// the usual one the rows are scaled up, so that the whole search keeps to it.
    pub(crate) fn formulate(&self, relax: bool, tolerance: f64) -> Formulation<'_> {
        let mut problem =
            Problem { offset: self.sign() * self.objective_constant, ..Problem::default() };
        problem.rows.reserve(self.row_count(), self.nonzero_count());
        let (helpers, switches, copies) = Default::default();
        let mut formulation = Formulation { model: self, problem, helpers, switches, copies };
        for column in &self.columns {
            let is_integer = column.kind.is_integer() && !relax;
            let (lower, upper) = hull(column, is_integer, tolerance);
            formulation.problem.add_column(self.sign() * column.cost, lower, upper, is_integer);
        }
        for (row, entries) in self.rows.lines().enumerate() {
            let power = self.row_power(row, tolerance);
            let scaled = move |value: f64| times_power_of_ten(value, power);
            let (lower, upper) = (scaled(self.row_lower[row]), scaled(self.row_upper[row]));
            let entries = entries.iter().map(|(column, value)| (column, scaled(value)));
            let copy = RowCopy { row, copy: formulation.problem.row_count(), factor: scaled(1.0) };
            match self.indicators.get(&Row(row as u32)) {
                None => {
                    formulation.copies.push(copy);
                    formulation.problem.add_row(lower, entries, upper);
                }
                Some(_) if relax => {}
                Some(&indicator) => {
                    formulation.add_indicator(indicator, copy, lower, entries, upper)
                }
            }
        }
        if !relax {
            let semis = self.columns.iter().enumerate().filter(|(_, column)| column.kind.is_semi());
            semis.for_each(|(index, column)| formulation.add_semi(index, column, tolerance));
            for set in &self.sets {
                match set.kind {
                    SosKind::One if set.members.len() > 1 => formulation.add_choice(set),
                    SosKind::Two if set.members.len() > 2 => formulation.add_windows(set),
                    _ => {}
                }
            }
            formulation.bound_slacks();
        }
        formulation
    }
}

/// A row times ten to this power holds to the usual tolerance only if the row holds to this one.
pub(super) fn sharpening_power(tolerance: f64) -> i32 {
    // The quotient of two powers of ten is rounded.
    ((FEASIBILITY / tolerance).log10() - NEGLIGIBLE).ceil() as i32
}

/// The column's own bounds, rounded inward if it is an integer.
fn interval(column: &Column, is_integer: bool, tolerance: f64) -> (f64, f64) {
    if is_integer {
        ((column.lower - tolerance / 2.0).ceil() + 0.0, (column.upper + tolerance / 2.0).floor())
    } else {
        (column.lower, column.upper)
    }
}

/// The smallest interval that holds all the column's values.
fn hull(column: &Column, is_integer: bool, tolerance: f64) -> (f64, f64) {
    match interval(column, is_integer, tolerance) {
        bounds if !column.kind.is_semi() => bounds,
        (lower, upper) if lower > upper || lower == f64::INFINITY || upper == -f64::INFINITY => {
            (0.0, 0.0)
        }
        (lower, upper) => (lower.min(0.0), upper.max(0.0)),
    }
}

/// A *window* is a pair of neighbouring members.
impl Sos {
    fn last_window(&self) -> usize {
        self.members.len() - 2
    }

    /// The windows that hold the member at this place.
    fn covering(&self, place: usize) -> RangeInclusive<usize> {
        place.saturating_sub(1)..=place.min(self.last_window())
    }
}

impl<'a> Formulation<'a> {
    /// The point that has these values for some of the model's variables and zero for the others,
    /// with fitting values for the helper columns.
    pub(crate) fn point(&self, values: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut point = vec![0.0; self.model.variable_count()];
        values.for_each(|(column, value)| point[column] = value);
        self.problem.snap(&mut point);
        for helper in &self.helpers {
            let is_nonzero = |column: usize| point[column].abs() > FEASIBILITY;
            match *helper {
                Helper::Slack(_, Indicator { trigger, when })
                    if point[trigger.index()] == f64::from(when) =>
                {
                    point.push(0.0);
                }
                Helper::Slack(row, _) => {
                    let slack = point.len();
                    point.push(0.0);
                    let activity = self.problem.rows.line(row).dot(&point);
                    let excess = (activity - self.problem.row_upper[row]).max(0.0);
                    let is_integer = self.problem.is_integer[slack];
                    point[slack] = if is_integer { (excess - FEASIBILITY).ceil() } else { excess };
                }
                Helper::Switch(column) => point.push(f64::from(is_nonzero(column))),
                Helper::Windows(set) => {
                    let first = set.members.iter().position(|member| is_nonzero(member.0.index()));
                    let open = first.unwrap_or(0).min(set.last_window());
                    let windows = (0..=set.last_window()).map(|window| window == open);
                    let switches =
                        (0..set.members.len()).map(|at| set.covering(at).contains(&open));
                    point.extend(windows.chain(switches).map(f64::from));
                }
            }
        }
        point
    }

    /// The LP that is left when the integers are fixed at these values of the model's variables,
    /// with the bounds that they imply.
    pub(crate) fn fixed_at(&self, values: &[f64]) -> Problem {
        let (point, mut problem) =
            (self.point(values.iter().copied().enumerate()), self.problem.clone());
        let slacks: HashSet<usize> = self.slacks().map(|(_, slack)| slack).collect();
        for (column, &value) in point.iter().enumerate() {
            // An indicator's slack stays free, so that a row that is switched off has no price.
            let is_slack = slacks.contains(&column);
            if std::mem::take(&mut problem.is_integer[column]) && !is_slack {
                (problem.lower[column], problem.upper[column]) = (value, value);
            } else if is_slack {
                problem.upper[column] = f64::INFINITY;
            }
        }
        for Implication { trigger, when, column, side, bound } in
            std::mem::take(&mut problem.implications)
        {
            match side {
                _ if point[trigger] != f64::from(when) => {}
                Side::Lower => problem.lower[column] = problem.lower[column].max(bound),
                Side::Upper => problem.upper[column] = problem.upper[column].min(bound),
            }
        }
        problem
    }

    /// Each copy of an indicator row with its slack, which is its last column.
    fn slacks(&self) -> impl Iterator<Item = (RowCopy, usize)> {
        let copies = self
            .copies
            .iter()
            .filter(|of| self.model.indicators.contains_key(&Row::from_index(of.row)));
        copies
            .filter_map(|&of| Some((of, *self.problem.rows.line(of.copy).indices.last()? as usize)))
    }

    fn bound_slacks(&mut self) {
        let misses =
            greatest_misses(self.model, |at| [self.problem.lower[at], self.problem.upper[at]]);
        let bounds = self.slacks().filter_map(|(of, slack)| {
            Some((slack, Sum::of(*misses.get(&of.row)?).times(of.factor).upper()))
        });
        for (slack, bound) in bounds.collect::<Vec<_>>() {
            self.problem.upper[slack] =
                if self.problem.is_integer[slack] { bound.ceil() } else { bound };
        }
    }

    fn add_binary(&mut self) -> usize {
        self.problem.add_column(0.0, 0.0, 1.0, true)
    }

    fn imply(&mut self, trigger: usize, when: bool, column: usize, side: Side, bound: f64) {
        self.problem.implications.push(Implication { trigger, when, column, side, bound });
    }

    /// A binary that must be 1 for the column to be nonzero.
    fn add_switch(&mut self, column: usize) -> usize {
        let switch = self.add_binary();
        if self.problem.lower[column] < 0.0 {
            self.imply(switch, false, column, Side::Lower, 0.0);
        }
        if self.problem.upper[column] > 0.0 {
            self.imply(switch, false, column, Side::Upper, 0.0);
        }
        switch
    }

    /// The one switch that a variable has, in however many sets it is. Branching on it makes either
    /// the variable zero, or every other member of all its sets.
    fn shared_switch(&mut self, column: usize) -> usize {
        if !self.switches.contains_key(&column) {
            self.helpers.push(Helper::Switch(column));
            let switch = self.add_switch(column);
            self.switches.insert(column, switch);
        }
        self.switches[&column]
    }

    /// Each side of the row gets a slack that the trigger closes. A row of integers gets an
    /// integer slack, so that it still holds exactly.
    fn add_indicator(
        &mut self,
        indicator: Indicator,
        copy: RowCopy,
        lower: f64,
        entries: impl Iterator<Item = (usize, f64)> + Clone,
        upper: f64,
    ) {
        let trigger = indicator.trigger.index();
        let is_integer =
            entries.clone().all(|(j, a)| self.problem.is_integer[j] && a.fract() == 0.0);
        for (sign, side) in [(1.0, upper), (-1.0, -lower)] {
            if side == f64::NEG_INFINITY {
                let value = f64::from(!indicator.when);
                self.problem.add_row(value, [(trigger, 1.0)], value);
            } else if side.is_finite() {
                self.copies.push(RowCopy {
                    copy: self.problem.row_count(),
                    factor: sign * copy.factor,
                    ..copy
                });
                self.helpers.push(Helper::Slack(self.problem.row_count(), indicator));
                let slack = self.problem.add_column(0.0, 0.0, f64::INFINITY, is_integer);
                let terms = entries.clone().map(|(column, value)| (column, sign * value));
                self.problem.add_row(f64::NEG_INFINITY, terms.chain([(slack, -1.0)]), side);
                self.imply(trigger, indicator.when, slack, Side::Upper, 0.0);
            }
        }
    }

    fn add_semi(&mut self, index: usize, column: &Column, tolerance: f64) {
        let (lower, upper) = interval(column, column.kind.is_integer(), tolerance);
        let (side, bound) = if lower > 0.0 { (Side::Lower, lower) } else { (Side::Upper, upper) };
        if self.problem.lower[index] < self.problem.upper[index] && (lower > 0.0 || upper < 0.0) {
            let switch = self.shared_switch(index);
            self.imply(switch, true, index, side, bound);
        }
    }

    /// At most one member is switched on.
    fn add_choice(&mut self, set: &Sos) {
        let switches = set.members.iter().map(|(member, _)| self.shared_switch(member.index()));
        let terms: Vec<_> = switches.map(|switch| (switch, 1.0)).collect();
        self.problem.add_row(f64::NEG_INFINITY, terms, 1.0);
    }

    /// One window is open, and the members outside it are zero.
    fn add_windows(&mut self, set: &'a Sos) {
        self.helpers.push(Helper::Windows(set));
        let windows: Vec<usize> = (0..=set.last_window()).map(|_| self.add_binary()).collect();
        self.problem.add_row(1.0, windows.iter().map(|&window| (window, 1.0)), 1.0);
        for (place, (member, _)) in set.members.iter().enumerate() {
            let switch = self.add_switch(member.index());
            let terms = windows[set.covering(place)].iter().map(|&window| (window, 1.0));
            self.problem.add_row(0.0, terms.chain([(switch, -1.0)]), 0.0);
        }
    }
}
