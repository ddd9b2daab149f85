//! Getting many necessary members from one point.
//!
//! A point that violates one member alone shows that member to be necessary. Moving one variable
//! until the member holds often violates just one other, which is then necessary too, and so on.
//! Each step costs a check in place of a solve.

use super::Part;
use super::part::Inequality;
use crate::control::Stop;
use crate::model::SosKind;
use crate::numerics::SparseMatrix;
use crate::numerics::tolerance::{FEASIBILITY, allowed_violation};

pub(super) struct Rotation {
    /// By position.
    inequalities: Vec<Option<Inequality>>,
    /// For each column, the positions of the members that speak of it.
    occurrences: SparseMatrix,
}

/// A new value for a column.
type Move = (usize, f64);

impl Inequality {
    fn excess(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, value)| value * point[column]).sum::<f64>() - self.limit
    }
}

impl Rotation {
    pub(super) fn new(part: &Part) -> Self {
        let mut columns = SparseMatrix::default();
        for position in 0..part.len() {
            let mut own = part.columns_of(position);
            own.sort_unstable();
            own.dedup();
            columns.push_line(own.into_iter().map(|column| (column, 1.0)));
        }
        Self {
            inequalities: (0..part.len()).map(|position| part.inequality(position)).collect(),
            occurrences: columns.transposed(part.model().variable_count()),
        }
    }

    /// A quick guess at whether the point violates the member. The check has the last word.
    pub(super) fn is_violated(&self, part: &Part, position: usize, point: &[f64]) -> bool {
        if let Some(inequality) = &self.inequalities[position] {
            let excess = inequality.excess(point);
            return inequality
                .condition
                .is_none_or(|c| point[c.trigger.index()] == f64::from(c.when))
                && (excess > allowed_violation(inequality.limit) || excess == f64::INFINITY);
        }
        part.set(position).is_some_and(|set| {
            let values = set.members.iter().map(|member| point[member.0.index()]).enumerate();
            let mut used = values.filter(|(_, value)| value.abs() > FEASIBILITY).map(|at| at.0);
            let span = used.next().zip(used.next_back()).map_or(0, |(first, last)| last - first);
            span > usize::from(set.kind == SosKind::Two)
        })
    }

    /// Marks the members that moves lead to from a point that violates only the member `first`.
    pub(super) fn spread(
        &self,
        part: &mut Part,
        (first, mut point): (usize, Vec<f64>),
        is_necessary: &mut [bool],
        stop: &Stop,
    ) {
        // Each level holds a violated member, the moves left to try, and the move that leads back.
        let mut levels = vec![(first, self.repairs(part, first, &point), None)];
        while let Some((member, moves, back)) = levels.last_mut().filter(|_| !stop.is_due()) {
            let Some((column, value)) = moves.pop() else {
                back.iter().for_each(|&(column, value): &Move| point[column] = value);
                levels.pop();
                continue;
            };
            let before = std::mem::replace(&mut point[column], value);
            let next = self.only_violated(part, *member, column, &point);
            match next.filter(|&next| !is_necessary[next] && admits_without(part, next, &point)) {
                Some(next) => {
                    is_necessary[next] = true;
                    levels.push((next, self.repairs(part, next, &point), Some((column, before))));
                }
                None => point[column] = before,
            }
        }
    }

    /// The member of the column, other than `repaired`, that the point violates, if just one does.
    fn only_violated(
        &self,
        part: &Part,
        repaired: usize,
        column: usize,
        point: &[f64],
    ) -> Option<usize> {
        let mut violated =
            self.occurrences.line(column).iter().map(|entry| entry.0).filter(|&at| {
                at != repaired && part.is_on(at) && self.is_violated(part, at, point)
            });
        violated.next().filter(|_| violated.next().is_none())
    }

    /// The least move of each single variable that makes a violated member hold.
    fn repairs(&self, part: &Part, position: usize, point: &[f64]) -> Vec<Move> {
        let Some(inequality) = &self.inequalities[position] else {
            let used = part.columns_of(position).into_iter().filter(|&at| point[at] != 0.0);
            return used.map(|column| (column, 0.0)).collect();
        };
        let excess = inequality.excess(point);
        let shifts = inequality.terms.iter().map(|&(column, coefficient)| {
            let distance = excess / coefficient.abs();
            let is_integer = part.model().columns[column].kind.is_integer();
            let distance = if is_integer { (distance - FEASIBILITY).ceil() } else { distance };
            (column, point[column] - distance.copysign(coefficient))
        });
        let release = inequality.condition.map(|c| (c.trigger.index(), f64::from(!c.when)));
        shifts.filter(|shift| shift.1.is_finite()).chain(release).collect()
    }
}

/// Whether the point satisfies every other member that is on.
pub(super) fn admits_without(part: &mut Part, position: usize, point: &[f64]) -> bool {
    part.switch(position, false);
    let is_admitted = part.admits(point);
    part.switch(position, true);
    is_admitted
}
