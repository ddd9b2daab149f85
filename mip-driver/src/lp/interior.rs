//! The LP as Clarabel's interior-point method sees it: for the rescue and the analytic centre.
//!
//! Clarabel cannot be interrupted inside a factorisation. So, where threads are allowed, it runs on
//! one of its own while the caller watches the [`Stop`]. It ends after the iteration in which that
//! is due.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
    ZeroConeT,
};

use super::Lp;
use crate::control::Stop;
use crate::numerics::SparseMatrix;
use crate::problem::Footprint;

const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// Clarabel's tolerance for a rescue, which must meet the simplex's, and for the centre.
pub(super) const RESCUE_TOLERANCE: f64 = 1e-10;
const CENTRE_TOLERANCE: f64 = 1e-7;

/// The centre only guides a heuristic. It may always cost this work, about a third of a second.
const CENTRE_WORK: u64 = 300_000_000;

/// The work of an iteration whose factors have no fill.
const LEAST_ITERATION_WORK: Footprint = Footprint { column: 600, row: 200, nonzero: 100 };

/// Clarabel's memory, with little fill in its factors. The fill is not known until it is allocated.
const FOOTPRINT: Footprint = Footprint { column: 1500, row: 700, nonzero: 150 };

/// Fewer iterations than this never reach the centre, so they are not begun.
const LEAST_ITERATIONS: u64 = 10;
const MOST_ITERATIONS: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// The point and the duals are optimal.
    Optimal,
    /// The duals are Farkas multipliers.
    Infeasible,
    /// The point is a ray.
    Ray,
}

/// What Clarabel says, unchecked, in the problem's terms.
pub(super) struct Answer {
    pub(super) claim: Claim,
    pub(super) point: Vec<f64>,
    pub(super) duals: Vec<f64>,
}

/// `rows · x ≤ sides` over the scaled columns that are not fixed. The first rows are equations.
#[derive(Default)]
struct Conic {
    columns: Vec<usize>,
    costs: Vec<f64>,
    rows: SparseMatrix,
    sides: Vec<f64>,
    equation_count: usize,
    /// For the first rows, the LP's row and what it was multiplied by. Bounds come after them.
    origins: Vec<(usize, f64)>,
}

/// What Clarabel says in its own terms.
#[derive(Default)]
struct Outcome {
    status: SolverStatus,
    point: Vec<f64>,
    multipliers: Vec<f64>,
    work: u64,
}

impl Conic {
    fn new(lp: &Lp, costs: &[f64]) -> Self {
        let units = &lp.simplex.units;
        let mut conic = Self::default();
        let mut index_of = vec![None; lp.column_count()];
        for column in (0..lp.column_count()).filter(|&at| lp.bounds(at).0 < lp.bounds(at).1) {
            index_of[column] = Some(conic.columns.len());
            conic.columns.push(column);
            conic.costs.push(costs[column] * units[column] / lp.simplex.objective_unit);
        }
        for wants_equations in [true, false] {
            conic.equation_count = conic.sides.len();
            for row in 0..lp.row_count() {
                let (lower, entries, upper) = lp.row(row);
                if (lower == upper) != wants_equations {
                    continue;
                }
                let fixed = entries.iter().filter(|&(at, _)| index_of[at].is_none());
                let constant: f64 = fixed.map(|(at, value)| value * lp.bounds(at).0).sum();
                let sides = [(1.0, upper), (-1.0, lower)]
                    .into_iter()
                    .take(2 - usize::from(wants_equations));
                for (sign, side) in sides.filter(|(_, side)| side.is_finite()) {
                    let factor = sign / units[lp.column_count() + row];
                    let scaled = |(at, value): (usize, f64)| {
                        Some((index_of[at]?, factor * value * units[at]))
                    };
                    conic.rows.push_line(entries.iter().filter_map(scaled));
                    conic.sides.push(factor * (side - constant));
                    conic.origins.push((row, factor));
                }
            }
        }
        for (index, &column) in conic.columns.iter().enumerate() {
            let bounds = lp.simplex.state.wanted[column];
            for (sign, bound) in [(1.0, bounds.upper), (-1.0, bounds.lower)] {
                if bound.is_finite() {
                    conic.rows.push_line([(index, sign)]);
                    conic.sides.push(sign * bound);
                }
            }
        }
        conic
    }

    fn solver(&self, tolerance: f64) -> Option<DefaultSolver<f64>> {
        let (height, width) = (self.sides.len(), self.columns.len());
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in self.rows.transposed(width).lines() {
            indices.extend(column.iter().map(|(row, _)| row));
            values.extend_from_slice(column.values);
            starts.push(indices.len());
        }
        let matrix = CscMatrix::new(height, width, starts, indices, values);
        let cones =
            [ZeroConeT(self.equation_count), NonnegativeConeT(height - self.equation_count)];
        let settings = DefaultSettings {
            verbose: false,
            tol_feas: tolerance,
            tol_gap_abs: tolerance,
            tol_gap_rel: tolerance,
            ..DefaultSettings::default()
        };
        let quadratic = CscMatrix::zeros((width, width));
        DefaultSolver::new(&quadratic, &self.costs, &matrix, &self.sides, &cones, settings).ok()
    }

