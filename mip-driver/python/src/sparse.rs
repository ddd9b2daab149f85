//! Many rows at once, read straight from SciPy's arrays.

use mip_driver::{Expression, Model, Row, Variable};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::errors::invalid;
use crate::names::Names;

/// The starts and the indices of a compressed sparse matrix, in either of SciPy's index types.
///
/// The wide one is tried first: the algebra sends it for each row, and a failed try is slow.
#[derive(FromPyObject)]
pub(crate) enum Pattern<'py> {
    Wide(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i64>),
    Narrow(PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i32>),
}

/// All of a block of rows but its pattern.
pub(crate) struct Rows<'a> {
    pub(crate) lower: &'a [f64],
    pub(crate) upper: &'a [f64],
    pub(crate) coefficients: &'a [f64],
    /// Whether the matrix is compressed by column. Then there are no names.
    pub(crate) is_by_column: bool,
    pub(crate) names: &'a Names,
}

impl Rows<'_> {
    /// Adds all the rows or none.
    pub(crate) fn add<I>(&self, model: &mut Model, starts: &[I], indices: &[I]) -> PyResult<()>
    where
        I: Copy + TryInto<usize>,
    {
        let &Self { lower, upper, coefficients, is_by_column, names } = self;
        if names.are_default() {
            let add = match is_by_column {
                true => Model::add_sparse_rows_by_column,
                false => Model::add_sparse_rows,
            };
            return add(model, lower, upper, starts, indices, coefficients)
                .map(drop)
                .map_err(invalid);
        }
        let first = model.row_count();
        let added = self.add_one_by_one(model, starts, indices);
        if added.is_err() {
            model.remove_rows((first..model.row_count()).map(Row::from_index)).map_err(invalid)?;
        }
        added
    }

    fn add_one_by_one<I>(&self, model: &mut Model, starts: &[I], variables: &[I]) -> PyResult<()>
    where
        I: Copy + TryInto<usize>,
    {
        let index = |&number: &I| number.try_into().unwrap_or(usize::MAX);
        let mut rows = starts.windows(2).zip(self.lower.iter().zip(self.upper));
        self.names.try_for_each(|name| {
            let (ends, (&lower, &upper)) = rows.next().ok_or_else(|| invalid("too many names"))?;
            let span = index(&ends[0])..index(&ends[1]);
            let (variables, coefficients) = (variables.get(span.clone()))
                .zip(self.coefficients.get(span))
                .ok_or_else(|| invalid(format!("the matrix is malformed at the row `{name}`")))?;
            let variables = variables.iter().map(index).map(Variable::from_index);
            let sum: Expression = variables.zip(coefficients.iter().copied()).collect();
            model.add_row(name, sum.between(lower, upper)).map(drop).map_err(invalid)
        })
    }
}
