//! A small model in whole numbers, which the oracle can solve exactly.
//!
//! Fractions come from a divisor on each row, each continuous column and the objective. Only the
//! solver sees the divided numbers.

use mip_driver::{Expression, Model, ModelError, Sense, SosKind, VariableKind};

/// A missing bound or side. It dwarfs every other number, and sums of it do not overflow.
pub(super) const INFINITE: i128 = 1 << 90;

/// The tolerance of a row with reals grows with its side, and from here on it can be felt.
const LARGE_SIDE: i128 = 1000;

/// Pairs of a column and its coefficient.
pub(super) type Terms = Vec<(usize, i128)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    /// An integer with few enough values to enumerate.
    Narrow,
    /// An integer with any number of values. A sketch has at most one.
    Wide,
    Real {
        divisor: i128,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Column {
    pub(super) domain: Domain,
    pub(super) lower: i128,
    pub(super) upper: i128,
    /// Whether zero is allowed beside the values within the bounds.
    pub(super) is_semi: bool,
    pub(super) cost: i128,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
    pub(super) lower: i128,
    pub(super) terms: Terms,
    pub(super) upper: i128,
    pub(super) divisor: i128,
    /// The binary column, and its value, that switch the row on.
    pub(super) indicator: Option<(usize, bool)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sketch {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    pub(super) sets: Vec<(SosKind, Vec<usize>)>,
    /// The costs are always minimised. To maximise, the solver is given their negation.
    pub(super) sense: Sense,
    pub(super) cost_divisor: i128,
    pub(super) constant: i128,
}

impl Column {
    pub(super) fn is_binary(&self) -> bool {
        (self.domain, self.lower, self.upper, self.is_semi) == (Domain::Narrow, 0, 1, false)
    }

    pub(super) fn divisor(&self) -> i128 {
        if let Domain::Real { divisor } = self.domain { divisor } else { 1 }
    }

    fn kind(&self) -> VariableKind {
        match (self.domain, self.is_semi) {
            (Domain::Real { .. }, false) => VariableKind::Continuous,
            (Domain::Real { .. }, true) => VariableKind::SemiContinuous,
            (_, false) => VariableKind::Integer,
            (_, true) => VariableKind::SemiInteger,
        }
    }
}

impl Sketch {
    /// The factor from the model's objective to the one that is minimised.
    pub(super) fn sign(&self) -> i128 {
        if self.sense == Sense::Maximize { -1 } else { 1 }
    }

    pub(super) fn costs(&self) -> Terms {
        self.columns.iter().map(|column| column.cost).enumerate().collect()
    }

    /// Whether some side is so large that its tolerance can hold points of another objective.
    pub(super) fn has_large_side(&self) -> bool {
        let mut sides = self.rows.iter().flat_map(|row| [row.lower, row.upper]);
        self.has_reals() && sides.any(|side| (LARGE_SIDE..INFINITE).contains(&side.abs()))
    }

    pub(super) fn has_reals(&self) -> bool {
        self.columns.iter().any(|column| matches!(column.domain, Domain::Real { .. }))
    }

    pub(super) fn to_model(&self) -> Result<Model, ModelError> {
        let mut model = Model::new();
        let mut variables = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            let [lower, upper] = [column.lower, column.upper].map(|b| divide(b, column.divisor()));
            let name = format!("x{index}");
            variables.push(model.add_variable(&name, column.kind(), lower, upper)?);
        }
        let divided = |terms: &Terms, divisor| -> Expression {
            let value =
                |column: usize, whole| divide(whole * self.columns[column].divisor(), divisor);
            terms.iter().map(|&(column, whole)| (variables[column], value(column, whole))).collect()
        };
        for (index, row) in self.rows.iter().enumerate() {
            let [lower, upper] = [row.lower, row.upper].map(|side| divide(side, row.divisor));
            let terms = divided(&row.terms, row.divisor);
            let added = model.add_row(&format!("r{index}"), terms.between(lower, upper))?;
            if let Some((trigger, when)) = row.indicator {
                model.add_indicator(added, variables[trigger], when)?;
            }
        }
        for (index, (kind, members)) in self.sets.iter().enumerate() {
            let weighted =
                members.iter().zip(1..).map(|(&j, weight)| (variables[j], f64::from(weight)));
            model.add_sos(&format!("s{index}"), *kind, weighted)?;
        }
        let divisor = self.sign() * self.cost_divisor;
        let costs = divided(&self.costs(), divisor);
        model.set_objective(self.sense, costs + divide(self.constant, divisor))?;
        Ok(model)
    }
}

/// `INFINITE` stays far above what the model takes as infinite.
fn divide(whole: i128, divisor: i128) -> f64 {
    whole as f64 / divisor as f64
}
