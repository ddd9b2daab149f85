//! The problem after the substitution `x = centre + basis · y`.
//!
//! The new columns `y` come last, and the bounds of each `x` become a row. An `x` that an
//! implication names stays, and its row is the equation that ties it to `y`.

use super::form::Form;
use super::lll::Basis;
use crate::numerics::is_in_exact_range;
use crate::presolve::Postsolve;
use crate::presolve::postsolve::Definition;
use crate::problem::{Implication, Problem};

/// A larger bound in place of none helps nothing and harms the LP's numerics.
const LARGEST_NEW_BOUND: f64 = 1e8;

/// What a form in `x` becomes in `y`.
struct Substitution<'a> {
    basis: &'a Basis,
    centre: &'a [i64],
    /// The number of the first `y` in the new problem.
    first_column: usize,
}

impl Substitution<'_> {
    /// Adds the row that keeps `entries + form` between `sides`, which have these `errors`.
    fn add_row(
        &self,
        problem: &mut Problem,
        mut sides: [f64; 2],
        mut errors: [f64; 2],
        mut entries: Vec<(usize, f64)>,
        form: &Form,
    ) -> Option<()> {
        for (side, error) in sides.iter_mut().zip(&mut errors) {
            let moved = form.taken_from(*side, self.centre);
            if moved.value() != *side {
                *side = in_range(moved.value())?;
            }
            *error += moved.carried_error();
        }
        for (column, vector) in (self.first_column..).zip(&self.basis.vectors) {
            entries.extend(Some((column, in_range(form.at(vector))?)).filter(|it| it.1 != 0.0));
        }
        problem.add_row_with_errors(sides[0], entries, sides[1], errors);
        Some(())
    }
}

/// `point` begins with a value for each of `columns`, near which the centre is put to
/// keep the numbers small. There is no result if any number would leave the exact range.
pub(super) fn in_basis(
    problem: &Problem,
    columns: &[usize],
    basis: &Basis,
    point: &[f64],
) -> Option<(Problem, Postsolve)> {
    let centre = centre(basis, point)?;
    let first_new = problem.column_count();
    let mut is_changed = vec![false; first_new];
    columns.iter().for_each(|&column| is_changed[column] = true);
    let mut is_kept: Vec<bool> = is_changed.iter().map(|is_changed| !is_changed).collect();
    for implication in &problem.implications {
        (is_kept[implication.trigger], is_kept[implication.column]) = (true, true);
    }

    let objective = Form::new(columns.iter().map(|&column| problem.costs[column]).collect());
    let offset = problem.offset + objective.at(&centre);
    let mut result = Problem { offset, ..Problem::default() };
    let mut survivors: Vec<usize> = (0..first_new).filter(|&column| is_kept[column]).collect();
    let mut renumbered = vec![usize::MAX; first_new];
    for &column in &survivors {
        let cost = if is_changed[column] { 0.0 } else { problem.costs[column] };
        let (lower, upper) = (problem.lower[column], problem.upper[column]);
        renumbered[column] = result.add_column(cost, lower, upper, problem.is_integer[column]);
    }
    let first_column = result.column_count();
    for ((vector, coordinate), &column) in basis.vectors.iter().zip(&basis.inverse).zip(columns) {
        let (lower, upper) = implied_bounds(problem, columns, coordinate, &centre);
        result.add_column(
            in_range(objective.at(vector))?,
            lower,
            upper,
            problem.is_integer[column],
        );
    }

    let substitution = Substitution { basis, centre: &centre, first_column };
    for (position, &column) in columns.iter().enumerate() {
        let form = Form::new((0..columns.len()).map(|it| f64::from(it == position)).collect());
        let (sides, others) = if is_kept[column] {
            ([0.0; 2], vec![(renumbered[column], -1.0)])
        } else {
            ([problem.lower[column], problem.upper[column]], Vec::new())
        };
        substitution.add_row(&mut result, sides, [0.0; 2], others, &form)?;
    }
    for ((lower, entries, upper), &errors) in problem.ranged_rows().zip(&problem.row_errors) {
        let others = entries.iter().filter(|entry| !is_changed[entry.0]);
        let others: Vec<_> = others.map(|(column, value)| (renumbered[column], value)).collect();
        if others.len() < entries.len() {
            let form = Form::of_row(entries, columns);
            substitution.add_row(&mut result, [lower, upper], errors, others, &form)?;
        } else {
            result.add_row_with_errors(lower, others, upper, errors);
        }
    }
    result.implications.extend(problem.implications.iter().map(|implication| Implication {
        trigger: renumbered[implication.trigger],
        column: renumbered[implication.column],
        ..*implication
    }));

    survivors.extend(first_new..first_new + columns.len());
    let (added, mut removed) = definitions(columns, basis, &centre, first_new)?;
    removed.retain(|definition| !is_kept[definition.column]);
    let postsolve = Postsolve::of_exchange(first_new, &added, &removed);
    let postsolve = postsolve.with_survivors(survivors, &result);
    Some((result, postsolve))
}

