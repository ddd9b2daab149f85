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
    /// The user's callbacks for lazy rows and cuts.
    pub callbacks: Duration,
    /// Exchanging updates with the other threads, which is mostly waiting for them.
    pub threads: Duration,
    /// All the rest, such as loading the engine and analysing the LP's proofs.
    pub other: Duration,
}

impl Times {
    /// Each part with the name of its field.
    pub fn parts(&self) -> impl Iterator<Item = (&'static str, Duration)> + use<> {
        [
            ("presolve", self.presolve),
            ("lp", self.lp),
            ("cuts", self.cuts),
            ("heuristics", self.heuristics),
            ("branching", self.branching),
            ("rapid", self.rapid),
            ("switching", self.switching),
            ("callbacks", self.callbacks),
            ("threads", self.threads),
            ("other", self.other),
        ]
        .into_iter()
    }

    fn part_mut(&mut self, activity: Activity) -> &mut Duration {
        match activity {
            Activity::Presolve => &mut self.presolve,
            Activity::Lp => &mut self.lp,
            Activity::Cuts => &mut self.cuts,
            Activity::Heuristics => &mut self.heuristics,
            Activity::Branching => &mut self.branching,
            Activity::Rapid => &mut self.rapid,
            Activity::Switching => &mut self.switching,
            Activity::Callbacks => &mut self.callbacks,
            Activity::Threads => &mut self.threads,
            Activity::Other => &mut self.other,
        }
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
    /// How often each technique took effect, by name. The names are for people and may change.
    pub counters: BTreeMap<&'static str, u64>,
}

impl Statistics {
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

/// Charges each moment to exactly one activity.
pub(super) struct Stopwatch {
    activity: Activity,
    since: Instant,
    times: Times,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { activity: Activity::Other, since: Instant::now(), times: Times::default() }
    }

    /// Returns the activity to go back to. One that is under way keeps the clock, unless the
    /// user's code interrupts it.
    pub(super) fn begin(&mut self, activity: Activity) -> Activity {
        let previous = self.activity;
        if previous == Activity::Other || activity == Activity::Callbacks {
            self.switch_to(activity);
        }
        previous
    }

    pub(super) fn switch_to(&mut self, activity: Activity) {
        if activity != self.activity {
            let now = Instant::now();
            *self.times.part_mut(self.activity) += now - self.since;
            (self.activity, self.since) = (activity, now);
        }
    }

    /// The times so far.
    pub(super) fn read(&self) -> Times {
        let mut times = self.times.clone();
        *times.part_mut(self.activity) += self.since.elapsed();
        times
    }
}
