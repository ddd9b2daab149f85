//! The first solve of an LP, and which method does it.
//!
//! Nothing tells in advance how long the simplex will take, but the barrier's work is known once its
//! rows are ordered. So `auto` tries the dual simplex for a share of that work, and then turns to the
//! barrier. With a second thread the two race, and the one that needs less work wins, so the result
//! does not depend on timing. Whatever ran before, the simplex has the last word.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicU64, Ordering};

use super::barrier::{Barrier, Progress};
use super::late_rows::LateRows;
use super::sifting::Sifting;
use super::simplex::{Crossover, Halt};
use super::{Limits, Lp, LpStatus};
use crate::control::{LpMethod, Stop, Task, WorkClock};
use crate::problem::Footprint;

/// The simplex gets this work, and so much for each nonzero, before the barrier is considered.
const TRIAL_WORK: u64 = 30_000_000;
const TRIAL_WORK_PER_NONZERO: u64 = 300;

/// The simplex then goes on to this share of the work that the barrier is expected to take. From a
/// given basis it is likely to be nearer its end, and gets the second.
const SIMPLEX_SHARE: f64 = 0.5;
const WARM_SIMPLEX_SHARE: f64 = 2.0;

/// Racing methods compare their work this often.
const LAP: u64 = 20_000_000;

/// The memory of the LP with its factors.
const COPY_FOOTPRINT: Footprint = Footprint { column: 200, row: 300, nonzero: 80 };

enum Stage {
    Start,
    /// The simplex, until the LP's work is enough to consider the barrier, and then enough to run it.
    Trial(u64),
    Waiting(u64, Box<Barrier>),
    /// The simplex, beside a solve by the barrier of a copy of the LP.
    Race(Box<(FirstSolve, Lp)>),
    Barrier(Box<Barrier>),
    Crossover(Crossover),
    Simplex,
}

/// A first solve that can be paused. The LP's bounds may be tightened meanwhile, and if it gains
/// rows the simplex takes over.
pub(crate) struct FirstSolve {
    method: LpMethod,
    may_sift: bool,
    may_crash: bool,
    stage: Stage,
    sifting: Option<Sifting>,
    late_rows: Option<Box<LateRows>>,
    is_warm: bool,
    /// A point to start from, by column.
    pub(crate) start: Option<Vec<f64>>,
    may_race: bool,
    /// The LP's rows and work at the start.
    row_count: usize,
    first_work: u64,
    pub(crate) barrier_iterations: usize,
    pub(crate) has_sifted: bool,
}

impl FirstSolve {
    pub(crate) fn new(task: &Task) -> Self {
        Self {
            method: task.lp_method,
            may_sift: task.tuning.lp_sifting,
            may_crash: task.tuning.lp_crash,
            stage: Stage::Start,
            sifting: None,
            late_rows: None,
            is_warm: false,
            start: None,
            may_race: task.threads > 1,
            row_count: 0,
            first_work: 0,
            barrier_iterations: 0,
            has_sifted: false,
        }
    }

    /// For a MIP, where the first worker has the second thread.
    pub(crate) fn beside_workers(task: &Task) -> Self {
        Self { may_race: task.threads > 2, ..Self::new(task) }
    }

    /// What the duals so far prove of the objective, while the solve is paused.
    pub(crate) fn bound(&mut self, lp: &mut Lp) -> f64 {
        match (&self.stage, &mut self.late_rows) {
            (Stage::Barrier(barrier), _) => lp.early_bound(Some(barrier.row_duals())),
            (Stage::Crossover(_), _) => f64::NEG_INFINITY,
            (_, Some(late_rows)) => late_rows.part.early_bound(None),
            (_, None) => lp.early_bound(None),
        }
    }

