//! The cuts and lazy rows in the LP, and bases that outlive changes to them.
//!
//! Each cut gets a serial number when it enters the LP. A stored basis keeps the numbers of its
//! cuts, so it can be laid over an LP whose cuts have since come and gone.

use std::sync::Arc;

use cp_engine::Scope;
use serde::{Deserialize, Serialize};

use super::{Relaxation, SearchState, conflict_cuts, inequalities};
use crate::bridge::Bridge;
use crate::checkpoint::Inequality;
use crate::control::{Activity, Rapid};
use crate::cuts::{Ageing, Cut, Separator};
use crate::lp::{BasisStatus, Lp, LpStatus, PackedBasis};
use crate::numerics::tolerance::allowed_violation;
use crate::problem::{Implication, Problem};

/// A cut with at most this many terms also propagates in the engine.
const LONGEST_PROPAGATED_CUT: usize = 30;

/// A lazy row returns to the LP at a violation far below any that the last check would mind.
const RECALLED_VIOLATION: f64 = 1e-9;

/// Each thread numbers its cuts from its own multiple of this, so bases can pass between threads.
const SERIALS_PER_THREAD: u64 = 1 << 40;

#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "SentBasis", into = "SentBasis")]
pub(crate) struct NodeBasis {
    basis: PackedBasis,
    row_count: usize,
    serials: Arc<Vec<u64>>,
}

/// A [`NodeBasis`] on its way to another machine, with the number of each status.
#[derive(Serialize, Deserialize)]
struct SentBasis {
    columns: Vec<u8>,
    rows: Vec<u8>,
    serials: Arc<Vec<u64>>,
}

/// The cuts of one thread's LP with its basis, for the LPs of the others.
#[derive(Serialize, Deserialize)]
pub(crate) struct SharedCuts {
    cuts: Vec<Inequality>,
    start: NodeBasis,
}

pub(crate) struct CutRows {
    /// It is made when the first cuts are sought, so that it can use what probing has found.
    separator: Option<Separator>,
    pub(crate) implied_bounds: Vec<Implication>,
    /// Other threads' cuts and violated conflicts, which go into the separator's pool.
    received: Vec<Cut>,
    seed: u64,
    pub(crate) ageing: Ageing,
    first_cut: usize,
    /// Of the cuts in the LP, ascending.
    serials: Arc<Vec<u64>>,
    next_serial: u64,
    /// The cuts from this number on have not been shared.
    first_new: u64,
    /// For each of the search's lazy inequalities, its number when it last entered the LP.
    lazy_serials: Vec<u64>,
}

/// Adds cuts that the LP's optimal solution violates, and returns their number. The searches
/// that have lately paid may have their usual work, doubled so many times.
pub(crate) fn separate(state: &mut SearchState, doublings: i32) -> usize {
    let cuts = state.timed(Activity::Cuts, |state| {
        let (lower, upper) = state.bounds(|var| state.engine.root_bounds(var));
        let uses_conflicts =
            state.run.options.rapid == Rapid::Auto && state.task.tuning.rapid_conflicts;
        if uses_conflicts && !state.engine.path().is_empty() {
            let violated = conflict_cuts::violated(state, &lower, &upper);
            state.run.count("rapid.violated_conflicts", violated.len());
            state.cuts.received.extend(violated);
        }
        let SearchState { problem, task, relaxation, cuts, run, .. } = state;
        let separator = cuts.separator.get_or_insert_with(|| {
            let implied_bounds = std::mem::take(&mut cuts.implied_bounds);
            Separator::new(problem, implied_bounds, cuts.seed, doublings)
        });
        cuts.received.drain(..).for_each(|cut| separator.take_back(cut));
        separator.limit_effort(doublings);
        let counters = &mut run.statistics.counters;
        separator.separate(&mut relaxation.lp, &lower, &upper, &task.tuning, &run.stop, counters)
    });
    add_checked(state, &cuts)
}

/// Adds the user's cuts that the LP's optimal solution violates, and says whether there were any.
pub(crate) fn add_user_cuts(state: &mut SearchState) -> bool {
    let point = state.relaxation.lp.values();
    let rows = state.caller.user_cuts(point, state.run);
    let cuts = rows.iter().flat_map(|row| inequalities(row, state.problem));
    let cuts: Vec<Cut> =
        cuts.filter(|cut| cut.violation(point) > allowed_violation(cut.rhs)).collect();
    state.run.count("cuts.user", cuts.len());
    add_checked(state, &cuts) > 0
}

