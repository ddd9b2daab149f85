//! Adding many variables or rows at once. Either all are added or none.

use std::ops::Range;

use super::build::{ROW_PREFIX, VARIABLE_PREFIX};
use super::error::{finite, interval, renamed};
use super::{Column, Model, ModelError, VariableKind};

/// The caller's arrays, known to fit each other. Line `i` is at `starts[i]..starts[i + 1]`.
#[derive(Clone, Copy)]
struct Compressed<'a, I> {
    starts: &'a [I],
    indices: &'a [I],
    values: &'a [f64],
}

/// A number that is no position becomes one that nothing has.
fn position<I: Copy + TryInto<usize>>(number: &I) -> usize {
    (*number).try_into().unwrap_or(usize::MAX)
}

impl<'a, I: Copy + TryInto<usize>> Compressed<'a, I> {
    /// Checks that the arrays hold `count` lines, which messages call `lines`.
    fn new(
        (count, lines): (usize, &str),
        starts: &'a [I],
        indices: &'a [I],
        values: &'a [f64],
    ) -> Result<Self, ModelError> {
        let terms = indices.len();
        let reason = if starts.len() != count + 1 {
            format!("{count} {lines} need {} starts, not {}", count + 1, starts.len())
        } else if terms != values.len() {
            format!("there are {terms} indices and {} coefficients", values.len())
        } else if (position(&starts[0]), position(&starts[count])) != (0, terms)
            || !starts.is_sorted_by_key(position)
        {
            format!("the starts must rise from 0 to {terms}, the number of terms")
        } else {
            return Ok(Self { starts, indices, values });
        };
        Err(ModelError::Misshapen { reason })
    }

    fn lines(self) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)>> {
        self.starts.windows(2).map(move |ends| {
            let span = position(&ends[0])..position(&ends[1]);
            self.indices[span.clone()].iter().map(position).zip(self.values[span].iter().copied())
        })
    }

    /// How many terms each of `height` rows has, where the lines are columns.
    fn row_lengths(self, height: usize) -> Result<Vec<usize>, ModelError> {
        let mut lengths = vec![0; height];
        for (term, row) in self.indices.iter().map(position).enumerate() {
            *lengths.get_mut(row).ok_or_else(|| ModelError::Misshapen {
                reason: format!("the term at position {term} is in none of the {height} rows"),
            })? += 1;
        }
        Ok(lengths)
    }
}

impl Model {
    /// Adds many variables with default names, and returns their indices. Each is given as its
    /// kind, lower bound, upper bound and cost. Either all are added or none.
    ///
    /// ```
    /// # use mip_driver::{Model, VariableKind};
    /// let mut model = Model::new();
    /// let items = [3.0, 5.0].map(|cost| (VariableKind::Integer, 0.0, 1.0, cost));
    /// assert_eq!(model.add_variables(items)?, 0..2);
    /// # Ok::<(), mip_driver::ModelError>(())
    /// ```
    pub fn add_variables(
        &mut self,
        variables: impl IntoIterator<Item = (VariableKind, f64, f64, f64)>,
    ) -> Result<Range<usize>, ModelError> {
        let (first, mut variables) = (self.variable_count(), variables.into_iter());
        self.columns.reserve(variables.size_hint().0);
        let added = variables.try_for_each(|(kind, lower, upper, cost)| {
            let (lower, upper) = interval("", lower, upper)?;
            let cost = self.check_cost_change("add_variables", 0.0, finite("", cost)?)?;
            self.columns.push(Column { kind, lower, upper, cost });
            Ok(())
        });
        let end = self.columns.len();
        if let Err(error) = added {
            self.columns.truncate(first);
            return Err(renamed(error, "", VARIABLE_PREFIX, end));
        }
        self.column_names.push_numbered(end - first, VARIABLE_PREFIX);
        Ok(first..end)
    }

    /// Adds many rows from a matrix in compressed sparse row form, with default names, and returns
    /// their indices. Either all are added or none.
    ///
    /// Row `i` has the sides `lower[i]` and `upper[i]`. Its terms are at the positions
    /// `starts[i]..starts[i + 1]` of `variables`, which holds [indices](super::Variable::index),
    /// and of `coefficients`. They may come in any order, and repeated variables are summed.
    pub fn add_sparse_rows<I: Copy + TryInto<usize>>(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        starts: &[I],
        variables: &[I],
        coefficients: &[f64],
    ) -> Result<Range<usize>, ModelError> {
        self.add_block(lower, upper, |model| {
            let rows = Compressed::new((lower.len(), "rows"), starts, variables, coefficients)?;
            model.rows.reserve(lower.len(), variables.len());
            model.push_merged(rows.lines())
        })
    }

