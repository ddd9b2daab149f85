//! The cuts in the LP, and bases that outlive changes to them.
//!
//! Each cut gets a serial number when it enters the LP. A stored basis keeps the numbers of its
//! cuts, so it can be laid over an LP whose cuts have since come and gone.

use std::rc::Rc;

use super::Site;
use crate::cuts::{Ageing, Cut, Separator};
use crate::lp::{Basis, BasisStatus, Lp};
use crate::model::{Implication, Problem};

/// A cut with at most this many terms also propagates in the engine.
const LONGEST_PROPAGATED_CUT: usize = 30;

/// The separator counts matrix entries, each of which takes about this much work.
const WORK_PER_ENTRY: u64 = 7;

pub(crate) struct WarmStart {
    basis: Basis,
    serials: Rc<Vec<u64>>,
}

pub(crate) struct CutRows {
    separator: Separator,
    ageing: Ageing,
    first_cut: usize,
    /// Of the cuts in the LP, ascending.
    serials: Rc<Vec<u64>>,
    next_serial: u64,
}

impl CutRows {
    pub(crate) fn new(problem: &Problem, implied_bounds: Vec<Implication>, seed: u64) -> Self {
        Self {
            separator: Separator::new(problem, implied_bounds).with_seed(seed),
            ageing: Ageing::new(problem.row_count()),
            first_cut: problem.row_count(),
            serials: Rc::default(),
            next_serial: 0,
        }
    }

    /// Adds cuts that the LP's optimal solution violates, and returns them.
    pub(crate) fn separate(&mut self, site: &mut Site<'_, '_>) -> Vec<Cut> {
        let (lower, upper) = site.bounds(|var| site.engine.root_bounds(var));
        let (lp, run, before) = (&mut site.relaxation.lp, &mut *site.run, self.separator.work());
        let (tuning, counters) = (&run.options.tuning, &mut run.statistics.counters);
        let cuts = self.separator.separate(lp, &lower, &upper, tuning, &run.stop, counters);
        site.other_work += WORK_PER_ENTRY * (self.separator.work() - before + lower.len() as u64);
        for cut in &cuts {
            lp.add_row(f64::NEG_INFINITY, cut.entries(), cut.rhs);
            Rc::make_mut(&mut self.serials).push(self.next_serial);
            self.next_serial += 1;
        }
        site.check_cuts(&cuts);
        cuts
    }

    /// Takes the last `count` cuts out again, before they have been observed.
    pub(crate) fn withdraw(&mut self, lp: &mut Lp, count: usize) {
        let kept = lp.row_count() - count;
        lp.remove_rows(&(0..lp.row_count()).map(|row| row >= kept).collect::<Vec<_>>());
        Rc::make_mut(&mut self.serials).truncate(kept - self.first_cut);
    }

    /// Notes which cuts bind at the LP's optimal solution.
    pub(crate) fn observe(&mut self, lp: &Lp) {
        self.ageing.observe(lp);
    }

    /// Observes, and drops the cuts that have been idle `limit` times in a row.
    pub(crate) fn age(&mut self, lp: &mut Lp, limit: u32) {
        self.observe(lp);
        if let Some(is_removed) = self.ageing.purge(lp, &mut self.separator, limit) {
            let mut is_removed = is_removed[self.first_cut..].iter();
            Rc::make_mut(&mut self.serials).retain(|_| is_removed.next() == Some(&false));
        }
    }

    /// Lets the engine propagate the short cuts that are in the LP.
    pub(crate) fn share_with_engine(&self, site: &mut Site<'_, '_>) {
        let lp = &site.relaxation.lp;
        for (_, entries, side) in (self.first_cut..lp.row_count()).map(|row| lp.row(row)) {
            if entries.len() <= LONGEST_PROPAGATED_CUT {
                site.bridge.keep_row(&mut site.engine, entries, side);
            }
        }
    }

    pub(crate) fn warm_start(&self, lp: &Lp) -> Option<WarmStart> {
        lp.has_basis().then(|| WarmStart { basis: lp.basis(), serials: Rc::clone(&self.serials) })
    }

    pub(crate) fn resume(&self, lp: &mut Lp, start: &WarmStart) {
        if Rc::ptr_eq(&self.serials, &start.serials) {
            return lp.set_basis(&start.basis);
        }
        let basis = &start.basis;
        let cut_status = |serial| {
            let place = start.serials.binary_search(serial);
            place.map_or(BasisStatus::Basic, |place| basis.row_status(self.first_cut + place))
        };
        let columns = (0..basis.column_count()).map(|column| basis.column_status(column));
        let rows = (0..self.first_cut).map(|row| basis.row_status(row));
        lp.set_basis(&Basis::new(columns, rows.chain(self.serials.iter().map(cut_status))));
    }
}