fn add_checked(state: &mut SearchState, cuts: &[Cut]) -> usize {
    cuts.iter().for_each(|cut| _ = state.cuts.add(&mut state.relaxation.lp, cut));
    state.check_cuts(cuts);
    cuts.len()
}

/// Adds the lazy rows that the LP has never had, and says whether there were any.
pub(crate) fn add_new_lazy_rows(state: &mut SearchState) -> bool {
    state.fetch_lazy_rows();
    let (cuts, Relaxation { lp, lazy, .. }) = (&mut state.cuts, &mut state.relaxation);
    let (new, first_row) = (&lazy.inequalities[cuts.lazy_serials.len()..], lp.row_count());
    for cut in new {
        let serial = cuts.add(lp, cut);
        cuts.lazy_serials.push(serial);
    }
    lp.rescale_for(first_row);
    !new.is_empty()
}

/// Brings back the lazy rows that have left the LP and that its solution violates; all of them if
/// it has no optimal one. Says whether there were any.
pub(crate) fn recall_lazy_rows(state: &mut SearchState, status: LpStatus) -> bool {
    let (cuts, Relaxation { lp, lazy, .. }) = (&mut state.cuts, &mut state.relaxation);
    let first_row = lp.row_count();
    for (index, cut) in lazy.inequalities[..cuts.lazy_serials.len()].iter().enumerate() {
        if cuts.serials.binary_search(&cuts.lazy_serials[index]).is_err() {
            state.run.stop.clock.charge(cut.indices.len() as u64);
            if status != LpStatus::Optimal || cut.violation(lp.values()) > RECALLED_VIOLATION {
                cuts.lazy_serials[index] = cuts.add(lp, cut);
            }
        }
    }
    lp.rescale_for(first_row);
    lp.row_count() > first_row
}

/// Gives the engine the root's last LP for good: its short cuts, and its proof.
pub(crate) fn share_with_engine(state: &mut SearchState) {
    let lp = &state.relaxation.lp;
    for (_, entries, side) in (state.cuts.first_cut..lp.row_count()).map(|row| lp.row(row)) {
        if entries.len() <= LONGEST_PROPAGATED_CUT {
            state.bridge.keep_row(&mut state.engine, entries, side);
        }
    }
    state.relaxation.keep_root_proof(&state.bridge, &mut state.engine);
}

/// Gives the LP of the worker with this number the coordinator's cuts and basis in place of its own.
/// The lazy rows so far count as having left the LP, since those that matter are among the cuts.
pub(crate) fn adopt(state: &mut SearchState, shared: &SharedCuts, number: usize) {
    state.fetch_lazy_rows();
    let (cuts, Relaxation { lp, lazy, .. }) = (&mut state.cuts, &mut state.relaxation);
    if !cuts.serials.is_empty() {
        cuts.withdraw(lp, cuts.serials.len());
        cuts.ageing = Ageing::new(cuts.first_cut);
    }
    cuts.add_all(&shared.cuts, lp);
    cuts.serials = Arc::clone(&shared.start.serials);
    cuts.next_serial = cuts.next_serial.max(number as u64 * SERIALS_PER_THREAD);
    cuts.first_new = cuts.next_serial;
    cuts.lazy_serials = vec![u64::MAX; lazy.inequalities.len()];
    cuts.resume(lp, &shared.start);
}

fn inequality(lp: &Lp, row: usize) -> Inequality {
    let (_, entries, side) = lp.row(row);
    Inequality { terms: entries.iter().collect(), side }
}

fn cut(Inequality { terms, side }: &Inequality) -> Cut {
    Cut::new(terms.iter().copied(), *side)
}

impl From<NodeBasis> for SentBasis {
    fn from(NodeBasis { basis, row_count, serials }: NodeBasis) -> Self {
        let columns = (0..basis.column_count()).map(|column| basis.column_status(column) as u8);
        let rows = (0..row_count).map(|row| basis.row_status(row) as u8);
        Self { columns: columns.collect(), rows: rows.collect(), serials }
    }
}

impl From<SentBasis> for NodeBasis {
    fn from(SentBasis { columns, rows, serials }: SentBasis) -> Self {
        use BasisStatus::{AtLower, AtUpper, Basic, Free};
        let status = |&number: &u8| [Basic, AtLower, AtUpper, Free][usize::from(number % 4)];
        let basis = PackedBasis::new(columns.iter().map(status), rows.iter().map(status));
        Self { basis, row_count: rows.len(), serials }
    }
}

