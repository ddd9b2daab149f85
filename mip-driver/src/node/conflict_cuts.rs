//! Conflicts as cuts.
//!
//! A disjunction whose bounds each lie one step from the root's is a linear row: its variables must
//! together move by at least one. That is equation (2) of the Rapid Learning paper.

use cp_engine::Bound;

use super::SearchState;
use crate::bridge::ColumnBound;
use crate::cuts::Cut;

/// A longer conflict makes a weak cut.
const LONGEST: usize = 10;

/// The LP's point must fall short of that move by this much.
const LEAST_VIOLATION: f64 = 0.05;

/// The short linear conflicts that the LP's point violates. The bounds are those of the root.
pub(super) fn violated(state: &SearchState, lower: &[f64], upper: &[f64]) -> Vec<Cut> {
    let (clock, point) = (&state.run.stop.clock, state.relaxation.lp.values());
    let as_cut = |bounds: &[Bound]| {
        clock.charge(3 * bounds.len() as u64);
        linear_form(&state.bridge.export_conflict(&state.engine, bounds)?, lower, upper)
    };
    let conflicts = state.engine.conflicts().inspect(|_| clock.charge(4));
    let cuts = conflicts.filter(|bounds| bounds.len() <= LONGEST).filter_map(as_cut);
    cuts.filter(|cut| cut.violation(point) >= LEAST_VIOLATION).collect()
}

fn linear_form(bounds: &[ColumnBound], lower: &[f64], upper: &[f64]) -> Option<Cut> {
    let (mut terms, mut side) = (Vec::<(usize, f64)>::new(), -1.0);
    for &ColumnBound { column, is_negated, value } in bounds {
        let (sign, least) = if is_negated { (-1.0, -upper[column]) } else { (1.0, lower[column]) };
        // Larger values might not sum exactly.
        let is_one_step = i32::try_from(value).is_ok_and(|value| f64::from(value) == least + 1.0);
        if !is_one_step || terms.iter().any(|term| term.0 == column) {
            return None;
        }
        terms.push((column, -sign));
        side -= least;
    }
    Some(Cut::new(terms, side))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_form_admits_exactly_the_points_of_its_conflict() {
        let (lower, upper) = ([-2.0, 1.0], [1.0, 4.0]);
        let bounds = |column| {
            let both = move |value| [true, false].map(|is_negated| (is_negated, value));
            let all = (-4..=4).flat_map(both);
            all.map(move |(is_negated, value)| ColumnBound { column, is_negated, value })
        };
        let mut forms = 0;
        for conflict in bounds(0).flat_map(|first| bounds(1).map(move |second| [first, second])) {
            let Some(cut) = linear_form(&conflict, &lower, &upper) else { continue };
            forms += 1;
            for point in (-2..=1).flat_map(|x| (1..=4).map(move |y| [x, y])) {
                let holds = |of: &ColumnBound| {
                    i64::from(point[of.column]) * if of.is_negated { -1 } else { 1 } >= of.value
                };
                assert_eq!(cut.violation(&point.map(f64::from)) <= 0.0, conflict.iter().any(holds));
            }
        }
        assert_eq!(forms, 4);
    }
}
