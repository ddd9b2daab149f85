//! NumPy's arrays as the solver's types. The Python half sends them contiguous.

use mip_driver::{BasisStatus, Expression, Relation, Variable, VariableKind};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::errors::invalid;

pub(crate) type Floats<'py> = PyReadonlyArray1<'py, f64>;
pub(crate) type Indices<'py> = PyReadonlyArray1<'py, usize>;
pub(crate) type Kinds<'py> = PyReadonlyArray1<'py, u8>;

/// Each kind at the position of its code, which is the one of SciPy's `integrality`.
const KINDS: [VariableKind; 4] = [
    VariableKind::Continuous,
    VariableKind::Integer,
    VariableKind::SemiContinuous,
    VariableKind::SemiInteger,
];

pub(crate) fn kind_of(code: u8) -> PyResult<VariableKind> {
    KINDS.get(usize::from(code)).copied().ok_or_else(|| invalid(format!("there is no kind {code}")))
}

pub(crate) fn code_of(kind: VariableKind) -> PyResult<u8> {
    let code = (0..).zip(KINDS).find(|&(_, known)| known == kind);
    code.map(|(code, _)| code).ok_or_else(|| invalid(format!("the kind {kind:?} has no code")))
}

/// Each status at the position of its code, which is its value in Python's `BasisStatus`.
const STATUSES: [BasisStatus; 4] =
    [BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Free];

pub(crate) fn statuses_of(codes: &Kinds<'_>) -> PyResult<Vec<BasisStatus>> {
    let status = |&code: &u8| {
        STATUSES
            .get(usize::from(code))
            .copied()
            .ok_or_else(|| invalid(format!("there is no basis status {code}")))
    };
    codes.as_slice()?.iter().map(status).collect()
}

pub(crate) fn codes_of(statuses: &[BasisStatus]) -> Vec<u8> {
    statuses
        .iter()
        .map(|status| STATUSES.iter().take_while(|&known| known != status).count() as u8)
        .collect()
}

/// Variables, each with a coefficient, a weight or a value.
#[derive(FromPyObject)]
pub(crate) struct Terms<'py>(Indices<'py>, Floats<'py>);

impl Terms<'_> {
    pub(crate) fn to_vec(&self) -> PyResult<Vec<(Variable, f64)>> {
        self.collect()
    }

    pub(crate) fn to_expression(&self) -> PyResult<Expression> {
        self.collect()
    }

    fn collect<T: FromIterator<(Variable, f64)>>(&self) -> PyResult<T> {
        let variables = self.0.as_slice()?.iter().map(|&index| Variable::from_index(index));
        Ok(variables.zip(self.1.as_slice()?.iter().copied()).collect())
    }
}

/// A row that is in no model yet.
#[derive(FromPyObject)]
pub(crate) struct LooseRow<'py>(Terms<'py>, f64, f64);

impl LooseRow<'_> {
    pub(crate) fn to_relation(&self) -> PyResult<Relation> {
        let Self(terms, lower, upper) = self;
        Ok(terms.to_expression()?.between(*lower, *upper))
    }
}