impl CutRows {
    pub(super) fn new(problem: &Problem, seed: u64) -> Self {
        Self {
            separator: None,
            implied_bounds: Vec::new(),
            received: Vec::new(),
            seed,
            ageing: Ageing::new(problem.row_count()),
            first_cut: problem.row_count(),
            serials: Arc::default(),
            next_serial: 0,
            first_new: 0,
            lazy_serials: Vec::new(),
        }
    }

    /// Gives a search below the node the short cuts that are tight there.
    pub(crate) fn lend_tight(&self, lp: &Lp, bridge: &Bridge, scope: &mut Scope) {
        for row in self.first_cut..lp.row_count() {
            let (_, entries, side) = lp.row(row);
            if entries.len() <= LONGEST_PROPAGATED_CUT && lp.row_status(row) != BasisStatus::Basic {
                bridge.lend_row(scope, entries, side);
            }
        }
    }

    /// Returns the cut's serial number.
    fn add(&mut self, lp: &mut Lp, cut: &Cut) -> u64 {
        lp.add_row(f64::NEG_INFINITY, cut.entries(), cut.rhs);
        Arc::make_mut(&mut self.serials).push(self.next_serial);
        self.next_serial += 1;
        self.next_serial - 1
    }

    /// Takes the last `count` cuts out again, before they have been observed.
    pub(crate) fn withdraw(&mut self, lp: &mut Lp, count: usize) {
        let kept = lp.row_count() - count;
        lp.remove_rows(&(0..lp.row_count()).map(|row| row >= kept).collect::<Vec<_>>());
        Arc::make_mut(&mut self.serials).truncate(kept - self.first_cut);
    }

    /// Observes, and drops the cuts that have been idle `limit` times in a row.
    pub(crate) fn age(&mut self, lp: &mut Lp, limit: u32) {
        self.ageing.observe(lp);
        if let Some(is_removed) = self.ageing.purge(lp, self.separator.as_mut(), limit) {
            let mut is_removed = is_removed[self.first_cut..].iter();
            Arc::make_mut(&mut self.serials).retain(|_| is_removed.next() == Some(&false));
        }
    }

    /// The cuts that are in the LP.
    pub(crate) fn inequalities(&self, lp: &Lp) -> Vec<Inequality> {
        (self.first_cut..lp.row_count()).map(|row| inequality(lp, row)).collect()
    }

    /// The cuts that have entered the LP since the last call, and that bind at its optimum.
    pub(super) fn take_new_binding(&mut self, lp: &Lp) -> Vec<Inequality> {
        let first_new = std::mem::replace(&mut self.first_new, self.next_serial);
        let first_row = self.first_cut + self.serials.partition_point(|&serial| serial < first_new);
        let rows =
            (first_row..lp.row_count()).filter(|&row| lp.row_status(row) != BasisStatus::Basic);
        rows.map(|row| inequality(lp, row)).collect()
    }

    pub(super) fn receive(&mut self, cuts: &[Inequality]) {
        self.received.extend(cuts.iter().map(cut));
    }

    pub(super) fn add_all(&mut self, cuts: &[Inequality], lp: &mut Lp) {
        cuts.iter().for_each(|inequality| _ = self.add(lp, &cut(inequality)));
    }

    pub(crate) fn shared(&self, lp: &Lp) -> Option<SharedCuts> {
        Some(SharedCuts { cuts: self.inequalities(lp), start: self.basis(lp)? })
    }

    pub(crate) fn basis(&self, lp: &Lp) -> Option<NodeBasis> {
        lp.has_basis().then(|| NodeBasis {
            basis: lp.basis(),
            row_count: lp.row_count(),
            serials: Arc::clone(&self.serials),
        })
    }

    pub(crate) fn resume(&self, lp: &mut Lp, start: &NodeBasis) {
        if Arc::ptr_eq(&self.serials, &start.serials) {
            return lp.set_basis(&start.basis);
        }
        let basis = &start.basis;
        let cut_status = |serial| {
            let place = start.serials.binary_search(serial);
            place.map_or(BasisStatus::Basic, |place| basis.row_status(self.first_cut + place))
        };
        let columns = (0..basis.column_count()).map(|column| basis.column_status(column));
        let rows = (0..self.first_cut).map(|row| basis.row_status(row));
        lp.set_basis(&PackedBasis::new(columns, rows.chain(self.serials.iter().map(cut_status))));
    }
}
