//! The effort of a solve: what it counted, and where its time went.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// What Rapid Learning cost and gave, in the tree and in the heuristics' smaller trees.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RapidStatistics {
    /// CP searches started.
    pub calls: u64,
    /// Time spent in them, summed over all threads and heuristics.
    pub time: Duration,
    /// Conflicts that they handed to the tree.
    pub conflicts: u64,
    /// Bounds that they tightened, at their node or globally.
    pub bounds: u64,
    /// Improving solutions that they found.
    pub solutions: u64,
    /// Nodes that they solved outright.
    pub solved_nodes: u64,
}

/// Where the calling thread's time went. The parts add up to [`Statistics::time`].
///
/// A part includes all that was done on its behalf: the LPs of a dive count as heuristics.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Times {
    /// Presolve, probing, symmetry and independent components, at restarts too.
    pub presolve: Duration,
    /// The LPs of the root and the nodes.
    pub lp: Duration,
    /// Finding and choosing cuts.
    pub cuts: Duration,
    /// Primal heuristics, and completing or repairing a start.
    pub heuristics: Duration,
    /// Choosing branches, which is mostly strong branching.
    pub branching: Duration,
    /// Rapid Learning.
    pub rapid: Duration,
    /// Moving the engine from one node to the next, with propagation.
    pub switching: Duration,
    /// The user's callbacks for lazy rows, cuts and solutions.
    pub callbacks: Duration,
    /// Exchanging updates with the other threads, which is mostly waiting for them.
    pub threads: Duration,
    /// All the rest, such as loading the engine and analysing the LP's proofs.
    pub other: Duration,
}

impl Times {
    /// Each part with the name of its field.
    pub fn parts(&self) -> impl Iterator<Item = (&'static str, Duration)> + use<> {
        let parts = self.clone().parts_mut().map(|(counter, time)| (counter, *time));
        parts.into_iter().map(|(counter, time)| (counter.trim_start_matches("work."), time))
    }

    /// By [`Activity`], the name of the counter of its work, and its time.
    fn parts_mut(&mut self) -> [(&'static str, &mut Duration); ACTIVITIES] {
        [
            ("work.presolve", &mut self.presolve),
            ("work.lp", &mut self.lp),
            ("work.cuts", &mut self.cuts),
            ("work.heuristics", &mut self.heuristics),
            ("work.branching", &mut self.branching),
            ("work.rapid", &mut self.rapid),
            ("work.switching", &mut self.switching),
            ("work.callbacks", &mut self.callbacks),
            ("work.threads", &mut self.threads),
            ("work.other", &mut self.other),
        ]
    }
}

/// The effort of a solve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Nodes of the branch-and-bound tree that were evaluated.
    pub nodes: u64,
    /// Simplex iterations of every kind.
    pub lp_iterations: u64,
    /// Wall-clock time of the solve.
    pub time: Duration,
    /// Where that time went.
    pub times: Times,
    /// The share of Rapid Learning.
    pub rapid: RapidStatistics,
    /// How often each technique took effect, and the counted work of each part of the time, by
    /// name. The names are for people and may change.
    pub counters: BTreeMap<&'static str, u64>,
}

impl Statistics {
    /// Adds the effort of an earlier solve.
    pub(crate) fn add(&mut self, earlier: &Self) {
        self.add_progress(&Self::default(), earlier);
        self.time += earlier.time;
        for (own, other) in self.times.parts_mut().into_iter().zip(earlier.times.parts()) {
            *own.1 += other.1;
        }
    }

    /// Adds what another thread has counted between two readings.
    pub(crate) fn add_progress(&mut self, before: &Self, now: &Self) {
        self.nodes += now.nodes - before.nodes;
        self.lp_iterations += now.lp_iterations - before.lp_iterations;
        for (name, count) in &now.counters {
            *self.counters.entry(name).or_default() +=
                count - before.counters.get(name).unwrap_or(&0);
        }
        let (own, before, now) = (&mut self.rapid, &before.rapid, &now.rapid);
        own.calls += now.calls - before.calls;
        own.time += now.time - before.time;
        own.conflicts += now.conflicts - before.conflicts;
        own.bounds += now.bounds - before.bounds;
        own.solutions += now.solutions - before.solutions;
        own.solved_nodes += now.solved_nodes - before.solved_nodes;
    }
}

/// One of the parts of [`Times`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Presolve,
    Lp,
    Cuts,
    Heuristics,
    Branching,
    Rapid,
    Switching,
    Callbacks,
    Threads,
    Other,
}

const ACTIVITIES: usize = Activity::Other as usize + 1;

/// Charges each moment and each unit of work to exactly one activity.
pub(super) struct Stopwatch {
    pub(super) activity: Activity,
    /// The time and the work at which the activity began.
    since: (Instant, u64),
    /// By activity.
    spent: [(Duration, u64); ACTIVITIES],
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { activity: Activity::Other, since: (Instant::now(), 0), spent: Default::default() }
    }

    pub(super) fn switch_to(&mut self, activity: Activity, work: u64) {
        if activity != self.activity {
            let now = Instant::now();
            self.spent[self.activity as usize] = self.spent_on(self.activity as usize, now, work);
            (self.activity, self.since) = (activity, (now, work));
        }
    }

    /// Adds the times and the work so far to the statistics.
    pub(super) fn read_into(&self, statistics: &mut Statistics, work: u64) {
        for (at, (counter, time)) in statistics.times.parts_mut().into_iter().enumerate() {
            let spent = self.spent_on(at, Instant::now(), work);
            (*time, statistics.time) = (spent.0, statistics.time + spent.0);
            statistics.counters.extend((spent.1 > 0).then_some((counter, spent.1)));
        }
    }

    fn spent_on(&self, at: usize, now: Instant, work: u64) -> (Duration, u64) {
        let (before, is_running) = (self.spent[at], at == self.activity as usize);
        if is_running {
            (before.0 + (now - self.since.0), before.1 + work - self.since.1)
        } else {
            before
        }
    }
}
