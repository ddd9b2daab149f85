//! The content of a checkpoint, in version 1 of the format.
//!
//! Postcard stores fields and variants by their order, so these types and [`ColumnBound`] *are* the
//! format. A change to one needs a new version in `file.rs`, and a conversion from the old types.
//! Objective values are as the solver minimises them, apart from the user's cutoff.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fingerprint::fingerprint;
use crate::bridge::ColumnBound;
use crate::control::Options;
use crate::model::Model;
use crate::numerics::{Side, Sum};
use crate::problem::{Implication, LinearRow, Problem};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    pub(super) fingerprint: u64,
    /// The options that decide which points the search has discarded.
    pub(super) relax: bool,
    pub(super) feasibility_tolerance: f64,
    pub(super) cutoff: Option<f64>,
    /// The best solution, by the model's variables.
    pub(crate) solution: Option<Vec<f64>>,
    pub(crate) bound: f64,
    pub(crate) remainder: Remainder,
}

/// Where a better solution may still be.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Remainder {
    Everything,
    Search(Arc<SavedSearch>),
    Nothing,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedSearch {
    /// With the bounds of the root.
    pub(crate) problem: PlainProblem,
    /// By the model's variables. One that presolve has left to choose has none.
    pub(crate) definitions: Vec<Option<Definition>>,
    pub(crate) cuts: Vec<Inequality>,
    /// One bound of each holds in every better solution.
    pub(crate) conflicts: Vec<Vec<ColumnBound>>,
    /// By column, downward and upward.
    pub(crate) pseudocosts: Vec<[MeanGain; 2]>,
    pub(crate) nodes: NodeSet,
    /// The least bound of the nodes that floating point could not decide.
    pub(crate) undecided_bound: Option<f64>,
}

/// Columns with their coefficients.
pub(super) type Terms = Vec<(usize, f64)>;

/// A [`Problem`] as it is stored and sent.
#[derive(Serialize, Deserialize)]
pub(crate) struct PlainProblem {
    pub(super) offset: f64,
    pub(super) columns: Vec<PlainColumn>,
    pub(super) rows: Vec<PlainRow>,
    pub(super) implications: Vec<PlainImplication>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PlainColumn {
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) is_integer: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PlainRow {
    pub(super) lower: f64,
    pub(super) terms: Terms,
    pub(super) upper: f64,
    pub(super) errors: [f64; 2],
}

#[derive(Serialize, Deserialize)]
pub(super) struct PlainImplication {
    pub(super) trigger: usize,
    when: bool,
    pub(super) column: usize,
    is_upper: bool,
    pub(super) bound: f64,
}

/// A variable of the model is `constant + terms · x`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub(super) constant: f64,
    pub(super) terms: Terms,
}

/// `terms · x ≤ side`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Inequality {
    pub(crate) terms: Terms,
    pub(crate) side: f64,
}

/// A pseudocost, and the number of its observations.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct MeanGain {
    pub(crate) mean: f64,
    pub(crate) count: u32,
}

/// Open nodes with their ancestors, so that the steps which they share are there once.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct NodeSet {
    /// Each comes after its parent.
    pub(crate) ancestors: Vec<Place>,
    pub(crate) open: Vec<OpenNode>,
}

/// Where a node is in the tree.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Place {
    /// A position among the ancestors. The root has none.
    pub(crate) parent: Option<usize>,
    /// The branching that leads here, and the bounds that were proved here.
    pub(crate) steps: Vec<ColumnBound>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct OpenNode {
    pub(crate) place: Place,
    pub(crate) bound: f64,
    /// A guess at the best solution below the node.
    pub(crate) estimate: f64,
}

impl Checkpoint {
    /// That of a solve which has not begun.
    pub(crate) fn new(model: &Model, options: &Options) -> Self {
        Self {
            fingerprint: fingerprint(model),
            relax: options.relax,
            feasibility_tolerance: options.feasibility_tolerance,
            cutoff: options.cutoff,
            solution: None,
            bound: f64::NEG_INFINITY,
            remainder: Remainder::Everything,
        }
    }
}

