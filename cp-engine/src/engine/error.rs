//! What can be wrong with a part of a model.

/// Why a variable, a constraint or a solve was refused. The model is left as it was.
///
/// A constraint that cannot be satisfied is no error: it makes the model infeasible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A new variable's lower bound is above its upper bound.
    #[error("the domain is empty")]
    EmptyDomain,
    /// A bound or an optimum is beyond [`MAX_VALUE`](crate::MAX_VALUE), a number in an expression
    /// left `i64`, or the magnitudes of its coefficients sum to `i64::MAX` or more.
    #[error("the numbers are too large for exact arithmetic")]
    Overflow,
    /// A coefficient is infinite or NaN, or a bound is NaN.
    #[error("a number is infinite or NaN where a finite one is needed")]
    NotFinite,
    /// A variable belongs to another engine.
    #[error("a variable belongs to another engine")]
    ForeignVariable,
    /// A row of a table has more or fewer values than the table has terms.
    #[error("row {row} of the table has more or fewer values than there are terms")]
    RowLength {
        /// The row's place in the table, from 0.
        row: usize,
    },
    /// A constant duration, demand, size or capacity is negative.
    #[error("a duration, a demand, a size or a capacity is negative")]
    NegativeAmount,
    /// A lemma names a variable twice.
    #[error("a lemma names a variable twice")]
    RepeatedVariable,
    /// The engine already has an objective.
    #[error("the objective is already set")]
    SecondObjective,
    /// The start, the duration or the demand of a [`Task`](crate::Task) has several terms.
    #[error(
        "a task's start, duration or demand has several terms; pass the variable that `var_for` gives"
    )]
    LongTaskArgument,
}
