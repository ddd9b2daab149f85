//! The rows in floating point: those of the model, and the lemmas that come and go.
//!
//! A running slack drifts, so here it only decides when a row is scanned, and each scan resets it.
//! A lemma is a row that the model implies, such as a cut or an LP's proof. A kept lemma
//! propagates like any row until newer ones push it out. A passing one is scanned once.

mod row;

pub(crate) use row::RealRow;

use super::slack::{Slacks, Watermark};
use crate::domain::{Domains, Failure, Level, Reason};

/// Each term of a kept lemma slows every move of its variable, so their total is limited to the
/// model's size in variables times this, plus `LEMMA_TERMS`.
const LEMMA_TERMS_PER_VAR: usize = 20;
const LEMMA_TERMS: usize = 2_000;

#[derive(Clone, Copy, PartialEq)]
enum Tenure {
    Model,
    /// A lemma, with the time when it was added or last of use.
    Lemma(u64),
    /// A lemma for one borrow.
    Borrowed,
    Vacant,
}

#[derive(Default)]
pub(crate) struct RealRows {
    rows: Vec<RealRow>,
    tenures: Vec<Tenure>,
    vacant: Vec<u32>,
    pub(super) slacks: Slacks<f64>,
    lemma_terms: usize,
    /// Counts the lemmas added.
    clock: u64,
    /// The first `passing_levels.len()` are reasons on the trail; the rest are spare buffers.
    passing: Vec<RealRow>,
    passing_levels: Vec<Level>,
}

impl RealRows {
    pub(super) fn row(&self, row: u32) -> &RealRow {
        &self.rows[row as usize]
    }

    pub(super) fn passing(&self, row: u32) -> &RealRow {
        &self.passing[row as usize]
    }

    pub(crate) fn add(&mut self, row: RealRow, domains: &Domains) -> Reason {
        self.insert(row, Tenure::Model, domains)
    }

    pub(crate) fn keep_lemma(&mut self, row: RealRow, domains: &Domains) {
        if self.lemma_terms > LEMMA_TERMS + LEMMA_TERMS_PER_VAR * domains.var_count() {
            self.forget_stale_lemmas(domains);
        }
        self.clock += 1;
        self.lemma_terms += row.len();
        self.insert(row, Tenure::Lemma(self.clock), domains);
    }

    /// The lemma stays until [`forget_borrowed`](Self::forget_borrowed) finds it no reason.
    pub(crate) fn add_borrowed(&mut self, row: RealRow, domains: &Domains) {
        self.lemma_terms += row.len();
        self.insert(row, Tenure::Borrowed, domains);
    }

    pub(crate) fn forget_borrowed(&mut self, domains: &Domains) {
        let unused = self.unused(domains).filter(|&(tenure, _)| tenure == Tenure::Borrowed);
        self.forget(unused.map(|(_, row)| row).collect());
    }

    fn insert(&mut self, row: RealRow, tenure: Tenure, domains: &Domains) -> Reason {
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.rows.push(RealRow::default());
            self.tenures.push(Tenure::Vacant);
            self.rows.len() as u32 - 1
        });
        self.slacks.attach(index, row.terms.iter().copied(), row.limit, 0, domains);
        self.rows[index as usize] = row;
        self.tenures[index as usize] = tenure;
        Reason::RealRow(index)
    }

    /// Notes that a row took part in a conflict.
    pub(crate) fn touch(&mut self, row: u32) {
        if let Tenure::Lemma(used) = &mut self.tenures[row as usize] {
            *used = self.clock;
        }
    }

    /// Drops the half of the lemmas that has been idle longest.
    fn forget_stale_lemmas(&mut self, domains: &Domains) {
        let mut lemmas: Vec<(u64, usize)> = (self.unused(domains))
            .filter_map(|(tenure, row)| match tenure {
                Tenure::Lemma(used) => Some((used, row)),
                _ => None,
            })
            .collect();
        lemmas.sort_unstable();
        self.forget(lemmas[..lemmas.len().div_ceil(2)].iter().map(|&(_, row)| row).collect());
    }

    /// The rows that are the reason of no bound on the trail.
    fn unused(&self, domains: &Domains) -> impl Iterator<Item = (Tenure, usize)> {
        let mut is_reason = vec![false; self.rows.len()];
        for entry in domains.trail() {
            if let Reason::RealRow(row) = entry.reason {
                is_reason[row as usize] = true;
            }
        }
        self.tenures.iter().copied().zip(0..).filter(move |&(_, row)| !is_reason[row])
    }

    fn forget(&mut self, lemmas: Vec<usize>) {
        let mut vars = Vec::new();
        for row in lemmas {
            let terms = std::mem::take(&mut self.rows[row].terms);
            self.lemma_terms -= terms.len();
            vars.extend(terms.iter().map(|term| term.0));
            self.tenures[row] = Tenure::Vacant;
            self.vacant.push(row as u32);
        }
        vars.sort_unstable();
        vars.dedup();
        self.slacks.detach(&vars, |row| self.tenures[row as usize] == Tenure::Vacant);
    }

    /// Scans once the row that `fill` writes, and keeps it while a bound or failure rests on it.
    pub(crate) fn apply_once(
        &mut self,
        fill: impl FnOnce(&mut RealRow, &Domains),
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        let index = self.passing_levels.len();
        let row = super::list_at(&mut self.passing, index);
        fill(row, domains);
        let before = domains.now();
        let result = row.scan(Reason::PassingRow(index as u32), false, domains);
        if domains.level() > 0 && (result.is_err() || domains.now() > before) {
            self.passing_levels.push(domains.level());
        }
        result.map(drop)
    }

    pub(super) fn propagate(
        &mut self,
        row: u32,
        muted: bool,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        let scan = self.rows[row as usize].scan(Reason::RealRow(row), muted, domains)?;
        if scan.slack.is_finite() {
            self.slacks.states[row as usize].slack = scan.slack;
        }
        let mark = Watermark { threshold: scan.threshold, start: 0 };
        self.slacks.set_watermark(row, mark, domains.level());
        Ok(())
    }

    pub(super) fn backtrack(&mut self, level: Level) {
        self.slacks.backtrack(level);
        while self.passing_levels.pop_if(|passing| *passing > level).is_some() {}
    }
}
