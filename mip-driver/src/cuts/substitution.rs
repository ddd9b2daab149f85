//! Bound substitution: from the LP's variables to their distances from a bound, and back.
//!
//! A cut is violated only if the continuous terms of its base row are nearly zero at the LP's point,
//! so each variable is measured from its nearest bound. A variable bound moves weight from a
//! continuous column onto an integer one, which rounding can then act on.

use super::accumulator::Accumulator;
use super::base_row::{Anchor, BaseRow, Term};
use super::cut::AT_BOUND;
use super::slack_form::SlackForm;
use crate::numerics::{Side, Sum};

/// Measuring an integer from a bound further away than this would cost too many digits.
const MAX_RANGE: f64 = 1e5;

/// The nearest bound. Among equals it is the one that gives the term a positive coefficient, for
/// such a continuous term is dropped at no loss.
pub(super) fn nearest_anchor(relaxation: &SlackForm, variable: usize, coefficient: f64) -> Anchor {
    let (favoured, other) =
        if coefficient > 0.0 { (Side::Lower, Side::Upper) } else { (Side::Upper, Side::Lower) };
    let distance = |side| relaxation.distance(variable, side);
    let side = if distance(other) < distance(favoured) - AT_BOUND { other } else { favoured };
    let is_simple_as_near = relaxation.simple_distance(variable, side) <= distance(side) + AT_BOUND;
    let is_worthwhile = if relaxation.point().is_integer[variable] {
        // An integer loses its integrality, which pays only if it is strictly inside its domain.
        distance(side) <= AT_BOUND
            && !is_simple_as_near
            && relaxation.simple_distance(variable, opposite(side)) > AT_BOUND
    } else {
        side == favoured || !is_simple_as_near
    };
    if is_worthwhile && relaxation.variable_bound(variable, side).is_some() {
        Anchor::Variable(side)
    } else {
        Anchor::Simple(side)
    }
}

fn opposite(side: Side) -> Side {
    match side {
        Side::Lower => Side::Upper,
        Side::Upper => Side::Lower,
    }
}

/// Rewrites `terms ≤ rhs` with the anchors that `choose` gives, and drops the continuous terms that
/// are then positive. `None` if a variable lacks its bound. `integers` is scratch space.
pub(super) fn substitute(
    relaxation: &SlackForm,
    (terms, mut rhs): (&[(usize, f64)], Sum),
    integers: &mut Accumulator,
    choose: impl Fn(usize, f64) -> Anchor,
) -> Option<BaseRow> {
    let point = relaxation.point();
    let mut base = Vec::with_capacity(terms.len());
    integers.clear();
    for &(variable, coefficient) in terms {
        let is_integer = point.is_integer[variable];
        if is_integer && point.upper[variable] - point.lower[variable] <= 1.0 {
            integers.add(variable, coefficient);
            continue;
        }
        let term = match choose(variable, coefficient) {
            Anchor::Simple(_) if is_integer => {
                integers.add(variable, coefficient);
                continue;
            }
            Anchor::Simple(side) => simple_term(relaxation, variable, coefficient, side, &mut rhs)?,
            anchor @ Anchor::Variable(side) => {
                let bound = relaxation.variable_bound(variable, side)?;
                let weight = side.outward() * coefficient;
                integers.add(bound.trigger, weight * bound.slope);
                rhs.add(-weight * bound.constant);
                let (value, range) = (relaxation.distance(variable, side), f64::INFINITY);
                Term { variable, anchor, coefficient: -weight, value, range, is_integer: false }
            }
        };
        if term.coefficient < 0.0 {
            base.push(term);
        }
    }
    for (variable, coefficient) in integers.terms(1.0, point, &mut rhs) {
        let distance = |side| relaxation.simple_distance(variable, side);
        let is_nearer_upper = distance(Side::Upper) < distance(Side::Lower);
        let side = if is_nearer_upper { Side::Upper } else { Side::Lower };
        base.push(simple_term(relaxation, variable, coefficient, side, &mut rhs)?);
    }
    Some(BaseRow { terms: base, rhs: rhs.upper() })
}

fn simple_term(
    relaxation: &SlackForm,
    variable: usize,
    coefficient: f64,
    side: Side,
    rhs: &mut Sum,
) -> Option<Term> {
    let point = relaxation.point();
    let bound = relaxation.simple_bound(variable, side);
    let range = point.upper[variable] - point.lower[variable];
    bound.is_finite().then(|| {
        rhs.add(-coefficient * bound);
        Term {
            variable,
            anchor: Anchor::Simple(side),
            coefficient: -side.outward() * coefficient,
            value: relaxation.simple_distance(variable, side),
            range: if range <= MAX_RANGE { range } else { f64::INFINITY },
            is_integer: point.is_integer[variable],
        }
    })
}

/// The cut in the LP's columns, as its terms and its right-hand side, and the work that this took.
/// `columns` is scratch space.
pub(super) fn restore(
    relaxation: &SlackForm,
    cut: &BaseRow,
    columns: &mut Accumulator,
) -> (Vec<(usize, f64)>, Sum, usize) {
    let mut rhs = Sum::of(cut.rhs);
    let mut work = cut.terms.len();
    columns.clear();
    for term in cut.terms.iter().filter(|term| term.coefficient != 0.0) {
        let (Anchor::Simple(side) | Anchor::Variable(side)) = term.anchor;
        let weight = -side.outward() * term.coefficient;
        match (term.anchor, relaxation.variable_bound(term.variable, side)) {
            (Anchor::Variable(_), Some(bound)) => {
                columns.add(bound.trigger, term.coefficient * bound.slope);
                rhs.add(-term.coefficient * bound.constant);
            }
            _ => rhs.add(weight * relaxation.simple_bound(term.variable, side)),
        }
        match term.variable.checked_sub(relaxation.column_count) {
            Some(row) => {
                let entries = relaxation.rows.line(row);
                entries.iter().for_each(|(column, value)| columns.add(column, weight * value));
                work += entries.len();
            }
            None => columns.add(term.variable, weight),
        }
    }
    (columns.terms(1.0, relaxation.point(), &mut rhs), rhs, work)
}
