//! From the user's model to the solver's problem.
//!
//! The model's variables keep their positions, and helper columns follow them. Each special
//! constraint becomes binaries that imply bounds, so no big M is ever made up.

use super::tolerance::FEASIBILITY;
use super::{
    Column, Implication, Indicator, Model, Problem, Row, Sense, Side, Sos, SosKind, SparseView,
};

pub(crate) struct Formulation {
    pub(crate) problem: Problem,
    /// The point that was given, or zero, with fitting values for the helper columns.
    pub(crate) point: Vec<f64>,
}

impl Model {
    /// 1 if the objective is minimised, and -1 if it is maximised.
    pub(crate) fn sign(&self) -> f64 {
        if self.sense == Sense::Maximize { -1.0 } else { 1.0 }
    }

    /// With `relax`, integrality and the special constraints are left out.
    pub(crate) fn formulate(&self, relax: bool, point: Option<&[f64]>) -> Formulation {
        let mut point = point.unwrap_or_default().to_vec();
        point.resize(self.columns.len(), 0.0);
        let problem =
            Problem { offset: self.sign() * self.objective_constant, ..Problem::default() };
        let mut formulation = Formulation { problem, point };
        for column in &self.columns {
            let is_integer = column.kind.is_integer() && !relax;
            let (lower, upper) = hull(column, is_integer);
            formulation.problem.add_column(self.sign() * column.cost, lower, upper, is_integer);
        }
        for (row, entries) in self.rows.lines().enumerate() {
            let (lower, upper) = (self.row_lower[row], self.row_upper[row]);
            match self.indicators.get(&Row(row as u32)) {
                None => formulation.problem.add_row(lower, entries.iter(), upper),
                Some(_) if relax => {}
                Some(&indicator) => formulation.add_indicator(indicator, lower, entries, upper),
            }
        }
        if !relax {
            let semis = self.columns.iter().enumerate().filter(|(_, column)| column.kind.is_semi());
            semis.for_each(|(index, column)| formulation.add_semi(index, column));
            self.sets.iter().for_each(|set| formulation.add_set(set));
        }
        formulation
    }
}

/// The column's own bounds, rounded inward if it is an integer.
fn interval(column: &Column, is_integer: bool) -> (f64, f64) {
    if is_integer {
        (
            (column.lower - FEASIBILITY / 2.0).ceil() + 0.0,
            (column.upper + FEASIBILITY / 2.0).floor(),
        )
    } else {
        (column.lower, column.upper)
    }
}

/// The smallest interval that holds all the column's values.
fn hull(column: &Column, is_integer: bool) -> (f64, f64) {
    match interval(column, is_integer) {
        bounds if !column.kind.is_semi() => bounds,
        (lower, upper) if lower > upper || lower == f64::INFINITY || upper == -f64::INFINITY => {
            (0.0, 0.0)
        }
        (lower, upper) => (lower.min(0.0), upper.max(0.0)),
    }
}

impl Formulation {
    fn add_binary(&mut self, value: bool) -> usize {
        self.point.push(f64::from(value));
        self.problem.add_column(0.0, 0.0, 1.0, true)
    }

    fn imply(&mut self, trigger: usize, when: bool, column: usize, side: Side, bound: f64) {
        self.problem.implications.push(Implication { trigger, when, column, side, bound });
    }

    /// A binary that must be 1 for the column to be nonzero.
    fn add_switch(&mut self, column: usize, value: bool) -> usize {
        let switch = self.add_binary(value);
        if self.problem.lower[column] < 0.0 {
            self.imply(switch, false, column, Side::Lower, 0.0);
        }
        if self.problem.upper[column] > 0.0 {
            self.imply(switch, false, column, Side::Upper, 0.0);
        }
        switch
    }

    fn is_nonzero(&self, column: usize) -> bool {
        self.point[column].abs() > FEASIBILITY
    }

    /// Each side of the row gets a slack that the trigger closes. A row of integers gets an
    /// integer slack, so that it still holds exactly.
    fn add_indicator(
        &mut self,
        indicator: Indicator,
        lower: f64,
        entries: SparseView<'_>,
        upper: f64,
    ) {
        let (trigger, activity) = (indicator.trigger.index(), entries.dot(&self.point));
        let is_integer =
            entries.iter().all(|(j, a)| self.problem.is_integer[j] && a.fract() == 0.0);
        for (sign, side) in [(1.0, upper), (-1.0, -lower)] {
            if side == f64::NEG_INFINITY {
                let value = f64::from(!indicator.when);
                self.problem.add_row(value, [(trigger, 1.0)], value);
            } else if side.is_finite() {
                let excess = (sign * activity - side).max(0.0);
                self.point.push(if is_integer { (excess - FEASIBILITY).ceil() } else { excess });
                let slack = self.problem.add_column(0.0, 0.0, f64::INFINITY, is_integer);
                let terms = entries.iter().map(|(column, value)| (column, sign * value));
                self.problem.add_row(f64::NEG_INFINITY, terms.chain([(slack, -1.0)]), side);
                self.imply(trigger, indicator.when, slack, Side::Upper, 0.0);
            }
        }
    }

    fn add_semi(&mut self, index: usize, column: &Column) {
        let (lower, upper) = interval(column, column.kind.is_integer());
        let (side, bound) = if lower > 0.0 { (Side::Lower, lower) } else { (Side::Upper, upper) };
        if self.problem.lower[index] < self.problem.upper[index] && (lower > 0.0 || upper < 0.0) {
            let switch = self.add_switch(index, self.is_nonzero(index));
            self.imply(switch, true, index, side, bound);
        }
    }

    /// One window of neighbouring members is open, and the members outside it are zero.
    fn add_set(&mut self, set: &Sos) {
        let members: Vec<usize> = set.members.iter().map(|member| member.0.index()).collect();
        let width = if set.kind == SosKind::One { 1 } else { 2 };
        if members.len() <= width {
            return;
        }
        let last_window = members.len() - width;
        let open = members.iter().position(|&member| self.is_nonzero(member)).unwrap_or(0);
        let open = open.min(last_window);
        let windows: Vec<usize> = (0..=last_window).map(|w| self.add_binary(w == open)).collect();
        self.problem.add_row(1.0, windows.iter().map(|&window| (window, 1.0)), 1.0);
        for (place, &member) in members.iter().enumerate() {
            let covering = (place + 1).saturating_sub(width)..=place.min(last_window);
            let switch = self.add_switch(member, covering.contains(&open));
            let terms = windows[covering].iter().map(|&window| (window, 1.0));
            self.problem.add_row(0.0, terms.chain([(switch, -1.0)]), 0.0);
        }
    }
}