    /// Goes on within the limit of work. `IterationLimit` means that there is more to do.
    pub(crate) fn run(&mut self, lp: &mut Lp, limits: Limits, stop: &Stop) -> LpStatus {
        if !lp.load(stop) {
            return lp.solve(limits, stop);
        }
        if matches!(self.stage, Stage::Start) {
            (self.row_count, self.first_work) = (lp.row_count(), lp.work());
        } else if lp.row_count() != self.row_count {
            self.stage = Stage::Simplex;
        }
        let end = stop.clock.now().saturating_add(limits.work);
        loop {
            let limits = Limits { work: end.saturating_sub(stop.clock.now()), ..limits };
            if limits.work == 0 {
                return LpStatus::IterationLimit;
            }
            let status;
            (self.stage, status) = match std::mem::replace(&mut self.stage, Stage::Simplex) {
                Stage::Start => (self.begin(lp, stop), None),
                Stage::Trial(until) if lp.work() >= until => {
                    (self.consider_barrier(lp, stop), None)
                }
                Stage::Waiting(_, barrier)
                    if self.may_race && stop.has_room(lp.bytes_for(COPY_FOOTPRINT)) =>
                {
                    let rival = Self {
                        stage: Stage::Barrier(barrier),
                        sifting: None,
                        late_rows: None,
                        start: None,
                        ..*self
                    };
                    (Stage::Race(Box::new((rival, lp.clone()))), None)
                }
                Stage::Race(rival) => self.race(lp, rival, limits, stop),
                Stage::Waiting(until, barrier) if lp.work() >= until => {
                    (Stage::Barrier(barrier), None)
                }
                stage @ (Stage::Trial(until) | Stage::Waiting(until, _)) => {
                    let work = limits.work.min(until - lp.work());
                    (stage, Some(self.simplex(lp, Limits { work, ..limits }, stop)))
                }
                Stage::Barrier(barrier) => (self.iterate(barrier, lp, stop), None),
                Stage::Crossover(crossover) => {
                    (Self::cross_over(crossover, lp, limits, stop), None)
                }
                Stage::Simplex => (Stage::Simplex, Some(self.simplex(lp, limits, stop))),
            };
            if let Some(status) = status.filter(|&status| status != LpStatus::IterationLimit) {
                return status;
            }
        }
    }

    fn begin(&mut self, lp: &mut Lp, stop: &Stop) -> Stage {
        if self.method == LpMethod::Barrier {
            return Barrier::new(&lp.simplex, stop)
                .map_or(Stage::Simplex, |barrier| Stage::Barrier(barrier.into()));
        }
        if let Some(point) = self.start.take().filter(|_| self.may_crash) {
            return Stage::Crossover(lp.crossover_from(&point));
        }
        if self.method == LpMethod::Primal {
            lp.keep_basis();
        }
        self.is_warm = !lp.has_slack_basis();
        let may_sift = self.may_sift && !self.is_warm;
        if may_sift && Sifting::suits(lp) {
            self.sifting = Some(Sifting::new(lp, self.method != LpMethod::Primal));
        } else if may_sift && LateRows::suits(lp) && stop.has_room(lp.bytes_for(COPY_FOOTPRINT)) {
            self.late_rows = Some(LateRows::new(lp).into());
        } else if self.may_crash && !self.is_warm {
            // In the dual simplex a basic column with a bound would only spoil the edge weights.
            lp.simplex.crash(if self.method == LpMethod::Primal { 2 } else { 0 });
        }
        let trial = TRIAL_WORK + TRIAL_WORK_PER_NONZERO * lp.rows.nonzero_count() as u64;
        if self.method == LpMethod::Auto { Stage::Trial(lp.work() + trial) } else { Stage::Simplex }
    }

    /// The ordering alone can cost more than the simplex needs, so it waits until that has done as much.
    fn consider_barrier(&self, lp: &Lp, stop: &Stop) -> Stage {
        let analysis = self.first_work + Barrier::analysis_work(&lp.simplex);
        if lp.work() < analysis {
            return Stage::Trial(analysis);
        }
        let share = if self.is_warm { WARM_SIMPLEX_SHARE } else { SIMPLEX_SHARE };
        Barrier::new(&lp.simplex, stop).map_or(Stage::Simplex, |barrier| {
            Stage::Waiting(
                self.first_work + (share * barrier.expected_work() as f64) as u64,
                barrier.into(),
            )
        })
    }

    fn simplex(&mut self, lp: &mut Lp, limits: Limits, stop: &Stop) -> LpStatus {
        if self.late_rows.is_some() {
            self.has_sifted = true;
            self.late_rows.take_if(|late_rows| late_rows.run(lp, limits, stop));
            return LpStatus::IterationLimit;
        }
        self.has_sifted |= self.sifting.is_some();
        match &mut self.sifting {
            Some(sifting) => sifting.solve(lp, limits, stop),
            None => lp.solve(limits, stop),
        }
    }