fn in_range(value: f64) -> Option<f64> {
    is_in_exact_range(value).then_some(value)
}

/// The integer point whose coordinates in the basis are those of `point`, rounded.
fn centre(basis: &Basis, point: &[f64]) -> Option<Vec<i64>> {
    let point = &point[..basis.vectors.len()];
    let mut centre: Vec<i64> =
        point.iter().map(|value| Some(in_range(value.round())? as i64)).collect::<Option<_>>()?;
    for (vector, coordinate) in basis.vectors.iter().zip(&basis.inverse) {
        let terms = coordinate.iter().zip(point);
        let steps: f64 = terms.map(|(&entry, value)| entry as f64 * (value - value.round())).sum();
        for (value, entry) in centre.iter_mut().zip(vector) {
            *value = value.checked_add(entry.checked_mul(steps.round() as i64)?)?;
        }
    }
    Some(centre)
}

/// The bounds that those of `x` put on `coordinate · (x - centre)`, where they are moderate.
fn implied_bounds(
    problem: &Problem,
    columns: &[usize],
    coordinate: &[i64],
    centre: &[i64],
) -> (f64, f64) {
    let greatest = |sign: i128| {
        let mut sum = 0_i128;
        for ((&column, &entry), &middle) in columns.iter().zip(coordinate).zip(centre) {
            let entry = sign * i128::from(entry);
            let bound = if entry > 0 {
                problem.upper[column].ceil()
            } else {
                problem.lower[column].floor()
            };
            if entry != 0 {
                let distance = in_range(bound)? as i128 - i128::from(middle);
                sum = sum.checked_add(entry.checked_mul(distance)?)?;
            }
        }
        Some(sum as f64).filter(|sum| sum.abs() <= LARGEST_NEW_BOUND)
    };
    (0.0 - greatest(-1).unwrap_or(f64::INFINITY), greatest(1).unwrap_or(f64::INFINITY))
}

/// Each `y` in terms of `x`, and each `x` in terms of `y`.
fn definitions(
    columns: &[usize],
    basis: &Basis,
    centre: &[i64],
    first_new: usize,
) -> Option<(Vec<Definition>, Vec<Definition>)> {
    let exactly = |values: &[i64]| -> Option<Vec<f64>> {
        values.iter().map(|&value| in_range(value as f64)).collect()
    };
    let (mut added, mut removed) = (Vec::new(), Vec::new());
    for (position, &column) in columns.iter().enumerate() {
        let coordinate = exactly(&basis.inverse[position])?;
        let terms = columns.iter().copied().zip(coordinate.clone()).collect();
        let constant = in_range(-Form::new(coordinate).at(centre))?;
        added.push(Definition { column: first_new + position, constant, terms });

        let entries: Vec<i64> = basis.vectors.iter().map(|vector| vector[position]).collect();
        let terms = (first_new..).zip(exactly(&entries)?).collect();
        removed.push(Definition { column, constant: in_range(centre[position] as f64)?, terms });
    }
    Some((added, removed))
}
