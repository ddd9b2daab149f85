//! How much the LP's objective has risen, per unit, when a column was pushed down or up.

use std::collections::BTreeMap;

use cp_engine::Bound;
use serde::{Deserialize, Serialize};

use super::Fractional;
use crate::checkpoint::MeanGain;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Direction {
    Down,
    Up,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub(crate) fn up_if(is_up: bool) -> Self {
        if is_up { Self::Up } else { Self::Down }
    }

    pub(crate) fn opposite(self) -> Self {
        Self::up_if(self == Self::Down)
    }

    /// The branch that leaves the column's value this way. A whole value stays in the down branch.
    pub(crate) fn bound(self, Fractional { var, value, .. }: Fractional) -> Bound {
        let down = var.at_most(value.floor() as i64);
        if self == Self::Down { down } else { !down }
    }

    /// How far the branch moves the column.
    pub(crate) fn distance(self, candidate: Fractional) -> f64 {
        if self == Self::Down { candidate.fraction() } else { 1.0 - candidate.fraction() }
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Record {
    gain_sum: f64,
    gains: u32,
    /// How often the branch was infeasible or cut off.
    failures: u32,
}

/// Observations to add to another thread's pseudocosts, by column and direction.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Observations(BTreeMap<(usize, Direction), Record>);

impl Record {
    fn add(&mut self, other: Self) {
        self.gain_sum += other.gain_sum;
        self.gains = self.gains.saturating_add(other.gains);
        self.failures = self.failures.saturating_add(other.failures);
    }

    fn mean(self) -> Option<f64> {
        (self.gains > 0).then(|| self.gain_sum / f64::from(self.gains))
    }

    fn failure_rate(self) -> f64 {
        f64::from(self.failures) / (f64::from(self.failures) + f64::from(self.gains)).max(1.0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pseudocosts {
    /// By column and direction.
    records: Vec<[Record; 2]>,
    overall: Record,
    /// This search's own observations that no other has been told of.
    new: Observations,
}

impl Pseudocosts {
    pub(crate) fn new(column_count: usize) -> Self {
        Self { records: vec![Default::default(); column_count], ..Self::default() }
    }

    /// The records of another problem whose column `j` is this one's `origin(j)`. Each then weighs
    /// as one observation, since that problem's LP is another.
    pub(crate) fn carried_over(&self, origins: impl Iterator<Item = Option<usize>>) -> Self {
        let condense = |record: Record| Record {
            gain_sum: record.mean().unwrap_or(0.0),
            gains: record.gains.min(1),
            failures: 0,
        };
        let records = origins.map(|origin| {
            origin.and_then(|j| self.records.get(j)).copied().unwrap_or_default().map(condense)
        });
        Self { records: records.collect(), overall: condense(self.overall), ..Self::default() }
    }

    pub(crate) fn from_means(means: &[[MeanGain; 2]]) -> Self {
        let mut pseudocosts = Self::new(means.len());
        for (column, gains) in means.iter().enumerate() {
            for (direction, &MeanGain { mean, count }) in Direction::BOTH.into_iter().zip(gains) {
                let record =
                    Record { gain_sum: mean * f64::from(count), gains: count, failures: 0 };
                pseudocosts.record(column, direction, record);
            }
        }
        pseudocosts
    }

    /// By column and direction.
    pub(crate) fn means(&self) -> Vec<[MeanGain; 2]> {
        let mean = |of: Record| MeanGain { mean: of.mean().unwrap_or(0.0), count: of.gains };
        self.records.iter().map(|records| records.map(mean)).collect()
    }

    pub(super) fn take_new(&mut self) -> Observations {
        std::mem::take(&mut self.new)
    }

    pub(super) fn all(&self) -> Observations {
        let each = self.records.iter().enumerate().flat_map(|(column, records)| {
            Direction::BOTH.map(|direction| ((column, direction), records[direction as usize]))
        });
        Observations(each.filter(|(_, record)| record.gains > 0 || record.failures > 0).collect())
    }

    pub(super) fn add(&mut self, observations: &Observations) {
        for (&(column, direction), &record) in &observations.0 {
            self.record(column, direction, record);
        }
    }

    pub(crate) fn record_gain(&mut self, candidate: Fractional, direction: Direction, gain: f64) {
        let gain_sum = gain.max(0.0) / direction.distance(candidate);
        if gain_sum.is_finite() {
            self.observe(candidate.column, direction, Record { gain_sum, gains: 1, failures: 0 });
        }
    }

    pub(crate) fn record_failure(&mut self, column: usize, direction: Direction) {
        self.observe(column, direction, Record { failures: 1, ..Record::default() });
    }

    fn observe(&mut self, column: usize, direction: Direction, record: Record) {
        self.new.0.entry((column, direction)).or_default().add(record);
        self.record(column, direction, record);
    }

    fn record(&mut self, column: usize, direction: Direction, record: Record) {
        self.records[column][direction as usize].add(record);
        self.overall.add(record);
    }

    /// By direction, the expected rise of the objective; for a branch never tried, by the mean of all.
    pub(crate) fn gains(&self, candidate: Fractional) -> [f64; 2] {
        Direction::BOTH.map(|direction| {
            let record = self.records[candidate.column][direction as usize];
            record.mean().unwrap_or_else(|| self.mean_gain()) * direction.distance(candidate)
        })
    }

    pub(crate) fn mean_gain(&self) -> f64 {
        self.overall.mean().unwrap_or(0.0)
    }

    pub(crate) fn failure_rate(&self, column: usize, direction: Direction) -> f64 {
        self.records[column][direction as usize].failure_rate()
    }

    pub(crate) fn mean_failure_rate(&self) -> f64 {
        self.overall.failure_rate()
    }

    /// The observations of the column's less observed direction.
    pub(crate) fn observations(&self, column: usize) -> u32 {
        let [down, up] = self.records[column];
        down.gains.min(up.gains)
    }
}
