//! Why a model refuses a change.

use crate::numerics::tolerance::INFINITE;

/// Why a [`Model`](super::Model) refused a change. The model is left as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A coefficient, weight or value is infinite or NaN, or a bound is NaN.
    #[error("`{place}` has the number {value:?}, which is not valid there")]
    #[non_exhaustive]
    InvalidNumber {
        /// The name of the variable, row or set, and for a term that of its variable too.
        place: String,
        /// The number.
        value: f64,
    },
    /// A variable or row lies beyond those of this model.
    #[error("`{place}` uses a variable or row that is not in this model")]
    #[non_exhaustive]
    Foreign {
        /// The name of the row or set, or of the method that was called.
        place: String,
    },
    /// A variable or row has been removed from an [`IncrementalSolver`](crate::IncrementalSolver).
    #[error("`{name}` has been removed")]
    #[non_exhaustive]
    Removed {
        /// The name of the variable or row.
        name: String,
    },
    /// The variable that switches an indicator row is not an integer within 0 and 1.
    #[error("the indicator variable `{variable}` is not binary")]
    #[non_exhaustive]
    NotBinary {
        /// The variable's name.
        variable: String,
    },
    /// A row was given a second indicator, or a set or a start names a variable twice.
    #[error("`{place}` is given twice")]
    #[non_exhaustive]
    Repeated {
        /// The name of the row or variable.
        place: String,
    },
    /// Arrays that belong together do not fit each other.
    #[error("the arrays do not fit together: {reason}")]
    #[non_exhaustive]
    Misshapen {
        /// What is wrong with them.
        reason: String,
    },
    /// A general constraint, an objective or a weight makes no sense as it is given.
    #[error("`{place}` is refused: {reason}")]
    #[non_exhaustive]
    Unsuitable {
        /// Its name, or that of the method that was called.
        place: String,
        /// What is wrong with it.
        reason: String,
    },
}

impl ModelError {
    pub(crate) fn unsuitable(place: &str, reason: &str) -> Self {
        Self::Unsuitable { place: place.into(), reason: reason.into() }
    }
}

pub(super) fn finite(place: &str, value: f64) -> Result<f64, ModelError> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(ModelError::InvalidNumber { place: place.into(), value })
    }
}

/// A lower and an upper bound or side, with the huge ones made infinite.
#[inline]
pub(super) fn interval(place: &str, lower: f64, upper: f64) -> Result<(f64, f64), ModelError> {
    let end = |value: f64| match value.abs() >= INFINITE {
        true => Ok(f64::INFINITY.copysign(value)),
        false => finite(place, value),
    };
    Ok((end(lower)?, end(upper)?))
}

/// The index, if it is one of `count`.
pub(super) fn own(place: &str, index: usize, count: usize) -> Result<usize, ModelError> {
    if index < count { Ok(index) } else { Err(ModelError::Foreign { place: place.into() }) }
}

/// The error with the default name for this position, if the `name` that it was made with is empty.
pub(super) fn renamed(error: ModelError, name: &str, prefix: char, position: usize) -> ModelError {
    if name.is_empty() { placed(error, &format!("{prefix}{position}")) } else { error }
}

/// Puts the name into an error that was made with none, since finding it in advance costs time.
pub(super) fn placed(mut error: ModelError, name: &str) -> ModelError {
    if let ModelError::InvalidNumber { place, .. } | ModelError::Foreign { place } = &mut error {
        place.insert_str(0, name);
    }
    error
}
