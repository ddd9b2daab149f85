//! How `auto` shares the work between the tree and the CP search.

use super::Evidence;
use super::portfolio::Gain;
use crate::site::Site;

/// A slice is this share of the CP search's work so far, within the two sizes.
const SLICE_SHARE: u64 = 6;
const SMALLEST_SLICE: u64 = 1_000_000;
const LARGEST_SLICE: u64 = 100_000_000;

#[derive(Default)]
pub(super) struct Share {
    /// The work that the CP search has earned and not yet spent.
    credit: f64,
    /// The work of the tree and of the CP search when the credit was last updated.
    tree_work: u64,
    own_work: u64,
    /// Fades with each slice, and grows with each that improves a bound.
    success: f64,
}

impl Share {
    /// The work of the next slice, if the CP search is due one after `own_work`.
    pub(super) fn next_slice(
        &mut self,
        site: &Site<'_, '_>,
        own_work: u64,
        evidence: &Evidence,
    ) -> Option<u64> {
        let tree_work = site.work() - own_work;
        self.credit += self.ratio(site, evidence) * (tree_work - self.tree_work) as f64
            - (own_work - self.own_work) as f64;
        (self.tree_work, self.own_work) = (tree_work, own_work);
        (self.credit > 0.0).then(|| (own_work / SLICE_SHARE).clamp(SMALLEST_SLICE, LARGEST_SLICE))
    }

    pub(super) fn record(&mut self, gain: Gain) {
        self.success =
            0.8 * self.success + 0.2 * f64::from(gain.has_improved || gain.has_raised_bound);
    }

    /// The CP search's work for each unit of the tree's.
    fn ratio(&self, site: &Site<'_, '_>, evidence: &Evidence) -> f64 {
        if site.run.options.tuning.rapid_ratio > 0.0 {
            return site.run.options.tuning.rapid_ratio;
        }
        let base = match evidence.root_degeneracy {
            None => 0.5,
            Some(share) if share > 0.7 => 2.0,
            Some(_) => 0.1,
        };
        base + self.success
    }
}
