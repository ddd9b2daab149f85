//! The relation between the two sides of a row.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The same relation, read from right to left.
    pub(super) fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// The least and the greatest value that stand in this relation to `side`.
    pub(super) fn interval(self, side: f64) -> (f64, f64) {
        match self {
            Self::AtMost => (f64::NEG_INFINITY, side),
            Self::AtLeast => (side, f64::INFINITY),
            Self::Equal => (side, side),
        }
    }

    /// The relation and side that state an interval, unless it takes two.
    pub(super) fn of_interval(lower: f64, upper: f64) -> Option<(Self, f64)> {
        if upper == f64::INFINITY {
            Some((Self::AtLeast, lower))
        } else if lower == f64::NEG_INFINITY {
            Some((Self::AtMost, upper))
        } else {
            (lower == upper).then_some((Self::Equal, lower))
        }
    }
}