    fn solve(&self, tolerance: f64, most_work: u64, stop: Stop) -> Option<Outcome> {
        let mut solver = self.solver(tolerance)?;
        // Nearly all of a factorisation's arithmetic is in its dense end, of at most this order.
        let fill = solver.info.linsolver.nnzL as u64;
        let size = (self.sides.len() + self.columns.len()) as u64;
        let iteration_work = fill * fill.isqrt().min(10 * fill / size) / 8 + 30 * fill + 200 * size;
        let iterations = (most_work / iteration_work).min(MOST_ITERATIONS);
        if iterations < LEAST_ITERATIONS {
            return Some(Outcome { work: 1000 * size, ..Outcome::default() });
        }
        // Clarabel wants a callback that threads could share.
        let stop = Mutex::new(stop);
        solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
            u64::from(info.iterations) >= iterations || stop.lock().is_ok_and(|stop| stop.is_due())
        });
        solver.solve();
        let solution = solver.solution;
        Some(Outcome {
            status: solution.status,
            point: solution.x,
            multipliers: solution.z,
            work: iteration_work * u64::from(solution.iterations + 2),
        })
    }
}

impl Lp {
    /// A point deep inside the feasible region under the present bounds. `None` if there is none,
    /// or if it would cost far more than `work`.
    pub(crate) fn analytic_centre(&mut self, work: u64, stop: &Stop) -> Option<Vec<f64>> {
        let most_work = CENTRE_WORK.max(work);
        let least_work = LEAST_ITERATIONS * self.bytes_for(LEAST_ITERATION_WORK) as u64;
        if least_work > most_work || !stop.has_room(self.bytes_for(FOOTPRINT)) {
            return None;
        }
        let costs = vec![0.0; self.column_count()];
        let answer = self.solve_interior(&costs, CENTRE_TOLERANCE, most_work, stop)?;
        (answer.claim == Claim::Optimal).then_some(answer.point)
    }

    pub(super) fn solve_interior(
        &mut self,
        costs: &[f64],
        tolerance: f64,
        most_work: u64,
        stop: &Stop,
    ) -> Option<Answer> {
        stop.check_before(self.bytes_for(FOOTPRINT)).ok()?;
        let conic = Arc::new(Conic::new(self, costs));
        let Outcome { status, point, multipliers, work } = if conic.columns.is_empty() {
            let is_feasible = conic.sides.iter().enumerate().all(|(row, &side)| {
                side >= -tolerance && (row >= conic.equation_count || side <= tolerance)
            });
            is_feasible.then(|| Outcome { status: SolverStatus::Solved, ..Outcome::default() })?
        } else {
            let conic = Arc::clone(&conic);
            watch(stop, move |stop| conic.solve(tolerance, most_work, stop))??
        };
        self.simplex.own_work += work as usize;
        self.simplex.charge_work(stop);
        let claim = match status {
            SolverStatus::Solved | SolverStatus::AlmostSolved => Claim::Optimal,
            SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => {
                Claim::Infeasible
            }
            SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => Claim::Ray,
            _ => return None,
        };
        let mut answer = Answer {
            claim,
            point: vec![0.0; self.column_count()],
            duals: vec![0.0; self.row_count()],
        };
        for (&column, value) in conic.columns.iter().zip(point) {
            answer.point[column] = value * self.simplex.units[column];
        }
        if claim == Claim::Optimal {
            for (column, value) in answer.point.iter_mut().enumerate() {
                let (lower, upper) = self.bounds(column);
                *value = value.max(lower).min(upper);
            }
        }
        for (&(row, factor), multiplier) in conic.origins.iter().zip(multipliers) {
            answer.duals[row] -= factor * multiplier * self.simplex.objective_unit;
        }
        Some(answer)
    }
}

/// Runs `job`, on another thread if that is allowed, and gives up on it when `stop` is due.
fn watch<T: Send + 'static>(
    stop: &Stop,
    job: impl FnOnce(Stop) -> T + Send + 'static,
) -> Option<T> {
    let own_stop = stop.clone();
    if !stop.allows_threads {
        return Some(job(own_stop));
    }
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || sender.send(job(own_stop)).is_ok()).ok()?;
    while !stop.is_due() {
        match receiver.recv_timeout(POLL_INTERVAL) {
            Err(RecvTimeoutError::Timeout) => {}
            result => return result.ok(),
        }
    }
    None
}
