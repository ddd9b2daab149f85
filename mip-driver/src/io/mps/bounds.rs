//! The section BOUNDS, and the bounds that a column has when the section leaves them out.

use fixedbitset::FixedBitSet;

use super::fields::{FirstVector, uncommented};
use crate::io::draft::{Draft, REPEATED_BOUND, Stated};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::keyword::keyword;
use crate::io::names::NameTable;
use crate::io::number;
use crate::model::VariableKind;
use crate::numerics::Side;

const NEGATIVE_UPPER: &str = "has a negative upper bound and no lower bound, so its lower bound \
    is minus infinity; some solvers keep it at 0";
const BINARY_BY_DEFAULT: &str = "is an integer with no entry in BOUNDS, so it is binary; some \
    solvers give it no upper bound";
const ONLY_LOWER: &str = "is an integer with only a lower bound, so it has no upper bound; some \
    solvers give it the upper bound 1";

#[derive(Clone, Copy, PartialEq)]
enum BoundType {
    Lower,
    Upper,
    Fixed,
    Free,
    NoLower,
    NoUpper,
    Binary,
    IntegerLower,
    IntegerUpper,
    SemiContinuous,
    SemiInteger,
}

const BOUND_TYPES: &[(&str, BoundType)] = &[
    ("UP", BoundType::Upper),
    ("LO", BoundType::Lower),
    ("BV", BoundType::Binary),
    ("FX", BoundType::Fixed),
    ("FR", BoundType::Free),
    ("MI", BoundType::NoLower),
    ("PL", BoundType::NoUpper),
    ("LI", BoundType::IntegerLower),
    ("UI", BoundType::IntegerUpper),
    ("SC", BoundType::SemiContinuous),
    ("SI", BoundType::SemiInteger),
];

impl BoundType {
    fn needs_value(self) -> bool {
        use BoundType::{Fixed, IntegerLower, IntegerUpper, Lower, Upper};
        matches!(self, Lower | Upper | Fixed | IntegerLower | IntegerUpper)
    }

    /// The lower and the upper bound that a line of this type states.
    fn bounds(self, value: f64) -> [Option<f64>; 2] {
        match self {
            Self::Lower | Self::IntegerLower => [Some(value), None],
            Self::Upper | Self::IntegerUpper | Self::SemiContinuous | Self::SemiInteger => {
                [None, Some(value)]
            }
            Self::Fixed => [Some(value), Some(value)],
            Self::Free => [Some(f64::NEG_INFINITY), Some(f64::INFINITY)],
            Self::NoLower => [Some(f64::NEG_INFINITY), None],
            Self::NoUpper => [None, Some(f64::INFINITY)],
            Self::Binary => [Some(0.0), Some(1.0)],
        }
    }
}

pub(super) struct BoundLine<'a> {
    kind: BoundType,
    vector: Option<&'a str>,
    column: usize,
    value: f64,
}

pub(super) fn column(variables: &NameTable, name: &str) -> Result<usize, Fault> {
    let unknown = || refuse!("the column {} is not in COLUMNS", quoted(name));
    variables.find(name).map_or_else(unknown, Ok)
}

/// OR-Tools names a column that has no coefficient in BOUNDS alone. In any other file that is
/// more likely a mistake.
pub(super) fn declare_unused_column(draft: &mut Draft, fields: &[&str]) -> Result<(), Fault> {
    if let [_, "BOUND", name, ..] = fields {
        draft.variable(name)?;
    }
    Ok(())
}

pub(super) fn interpret<'a>(
    variables: &NameTable,
    fields: &[&'a str],
) -> Result<BoundLine<'a>, Fault> {
    let Some(kind) = keyword(BOUND_TYPES, fields[0]) else {
        if fields[0].eq_ignore_ascii_case("PI") {
            return refuse!("`PI` marks Xpress's partial integers, which are not supported");
        }
        return refuse!("{} is not a bound type", quoted(fields[0]));
    };
    let is_column = |name: &str| variables.find(name).is_some();
    let is_number = |word: &str| number::parse(word).is_some();
    let (vector, name, value) = match uncommented(fields, 2, is_column)[1..] {
        [vector, name, value] => (Some(vector), name, Some(value)),
        [name, value] if kind.needs_value() && (is_column(name) || is_number(value)) => {
            (None, name, Some(value))
        }
        [name, value] if !is_column(value) && is_number(value) => (None, name, Some(value)),
        [vector, name] if !kind.needs_value() => (Some(vector), name, None),
        [name] if !kind.needs_value() => (None, name, None),
        _ => return refuse!("a line of BOUNDS has a type, a set's name, a column and a number"),
    };
    let value = value.map_or(Ok(f64::INFINITY), number::any)?;
    Ok(BoundLine { kind, vector, column: column(variables, name)?, value })
}

#[derive(Default)]
pub(super) struct Bounds {
    vector: FirstVector,
    /// The columns that a bound's type made integer. The default of markers is not for them.
    typed_integer: FixedBitSet,
}

impl Bounds {
    pub(super) fn add(&mut self, draft: &mut Draft, line: u64, bound: BoundLine<'_>) {
        use BoundType::{Binary, IntegerLower, IntegerUpper, SemiContinuous, SemiInteger};
        let BoundLine { kind, vector, column, value } = bound;
        if let Some(vector) = vector.filter(|name| !self.vector.includes(name)) {
            return draft.warnings.add(line, vector, FirstVector::RULE);
        }
        for (side, value) in [Side::Lower, Side::Upper].into_iter().zip(kind.bounds(value)) {
            if value.is_some_and(|value| draft.set_bound(line, column, side, value)) {
                draft.warn_of_variable(line, column, REPEATED_BOUND);
            }
        }
        if matches!(kind, Binary | IntegerLower | IntegerUpper | SemiInteger) {
            draft.make_integer(column);
            self.typed_integer.grow_and_insert(column);
        }
        if matches!(kind, SemiContinuous | SemiInteger) {
            draft.make_semi(column);
        }
    }

    pub(super) fn finish(self, draft: &mut Draft) {
        for index in 0..draft.stated.len() {
            let column = &mut draft.model.columns[index];
            let is_marked =
                column.kind == VariableKind::Integer && !self.typed_integer.contains(index);
            match draft.stated[index] {
                Stated { lower: 0, upper: 0 } if is_marked => {
                    column.upper = 1.0;
                    draft.warn_of_variable(0, index, BINARY_BY_DEFAULT);
                }
                Stated { lower, upper: 0 } if is_marked => {
                    draft.warn_of_variable(lower, index, ONLY_LOWER);
                }
                Stated { lower: 0, upper } if column.upper < 0.0 => {
                    column.lower = f64::NEG_INFINITY;
                    draft.warn_of_variable(upper, index, NEGATIVE_UPPER);
                }
                _ => {}
            }
        }
    }
}
