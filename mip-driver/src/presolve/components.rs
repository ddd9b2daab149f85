//! Independent components.
//!
//! Columns that no chain of rows and implications connects can be optimised apart. Separate
//! searches add up where one search over all of them would multiply.

use super::parity::ParitySets;
use crate::problem::{Implication, Problem};

/// A part of a problem that shares no row and no implication with the rest.
#[derive(Clone, Debug)]
pub(crate) struct Component {
    /// Its offset is zero.
    pub(crate) problem: Problem,
    /// The number in the whole problem of each of its columns.
    pub(crate) columns: Vec<usize>,
}

/// The components, fewest columns first. The whole problem's optimum is its offset plus the sum of
/// theirs. Rows without entries go with the first column; a problem without columns has none.
pub(crate) fn components(problem: &Problem) -> Vec<Component> {
    let mut sets = connected_columns(problem);
    let mut components: Vec<Component> = Vec::new();
    // The component of each column, and its number there.
    let mut places: Vec<(usize, usize)> = Vec::with_capacity(problem.column_count());
    for column in 0..problem.column_count() {
        let first = sets.find(column).0;
        let number = if first == column { components.len() } else { places[first].0 };
        if first == column {
            components.push(Component { problem: Problem::default(), columns: Vec::new() });
        }
        let Component { problem: part, columns } = &mut components[number];
        places.push((number, columns.len()));
        columns.push(column);
        let (lower, upper) = (problem.lower[column], problem.upper[column]);
        part.add_column(problem.costs[column], lower, upper, problem.is_integer[column]);
    }
    for ((lower, entries, upper), &errors) in problem.ranged_rows().zip(&problem.row_errors) {
        let number = entries.iter().next().map_or(0, |(column, _)| places[column].0);
        if let Some(component) = components.get_mut(number) {
            let renumbered = entries.iter().map(|(column, value)| (places[column].1, value));
            component.problem.add_row_with_errors(lower, renumbered, upper, errors);
        }
    }
    for implication in &problem.implications {
        let ((number, trigger), column) =
            (places[implication.trigger], places[implication.column].1);
        components[number].problem.implications.push(Implication {
            trigger,
            column,
            ..*implication
        });
    }
    components.sort_by_key(|component| component.columns.len());
    components
}

fn connected_columns(problem: &Problem) -> ParitySets {
    let mut sets = ParitySets::new(problem.column_count());
    for pair in problem.rows.lines().flat_map(|row| row.indices.windows(2)) {
        sets.join(pair[0] as usize, pair[1] as usize, false);
    }
    for implication in &problem.implications {
        sets.join(implication.trigger, implication.column, false);
    }
    sets
}
