//! The names of a block of new variables or rows.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

#[derive(FromPyObject)]
pub(crate) enum Names {
    /// A prefix and the shape of an array. The entry `[2, 0]` of `ship` is named `ship_2_0`.
    Family(PyBackedStr, Vec<usize>),
    /// A name for each, or none at all for the default names.
    Listed(Vec<PyBackedStr>),
}

impl Names {
    pub(crate) fn are_default(&self) -> bool {
        matches!(self, Self::Listed(names) if names.is_empty())
    }

    /// Calls `visit` with each name in turn, until it fails.
    pub(crate) fn try_for_each(&self, mut visit: impl FnMut(&str) -> PyResult<()>) -> PyResult<()> {
        match self {
            Self::Family(prefix, shape) => spell(&mut prefix.to_string(), shape, &mut visit),
            Self::Listed(names) => names.iter().try_for_each(|name| visit(name)),
        }
    }
}

/// Visits `name` followed by each index of an array of this shape.
fn spell(
    name: &mut String,
    shape: &[usize],
    visit: &mut impl FnMut(&str) -> PyResult<()>,
) -> PyResult<()> {
    let Some((&length, inner)) = shape.split_first() else {
        return visit(name);
    };
    name.push('_');
    let stem = name.len();
    (0..length).try_for_each(|index| {
        name.truncate(stem);
        name.push_str(itoa::Buffer::new().format(index));
        spell(name, inner, visit)
    })
}