    fn iterate(&mut self, mut barrier: Box<Barrier>, lp: &Lp, stop: &Stop) -> Stage {
        if stop.is_due() {
            return Stage::Simplex;
        }
        self.barrier_iterations += 1;
        match barrier.iterate(stop) {
            Progress::Continuing => Stage::Barrier(barrier),
            Progress::Failed => Stage::Simplex,
            Progress::Converged => {
                (self.sifting, self.late_rows) = (None, None);
                let (values, reduced_costs) = barrier.complementary_point(&lp.simplex);
                Stage::Crossover(Crossover::new(&lp.simplex, values, reduced_costs))
            }
        }
    }

    fn cross_over(mut crossover: Crossover, lp: &mut Lp, limits: Limits, stop: &Stop) -> Stage {
        let budget = lp.budget(limits, stop);
        let result = crossover.run(&mut lp.simplex, budget);
        lp.simplex.charge_work(stop);
        if result == Err(Halt::IterationLimit) {
            Stage::Crossover(crossover)
        } else {
            Stage::Simplex
        }
    }

    /// Runs both methods side by side. The clock advances by the winner's work, and if that is the
    /// barrier, its copy takes the LP's place.
    fn race(
        &mut self,
        lp: &mut Lp,
        mut rival: Box<(Self, Lp)>,
        limits: Limits,
        stop: &Stop,
    ) -> (Stage, Option<LpStatus>) {
        let least_work = AtomicU64::new(limits.work);
        let (clock, start) = (&stop.clock, stop.clock.now());
        let advance_to = |work: u64| clock.charge_simplex(work.saturating_sub(clock.now() - start));
        let compete = |solve: &mut Self, lp: &mut Lp, stop: Stop, before_lap: &dyn Fn()| {
            while stop.clock.now() <= least_work.load(Ordering::Relaxed) {
                before_lap();
                let status = solve.run(lp, Limits { work: LAP, ..limits }, &stop);
                if status != LpStatus::IterationLimit {
                    least_work.fetch_min(stop.clock.now(), Ordering::Relaxed);
                    return (stop.clock.now(), status);
                }
            }
            (u64::MAX, LpStatus::IterationLimit)
        };
        let clocks = [WorkClock::default(), WorkClock::default()];
        let [own_stop, rivals_stop] = clocks.clone().map(|clock| stop.with_clock(clock));
        // Other threads wait for the clock, so it keeps up with the work that both methods have done.
        let keep_up = || advance_to(clocks.iter().map(WorkClock::now).fold(limits.work, u64::min));
        let ((solve, copy), iterations) = (&mut *rival, lp.iterations());
        let ((work, status), rivals) = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .spawn_scoped(scope, || compete(solve, copy, rivals_stop, &|| {}));
            let own = compete(self, lp, own_stop, &keep_up);
            (
                own,
                thread
                    .ok()
                    .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))),
            )
        });
        advance_to(least_work.into_inner());
        match rivals {
            Some((rivals_work, _)) if rivals_work < work => {
                // How far the loser got depends on timing, so nothing of its state may stay.
                let bounds: Vec<_> =
                    (0..lp.column_count()).map(|column| lp.bounds(column)).collect();
                (*self, *lp) = *rival;
                lp.simplex.iterations = lp.iterations().max(iterations);
                (0..)
                    .zip(bounds)
                    .for_each(|(column, (lower, upper))| lp.set_bounds(column, lower, upper));
                (Stage::Simplex, None)
            }
            _ => (Stage::Race(rival), Some(status)),
        }
    }
}

impl Lp {
    fn has_slack_basis(&self) -> bool {
        self.simplex
            .state
            .variables
            .iter()
            .all(|&variable| variable as usize >= self.column_count())
    }

    /// The crossover to a vertex near a point, whose duals are not known.
    fn crossover_from(&self, point: &[f64]) -> Crossover {
        let logicals = self.rows.lines().map(|row| -row.dot(point));
        let values: Vec<f64> = point
            .iter()
            .copied()
            .chain(logicals)
            .zip(&self.simplex.units)
            .map(|(value, unit)| value / unit)
            .collect();
        Crossover::new(&self.simplex, values, vec![0.0; self.simplex.variable_count()])
    }
}
