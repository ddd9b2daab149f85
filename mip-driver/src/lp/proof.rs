//! Certificates: Farkas rows, dual proofs and rays.
//!
//! Any multipliers give a valid row when each takes the side that its sign asks for. So proofs are
//! summed from the unscaled rows, and errors in the multipliers can make one weak but never wrong.

use super::marks::Marks;
use super::simplex::{Bounds, Place};
use super::sparse::Entry;
use super::{Lp, LpStatus};

/// A sum below this share of the sizes of its terms is cancellation noise.
const NOISE: f64 = 1e-13;

/// The same for a column whose coefficient is zero in exact arithmetic, such as a basic one, and
/// which would make the proof void because it has no bound on that side.
const BASIC_NOISE: f64 = 1e-9;

/// The share of the largest scaled multiplier that the errors of the others may be.
const MULTIPLIER_NOISE: f64 = 1e-12;

/// A Farkas row must be violated by this share of the sizes of the terms that say so.
const FARKAS_MARGIN: f64 = 1e-12;

/// Along a ray a row may drift by this share of the sizes of its terms.
const RAY_DRIFT: f64 = 1e-8;

/// The row `values · x ≤ rhs`, in ascending order of columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    pub(crate) indices: Vec<u32>,
    pub(crate) values: Vec<f64>,
    pub(crate) rhs: f64,
}

impl Proof {
    fn clear(&mut self) {
        self.indices.clear();
        self.values.clear();
        self.rhs = 0.0;
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Sum {
    value: f64,
    /// The sum of the sizes of the terms.
    size: f64,
}

impl Sum {
    #[inline]
    fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
    }
}

/// Scratch for summing rows. The sums are zero between uses.
#[derive(Clone, Debug, Default)]
pub(super) struct Aggregator {
    /// Unscaled, by row.
    multipliers: Vec<Entry>,
    sums: Vec<Sum>,
    touched: Marks,
}

impl Lp {
    /// After `Infeasible`, a row that the bounds cannot satisfy. Otherwise `(c − Aᵀy) · x ≤ −yᵀb`,
    /// which holds for every point with objective at most `z` once `z` is added to its right side.
    pub(crate) fn proof(&mut self, proof: &mut Proof) {
        if self.verdict.status == Some(LpStatus::Infeasible) {
            proof.indices.clone_from(&self.farkas.indices);
            proof.values.clone_from(&self.farkas.values);
            proof.rhs = self.farkas.rhs;
        } else {
            self.dual_proof(proof);
        }
    }

    /// The Lagrangian bound of the present duals under the true costs and the present bounds.
    pub(super) fn dual_bound(&mut self) -> f64 {
        let mut proof = Proof::default();
        self.dual_proof(&mut proof);
        self.least_activity(&proof).value - proof.rhs
    }

    fn dual_proof(&mut self, proof: &mut Proof) {
        let simplex = &self.simplex;
        let duals = simplex.state.duals.iter().zip(&simplex.units[self.costs.len()..]).enumerate();
        self.aggregator.multipliers.clear();
        self.aggregator.multipliers.extend(
            duals
                .filter(|(_, (dual, _))| dual.abs() > MULTIPLIER_NOISE)
                .map(|(row, (dual, unit))| Entry::new(row, dual * simplex.objective_unit / unit)),
        );
        self.aggregate(true, proof);
    }

    /// Whether the simplex's row of the inverse, times `sign`, proves infeasibility.
    pub(super) fn prove_blocked(&mut self, sign: f64) -> bool {
        let units = &self.simplex.units[self.costs.len()..];
        let unscaled =
            |entry: &Entry| Entry::new(entry.index(), sign * entry.value / units[entry.index()]);
        self.aggregator.multipliers.clear();
        self.aggregator.multipliers.extend(self.simplex.inverse_row.iter().map(unscaled));
        self.prove_infeasible()
    }

    /// Whether these multipliers, one for each row, prove infeasibility.
    pub(super) fn prove_with(&mut self, multipliers: &[f64]) -> bool {
        self.aggregator.multipliers.clear();
        let entries = multipliers.iter().enumerate().map(|(row, &value)| Entry::new(row, value));
        self.aggregator.multipliers.extend(entries);
        self.prove_infeasible()
    }

    /// The crossed sides of a row are a proof. Crossed bounds need none, and get `0 ≤ 0`.
    pub(super) fn prove_crossed(&mut self, variable: usize) {
        self.farkas.clear();
        if variable >= self.column_count() {
            self.farkas.rhs = -1.0;
        }
    }

