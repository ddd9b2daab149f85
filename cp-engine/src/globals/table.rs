//! Tables of allowed rows, by support clauses.
//!
//! Each row has a literal, which implies the row's values, and each value implies that one of its
//! rows is chosen. Unit propagation then removes every value that has no row left. Only the values
//! in the table get literals, so the size does not depend on the width of a domain.

use std::collections::BTreeMap;

use crate::domain::Bound;
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

/// A value of one column: the literal that the column takes it, and the rows that have it.
struct Cell {
    literal: Bound,
    rows: Vec<usize>,
}

impl Engine {
    /// Requires the terms to take the values of one of the rows.
    ///
    /// If no variable is repeated, every value that is left belongs to a row that is still
    /// possible. A row with more or fewer values than there are terms is an error.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (size, weight) = (engine.new_integer(..)?, engine.new_integer(..=50)?);
    /// engine.add_table([size, weight], [[1, 20], [2, 45], [3, 80]])?;
    /// assert_eq!(engine.solver().maximize(size)?.bound, Some(2));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_table(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        rows: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) -> Result<(), Error> {
        let terms: Vec<Expression> = terms.into_iter().map(Into::into).collect();
        let rows: Vec<Vec<i64>> = rows.into_iter().map(|row| row.as_ref().to_vec()).collect();
        match rows.iter().position(|row| row.len() != terms.len()) {
            Some(row) => Err(Error::RowLength { row }),
            None => self.terms(terms).and_then(|terms| self.require_table(&terms, rows)),
        }
    }

    pub(super) fn require_table(
        &mut self,
        terms: &[Term],
        mut rows: Vec<Vec<i64>>,
    ) -> Result<(), Error> {
        let ranges: Vec<_> = terms.iter().map(|&term| self.root_values(term)).collect();
        rows.retain(|row| row.iter().zip(&ranges).all(|(&v, range)| range.contains(&v.into())));
        rows.sort_unstable();
        rows.dedup();
        if rows.is_empty() {
            return self.add_disjunction(&[]);
        }
        let mut cells = Vec::new();
        for (column, &term) in terms.iter().enumerate() {
            cells.extend(self.cells(term, rows.iter().map(|row| row[column]))?);
        }
        let chosen = self.row_literals(rows.len(), &cells);
        for Cell { literal, rows } in cells {
            let mut clause = vec![!literal];
            for row in rows {
                self.add_disjunction(&[!chosen[row], literal])?;
                clause.push(chosen[row]);
            }
            self.add_disjunction(&clause)?;
        }
        Ok(())
    }

    /// Confines a term to the values of its column, and gives the cell of each.
    fn cells(&mut self, term: Term, column: impl Iterator<Item = i64>) -> Result<Vec<Cell>, Error> {
        let mut rows_of: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
        for (row, value) in column.enumerate() {
            rows_of.entry(value).or_default().push(row);
        }
        self.require_member(term, rows_of.keys().map(|&value| value..=value))?;
        let cell =
            |(value, rows)| Ok(Cell { literal: self.term_equals(term, i128::from(value))?, rows });
        rows_of.into_iter().map(cell).collect()
    }

    /// The literal that each row is chosen. A value that one row alone has serves as its literal.
    fn row_literals(&mut self, count: usize, cells: &[Cell]) -> Vec<Bound> {
        let mut literals = vec![None; count];
        for cell in cells {
            if let [row] = cell.rows[..] {
                literals[row].get_or_insert(cell.literal);
            }
        }
        let or_new =
            |literal: Option<Bound>| literal.unwrap_or_else(|| self.new_auxiliary_boolean());
        literals.into_iter().map(or_new).collect()
    }
}
