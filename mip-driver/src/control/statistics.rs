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

    /// The activity's time, and the name of the counter of its work.
    fn part_mut(&mut self, activity: Activity) -> (&mut Duration, &'static str) {
        match activity {
            Activity::Presolve => (&mut self.presolve, "work.presolve"),
            Activity::Lp => (&mut self.lp, "work.lp"),
            Activity::Cuts => (&mut self.cuts, "work.cuts"),
            Activity::Heuristics => (&mut self.heuristics, "work.heuristics"),
            Activity::Branching => (&mut self.branching, "work.branching"),
            Activity::Rapid => (&mut self.rapid, "work.rapid"),
            Activity::Switching => (&mut self.switching, "work.switching"),
            Activity::Callbacks => (&mut self.callbacks, "work.callbacks"),
            Activity::Threads => (&mut self.threads, "work.threads"),
            Activity::Other => (&mut self.other, "work.other"),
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
    /// How often each technique took effect, and the counted work of each part of the time, by
    /// name. The names are for people and may change.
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

/// Charges each moment and each unit of work to exactly one activity.
#[derive(Clone)]
pub(super) struct Stopwatch {
    activity: Activity,
    /// The time and the work at which the activity began.
    since: (Instant, u64),
    times: Times,
    /// By activity, the name of its counter and its work.
    work: [(&'static str, u64); Activity::Other as usize + 1],
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        let (times, work) = Default::default();
        Self { activity: Activity::Other, since: (Instant::now(), 0), times, work }
    }

    /// Returns the activity to go back to. One that is under way keeps the clock, unless the
    /// user's code interrupts it.
    pub(super) fn begin(&mut self, activity: Activity, work: u64) -> Activity {
        let previous = self.activity;
        if previous == Activity::Other || activity == Activity::Callbacks {
            self.switch_to(activity, work);
        }
        previous
    }

    pub(super) fn switch_to(&mut self, activity: Activity, work: u64) {
        if activity != self.activity {
            self.settle(work);
            self.activity = activity;
        }
    }

    /// Adds the times and the work so far to the statistics.
    pub(super) fn read_into(&self, statistics: &mut Statistics, work: u64) {
        let mut settled = self.clone();
        settled.settle(work);
        statistics.time = settled.times.parts().map(|part| part.1).sum();
        statistics.times = settled.times;
        statistics.counters.extend(settled.work.into_iter().filter(|part| part.1 > 0));
    }

    fn settle(&mut self, work: u64) {
        let (now, (time, counter)) = (Instant::now(), self.times.part_mut(self.activity));
        *time += now - self.since.0;
        let part = &mut self.work[self.activity as usize];
        *part = (counter, part.1 + work - self.since.1);
        self.since = (now, work);
    }
}