impl From<&Problem> for PlainProblem {
    fn from(problem: &Problem) -> Self {
        let columns = (0..problem.column_count()).map(|column| PlainColumn {
            cost: problem.costs[column],
            lower: problem.lower[column],
            upper: problem.upper[column],
            is_integer: problem.is_integer[column],
        });
        let rows = problem.ranged_rows().zip(&problem.row_errors);
        let rows = rows.map(|((lower, entries, upper), &errors)| PlainRow {
            lower,
            terms: entries.iter().collect(),
            upper,
            errors,
        });
        let implications = problem.implications.iter().map(|implication| {
            let &Implication { trigger, when, column, side, bound } = implication;
            PlainImplication { trigger, when, column, is_upper: side == Side::Upper, bound }
        });
        Self {
            offset: problem.offset,
            columns: columns.collect(),
            rows: rows.collect(),
            implications: implications.collect(),
        }
    }
}

impl From<&PlainProblem> for Problem {
    fn from(plain: &PlainProblem) -> Self {
        let mut problem = Self { offset: plain.offset, ..Self::default() };
        for column in &plain.columns {
            problem.add_column(column.cost, column.lower, column.upper, column.is_integer);
        }
        for row in &plain.rows {
            let entries = row.terms.iter().copied();
            problem.add_row_with_errors(row.lower, entries, row.upper, row.errors);
        }
        for &PlainImplication { trigger, when, column, is_upper, bound } in &plain.implications {
            let side = if is_upper { Side::Upper } else { Side::Lower };
            problem.implications.push(Implication { trigger, when, column, side, bound });
        }
        problem
    }
}

impl Definition {
    /// That of a variable which is this column.
    pub(crate) fn identity(column: usize) -> Self {
        Self { constant: 0.0, terms: vec![(column, 1.0)] }
    }

    /// The same variable in other columns, given how an equation is rewritten in those.
    pub(crate) fn rewritten(
        self,
        image: impl FnOnce(LinearRow) -> Option<LinearRow>,
    ) -> Option<Self> {
        let is_zero = image(LinearRow::new(-self.constant, self.terms, -self.constant))?;
        // The two sides differ only by their outward rounding.
        let (lower, entries, upper) = is_zero.ranged();
        let constant = 0.0 - lower.midpoint(upper);
        constant.is_finite().then(|| Self { constant, terms: entries.iter().collect() })
    }

    pub(crate) fn value_at(&self, point: &[f64]) -> f64 {
        let products = self.terms.iter().map(|&(column, factor)| (factor, point[column]));
        Sum::of_products(products).plus(Sum::of(self.constant)).value()
    }

    /// The column that the variable depends on, if there is just one.
    pub(crate) fn only_column(&self) -> Option<usize> {
        if let [(column, _)] = self.terms[..] { Some(column) } else { None }
    }

    /// The value of the [only column](Self::only_column) that gives the variable this value.
    pub(crate) fn inverse(&self, value: f64) -> f64 {
        (value - self.constant) / self.terms[0].1
    }
}

impl NodeSet {
    /// A tree that has not branched.
    pub(crate) fn root(bound: f64) -> Self {
        let root = OpenNode { place: Place::default(), bound, estimate: bound };
        Self { ancestors: Vec::new(), open: vec![root] }
    }

    pub(crate) fn append(&mut self, other: &Self) {
        let shift = self.ancestors.len();
        let moved = |place: &Place| Place {
            parent: place.parent.map(|parent| parent + shift),
            steps: place.steps.clone(),
        };
        self.ancestors.extend(other.ancestors.iter().map(moved));
        self.open
            .extend(other.open.iter().map(|node| OpenNode { place: moved(&node.place), ..*node }));
    }

    /// The share of the tree that the nodes stand for, counting each as `2^-depth`.
    pub(crate) fn share(&self) -> f64 {
        let mut shares: Vec<f64> = Vec::with_capacity(self.ancestors.len());
        let share = |place: &Place, shares: &[f64]| place.parent.map_or(1.0, |at| shares[at] / 2.0);
        self.ancestors.iter().for_each(|place| shares.push(share(place, &shares)));
        self.open.iter().map(|node| share(&node.place, &shares)).sum()
    }
}
