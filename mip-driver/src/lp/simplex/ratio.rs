//! The dual ratio test, with bound flipping and Harris's tolerance.
//!
//! Along the dual ray the objective is concave and piecewise linear. Its slope starts as the
//! leaving variable's violation, and falls at each breakpoint by what flipping that variable to its
//! other bound repairs. The step passes breakpoints while the slope stays positive. Those that lie
//! within the dual tolerance of each other form a group, of which the largest pivot is taken.

use super::state::{Place, State};
use crate::lp::sparse::Entry;

/// How far a step may push a reduced cost to the wrong sign: half the dual tolerance.
const OVERSHOOT: f64 = 0.5 * super::DUAL_TOLERANCE;

/// An earlier group is taken if the last one's pivot is below this share of the largest passed.
const PIVOT_SHARE: f64 = 0.1;

/// The breakpoints that are sorted at first. Few steps pass more.
const FIRST_BATCH: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    ratio: f64,
    /// The size of the entry.
    size: f64,
    /// What a flip takes off the slope.
    repair: f64,
    entry: Entry,
}

/// A group of breakpoints, by its first and by that with the largest pivot.
#[derive(Clone, Copy, Debug)]
struct Group {
    start: usize,
    best: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    groups: Vec<Group>,
    flip_count: usize,
    pub(super) work: usize,
}

impl RatioTest {
    /// The entry of `row` that enters, or `None` if the dual is unbounded. `sign` is positive if the
    /// leaving variable is too large, and `slope` is by how much it is beyond its tolerance.
    pub(super) fn choose(
        &mut self,
        state: &State,
        row: &[Entry],
        sign: f64,
        slope: f64,
        least_pivot: f64,
    ) -> Option<Entry> {
        self.collect(state, row, sign, slope, least_pivot);
        self.work += 2 * row.len() + 15 * self.breakpoints.len();
        let count = self.sort_until_exhausted(slope)?;
        self.form_groups(count, slope);
        let size = |group: &Group| self.breakpoints[group.best].size;
        let enough = (PIVOT_SHARE * self.groups.iter().map(size).fold(0.0, f64::max)).min(1.0);
        let group = self.groups.iter().rfind(|group| size(group) >= enough)?;
        self.flip_count = group.start;
        Some(self.breakpoints[group.best].entry)
    }

    /// The variables that the chosen step passes.
    pub(super) fn flips(&self) -> impl Iterator<Item = usize> {
        self.breakpoints[..self.flip_count].iter().map(|breakpoint| breakpoint.entry.index())
    }

    /// Keeps the breakpoints up to the first that would end the step all by itself.
    fn collect(&mut self, state: &State, row: &[Entry], sign: f64, slope: f64, least_pivot: f64) {
        self.breakpoints.clear();
        let (places, reduced_costs) =
            (&state.places[..], &state.reduced_costs[..state.places.len()]);
        let mut reach = f64::MAX;
        for &entry in row {
            let place = places[entry.index()];
            let pull = sign * entry.value;
            let direction = if place == Place::Free { pull.signum() } else { place.direction() };
            let (size, slack) = (direction * pull, direction * reduced_costs[entry.index()]);
            let margin = reach * size - slack;
            // One comparison for both conditions: apart, the first could not be predicted.
            if (if margin < size - least_pivot { margin } else { size - least_pivot }) >= 0.0 {
                let range = state.bounds[entry.index()].range();
                let repair = if place == Place::Free { f64::INFINITY } else { size * range };
                let slack = slack.max(0.0);
                if repair >= slope {
                    reach = reach.min((slack + OVERSHOOT) / size);
                }
                self.breakpoints.push(Breakpoint { ratio: slack / size, size, repair, entry });
            }
        }
        self.breakpoints.retain(|breakpoint| breakpoint.ratio <= reach);
    }

    /// Sorts the first breakpoints, enough to use up the slope, and returns how many.
    fn sort_until_exhausted(&mut self, mut slope: f64) -> Option<usize> {
        let order = |a: &Breakpoint, b: &Breakpoint| {
            a.ratio.total_cmp(&b.ratio).then_with(|| b.size.total_cmp(&a.size))
        };
        let mut sorted = 0;
        while slope > 0.0 {
            let rest = &mut self.breakpoints[sorted..];
            let batch = (FIRST_BATCH + 2 * sorted).min(rest.len());
            if batch == 0 {
                return None;
            } else if batch < rest.len() {
                rest.select_nth_unstable_by(batch, order);
            }
            rest[..batch].sort_unstable_by(order);
            slope -= rest[..batch].iter().map(|breakpoint| breakpoint.repair).sum::<f64>();
            sorted += batch;
            self.work += 15 * batch;
        }
        Some(sorted)
    }

    fn form_groups(&mut self, count: usize, mut slope: f64) {
        self.groups.clear();
        let mut next = 0;
        while slope > 0.0 && next < count {
            let mut group = Group { start: next, best: next };
            let mut reach = f64::INFINITY;
            while let Some(point) = self.breakpoints[..count].get(next).filter(|p| p.ratio <= reach)
            {
                reach = reach.min(point.ratio + OVERSHOOT / point.size);
                slope -= point.repair;
                if point.size > self.breakpoints[group.best].size {
                    group.best = next;
                }
                next += 1;
            }
            next = next.max(group.start + 1);
            self.groups.push(group);
        }
    }
}