    fn prove_infeasible(&mut self) -> bool {
        let mut proof = std::mem::take(&mut self.farkas);
        let rhs = self.aggregate(false, &mut proof);
        let activity = self.least_activity(&proof);
        self.farkas = proof;
        activity.value - rhs.value > FARKAS_MARGIN * (activity.size + rhs.size)
    }

    fn least_activity(&self, proof: &Proof) -> Sum {
        let mut activity = Sum::default();
        for (&column, &value) in proof.indices.iter().zip(&proof.values) {
            let (lower, upper) = self.bounds(column as usize);
            activity.add(value * Bounds { lower, upper }.minimiser(value));
        }
        activity
    }

    /// Subtracts the multiples of the rows from the costs or from zero. Returns the right side.
    fn aggregate(&mut self, with_costs: bool, proof: &mut Proof) -> Sum {
        let columns = self.column_count();
        let Aggregator { multipliers, sums, touched, .. } = &mut self.aggregator;
        sums.resize(columns, Sum::default());
        touched.grow(columns);
        if with_costs {
            for (column, &cost) in self.costs.iter().enumerate() {
                sums[column].add(cost);
                touched.insert_if(column, cost != 0.0);
            }
            self.simplex.own_work += 2 * columns + self.row_lower.len();
        }
        let (mut rhs, mut largest) = (Sum::default(), 0.0_f64);
        for &Entry { index, value: multiplier } in multipliers.iter() {
            let row = index as usize;
            let side = if multiplier > 0.0 { self.row_lower[row] } else { self.row_upper[row] };
            if side.is_finite() && multiplier.is_finite() {
                rhs.add(-multiplier * side);
                largest = largest.max(multiplier.abs() * self.simplex.units[columns + row]);
                for (column, value) in self.rows.line(row).iter() {
                    sums[column].add(-multiplier * value);
                    touched.insert(column);
                }
                self.simplex.own_work += 2 * self.rows.line(row).len() + 10;
            }
        }
        proof.clear();
        proof.rhs = rhs.value;
        self.collect_coefficients(MULTIPLIER_NOISE * largest, proof);
        rhs
    }

    /// Moves the sums that are not noise to `proof`. `error` is that of a scaled multiplier.
    fn collect_coefficients(&mut self, error: f64, proof: &mut Proof) {
        let simplex = &self.simplex;
        self.aggregator.touched.retain(|column| {
            let Sum { value, size } = std::mem::take(&mut self.aggregator.sums[column]);
            let is_void = simplex.state.wanted[column].minimiser(value).is_infinite();
            let noise = if is_void {
                let is_basic = simplex.state.places[column] == Place::Basic;
                let share =
                    if is_basic && !self.is_strict { BASIC_NOISE } else { MULTIPLIER_NOISE };
                share * size + error / simplex.units[column]
            } else {
                NOISE * size
            };
            if value.abs() > noise {
                proof.indices.push(column as u32);
                proof.values.push(value);
            }
            false
        });
        self.simplex.own_work += 8 * proof.indices.len();
    }

    pub(super) fn accept_simplex_ray(&mut self) -> bool {
        let mut ray = vec![0.0; self.column_count()];
        for entry in self.simplex.ray.iter().filter(|entry| entry.index() < self.costs.len()) {
            ray[entry.index()] = entry.value * self.simplex.units[entry.index()];
        }
        self.accept_ray(ray)
    }

    /// Keeps `ray`, less any entries that run into a bound, and tells whether it is one.
    pub(super) fn accept_ray(&mut self, mut ray: Vec<f64>) -> bool {
        let mut length = 0.0_f64;
        for (column, step) in ray.iter_mut().enumerate() {
            if self.simplex.state.wanted[column].minimiser(-*step).is_finite() {
                *step = 0.0;
            }
            length = length.max(step.abs() / self.simplex.units[column]);
        }
        let along = |terms: &mut dyn Iterator<Item = (usize, f64)>| {
            let mut sum = Sum::default();
            terms.for_each(|(column, value)| sum.add(value * ray[column]));
            sum
        };
        let slope = along(&mut self.costs.iter().copied().enumerate());
        let stays_feasible = (0..self.row_count()).all(|row| {
            let (lower, entries, upper) = self.row(row);
            let Sum { value, size } = along(&mut entries.iter());
            let error = MULTIPLIER_NOISE * length * self.simplex.units[self.costs.len() + row];
            value.abs() <= RAY_DRIFT * size + error
                || Bounds { lower, upper }.minimiser(-value).is_infinite()
        });
        self.ray = ray;
        stays_feasible && slope.value < -BASIC_NOISE * slope.size
    }
}