    /// Like [`add_sparse_rows`](Self::add_sparse_rows), from a matrix in compressed sparse column
    /// form that has a column for each of the model's variables.
    ///
    /// The terms of variable `j` are at the positions `starts[j]..starts[j + 1]` of `rows` and of
    /// `coefficients`. In `rows`, zero is the first of the new rows.
    ///
    /// ```
    /// # use mip_driver::Model;
    /// let mut model = Model::new();
    /// model.add_binary("x")?;
    /// model.add_binary("y")?;
    /// // 0 ≤ 2x + 3y ≤ 4 and 1 ≤ y ≤ 1
    /// let (lower, upper) = ([0.0, 1.0], [4.0, 1.0]);
    /// let (starts, rows, coefficients) = ([0, 1, 3], [0, 0, 1], [2.0, 3.0, 1.0]);
    /// let added = model.add_sparse_rows_by_column(&lower, &upper, &starts, &rows, &coefficients)?;
    /// assert_eq!(added, 0..2);
    /// # Ok::<(), mip_driver::ModelError>(())
    /// ```
    pub fn add_sparse_rows_by_column<I: Copy + TryInto<usize>>(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        starts: &[I],
        rows: &[I],
        coefficients: &[f64],
    ) -> Result<Range<usize>, ModelError> {
        self.add_block(lower, upper, |model| {
            let (first, width) = (model.rows.line_count(), model.variable_count());
            let columns = Compressed::new((width, "variables"), starts, rows, coefficients)?;
            let (lengths, ends) = (columns.row_lengths(lower.len())?, starts[1..].iter());
            let rows = rows.iter().map(position);
            model.rows.push_transposed(lengths, ends.map(position), rows, coefficients);
            // Most matrices need no merging, and so no second copy.
            if model.rows.is_tidy_from(first) {
                return Ok(());
            }
            let untidy = model.rows.split_off(first);
            model.push_merged(untidy.lines().map(|row| row.iter()))
        })
    }

    /// Gives sides and names to the rows that `push_terms` appends, or takes them out again.
    fn add_block(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        push_terms: impl FnOnce(&mut Self) -> Result<(), ModelError>,
    ) -> Result<Range<usize>, ModelError> {
        let first = self.row_count();
        let added = self.push_sides(lower, upper).and_then(|()| push_terms(self)).and_then(|()| {
            let entries =
                (first..self.rows.line_count()).flat_map(|row| self.rows.line(row).iter());
            self.check_present(entries.map(|(column, _)| column))
        });
        if let Err(error) = added {
            self.rows.split_off(first);
            self.row_lower.truncate(first);
            self.row_upper.truncate(first);
            return Err(error);
        }
        self.row_names.push_numbered(lower.len(), ROW_PREFIX);
        Ok(first..self.row_count())
    }

    fn push_sides(&mut self, lower: &[f64], upper: &[f64]) -> Result<(), ModelError> {
        if lower.len() != upper.len() {
            let (lower, upper) = (lower.len(), upper.len());
            let reason = format!("there are {lower} lower sides and {upper} upper sides");
            return Err(ModelError::Misshapen { reason });
        }
        self.row_lower.reserve(lower.len());
        self.row_upper.reserve(upper.len());
        for (&lower, &upper) in lower.iter().zip(upper) {
            let (lower, upper) = interval("", lower, upper)
                .map_err(|error| renamed(error, "", ROW_PREFIX, self.row_lower.len()))?;
            self.row_lower.push(lower);
            self.row_upper.push(upper);
        }
        Ok(())
    }

    fn push_merged(
        &mut self,
        rows: impl Iterator<Item = impl Iterator<Item = (usize, f64)>>,
    ) -> Result<(), ModelError> {
        let mut entries = Vec::new();
        for row in rows {
            entries.extend(row);
            self.merge("", &mut entries)
                .map_err(|error| renamed(error, "", ROW_PREFIX, self.rows.line_count()))?;
            self.rows.push_line(entries.drain(..));
        }
        Ok(())
    }
}
