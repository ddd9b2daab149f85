//! A basis with its solution, in scaled terms: all that a snapshot keeps besides the factors.
//!
//! The variables are the columns and then one *logical* for each row, with `A x + logicals = 0`.

use super::pause::Pause;
use crate::lp::marks::Marks;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::lp) struct Bounds {
    pub(in crate::lp) lower: f64,
    pub(in crate::lp) upper: f64,
}

impl Bounds {
    pub(super) fn range(self) -> f64 {
        self.upper - self.lower
    }

    /// The bound at which `slope · x` is least.
    pub(in crate::lp) fn minimiser(self, slope: f64) -> f64 {
        if slope > 0.0 { self.lower } else { self.upper }
    }
}

/// Where a variable stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::lp) enum Place {
    Lower,
    Upper,
    /// Nonbasic at zero, because no bound is near.
    Free,
    /// Nonbasic with equal bounds. Its reduced cost is not kept up to date.
    Fixed,
    Basic,
}

impl Place {
    /// Whether the variable may enter the basis.
    #[inline]
    pub(in crate::lp) fn is_movable(self) -> bool {
        (self as u8) < Self::Fixed as u8
    }

    /// The sign of the move that leaves the bound. Zero where there is none, or a choice.
    #[inline]
    pub(super) fn direction(self) -> f64 {
        [1.0, -1.0, 0.0, 0.0, 0.0][self as usize]
    }

    /// How fast the objective falls if the variable moves the better way; positive if dual infeasible.
    #[inline]
    pub(super) fn gain(self, reduced_cost: f64) -> f64 {
        if self == Self::Free { reduced_cost.abs() } else { -self.direction() * reduced_cost }
    }
}

/// What an iteration reads and writes of one position of the basis, in half a cache line.
#[derive(Clone, Copy, Debug)]
pub(in crate::lp) struct Basic {
    pub(super) value: f64,
    /// The bounds, widened by their tolerances.
    pub(super) floor: f64,
    pub(super) ceiling: f64,
    /// The dual steepest edge weight: the squared norm of the position's row of the inverse.
    pub(in crate::lp) weight: f64,
}

impl Basic {
    pub(super) fn with_weight(weight: f64) -> Self {
        Self { value: 0.0, floor: f64::NEG_INFINITY, ceiling: f64::INFINITY, weight }
    }

    /// Positive if the value is out of bounds.
    #[inline]
    pub(super) fn violation(&self) -> f64 {
        let (below, above) = (self.floor - self.value, self.value - self.ceiling);
        if below > above { below } else { above }
    }
}

/// What must be computed anew before the next iteration. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::lp) enum Stale {
    Nothing,
    Solution,
    Factors,
    #[default]
    Matrix,
}

#[derive(Clone, Debug, Default)]
pub(in crate::lp) struct State {
    /// The bounds that the caller has set.
    pub(in crate::lp) wanted: Vec<Bounds>,
    /// The bounds that the iterations use.
    pub(super) bounds: Vec<Bounds>,
    /// The variables for which the two may differ.
    pub(super) pending: Marks,
    pub(in crate::lp) places: Vec<Place>,
    /// Those of basic variables are right only after a solve.
    pub(in crate::lp) values: Vec<f64>,
    /// Right for the movable variables.
    pub(in crate::lp) reduced_costs: Vec<f64>,
    pub(in crate::lp) duals: Vec<f64>,
    /// The position of each basic variable.
    pub(super) positions: Vec<u32>,
    /// The variable at each position.
    pub(in crate::lp) variables: Vec<u32>,
    pub(in crate::lp) basics: Vec<Basic>,
    /// Holds every position that is out of bounds, and maybe others.
    pub(super) violated: Marks,
    pub(in crate::lp) objective: f64,
    pub(in crate::lp) stale: Stale,
    /// False if a reduced cost may have the wrong sign.
    pub(super) is_dual_feasible: bool,
    /// True after a step that may have cost the solution its accuracy.
    pub(super) is_suspect: bool,
    pub(super) pause: Option<Pause>,
}

impl State {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.wanted.clone_from(&other.wanted);
        self.bounds.clone_from(&other.bounds);
        self.pending.copy_from(&other.pending);
        self.places.clone_from(&other.places);
        self.values.clone_from(&other.values);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.duals.clone_from(&other.duals);
        self.positions.clone_from(&other.positions);
        self.variables.clone_from(&other.variables);
        self.basics.clone_from(&other.basics);
        self.violated.copy_from(&other.violated);
        self.objective = other.objective;
        self.stale = other.stale;
        self.is_dual_feasible = other.is_dual_feasible;
        self.is_suspect = other.is_suspect;
        self.pause.clone_from(&other.pause);
    }

    pub(in crate::lp) fn invalidate(&mut self, stale: Stale) {
        self.stale = self.stale.max(stale);
    }
}
