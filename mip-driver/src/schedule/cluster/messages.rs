//! What passes between the coordinator and its workers. Both must run the same release.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::checkpoint::PlainProblem;
use crate::control::{Options, Rapid, Task};
use crate::node::{Job, SearchState, SharedCuts, WarmStart};
use crate::pools::RootCuts;
use crate::schedule::findings::Findings;
use crate::tree::TransferredNodes;

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// All that a worker gets just once.
#[derive(Serialize, Deserialize)]
pub(super) struct Setup {
    problem: PlainProblem,
    pub(super) cuts: Option<SharedCuts>,
    guide: Option<Vec<f64>>,
    priorities: Vec<i32>,
    cutoff: f64,
    seed: u64,
    #[serde(with = "RapidName")]
    rapid: Rapid,
    integrality_tolerance: f64,
    tuning: Vec<(String, String)>,
    /// The rest lets a worker judge a restart as the coordinator would.
    restarts: u32,
    cuts_deeply: bool,
    pub(super) root_cuts: Option<RootCuts>,
    pub(super) main_work: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Rapid")]
enum RapidName {
    Off,
    Paper,
    Auto,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ClusterTask {
    /// The worker that it is meant for.
    pub(super) worker: usize,
    pub(super) findings: Findings,
    pub(super) nodes: TransferredNodes,
    pub(super) work: u64,
    /// Whether it ends early with a better solution, so that the other workers soon have that.
    pub(super) ends_at_solution: bool,
    /// The share of the whole tree that is finished.
    pub(super) tree_done: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Update {
    pub(super) findings: Findings,
    pub(super) ending: Ending,
    pub(super) effort: Effort,
    /// The worker's in all, with that of the coordinator's root.
    pub(super) main_work: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Ending {
    /// These are all that is left of the task's nodes.
    Open(TransferredNodes),
    Restart,
    /// The worker has met something that only the coordinator can decide, such as a ray.
    Failed,
}

/// What a task has taken.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Effort {
    pub(super) nodes: u64,
    pub(super) lp_iterations: u64,
    pub(super) work: u64,
}

pub(super) fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(&(RELEASE, message)).expect("plain data fits a vector")
}

pub(super) fn decode<M: DeserializeOwned>(bytes: &[u8]) -> Result<M, String> {
    let unreadable = |error| format!("a message of the cluster cannot be read: {error}");
    match postcard::take_from_bytes::<&str>(bytes).map_err(unreadable)? {
        (RELEASE, message) => postcard::from_bytes(message).map_err(unreadable),
        (other, _) => Err(format!("the cluster mixes mip-driver {other} and {RELEASE}")),
    }
}

impl Setup {
    pub(super) fn of(state: &SearchState) -> Self {
        let (options, tuning) = (state.run.options, state.task.tuning.entries().into_iter());
        Self {
            problem: state.problem.into(),
            cuts: state.cuts.shared(&state.relaxation.lp),
            guide: state.incumbent.guide.clone(),
            priorities: state.priorities.clone(),
            cutoff: state.incumbent.pruning_bound(),
            seed: options.seed,
            rapid: options.rapid,
            integrality_tolerance: options.integrality_tolerance,
            tuning: tuning.map(|(key, value, _)| (key.into(), value)).collect(),
            restarts: state.task.restarts,
            cuts_deeply: state.task.cuts_deeply,
            root_cuts: state.tree.root_cuts,
            main_work: state.main_work(),
        }
    }

    /// The options of a worker whose seed is so far from the coordinator's. The cluster minds the
    /// worker's memory, so they have no limit for it.
    pub(super) fn options(&self, seed_offset: u64) -> Result<Options, String> {
        let mut options = Options::new()
            .seed(self.seed.wrapping_add(seed_offset))
            .rapid(self.rapid)
            .integrality_tolerance(self.integrality_tolerance);
        for (key, value) in &self.tuning {
            options = options.set(key, value).map_err(|error| error.to_string())?;
        }
        options.tuning.memory_limit = 0;
        Ok(options)
    }

    pub(super) fn job(&self, options: &Options) -> Job {
        let &Self { cutoff, restarts, cuts_deeply, .. } = self;
        let mut warm_start = WarmStart::from_points(self.guide.clone(), None);
        warm_start.priorities.clone_from(&self.priorities);
        let task = Task { cutoff, restarts, cuts_deeply, ..Task::new(options) };
        Job { problem: (&self.problem).into(), task, warm_start }
    }
}

impl Effort {
    /// That of all a worker's threads so far.
    pub(super) fn of(state: &SearchState) -> Self {
        let statistics = &state.run.statistics;
        Self {
            nodes: state.tree.nodes + statistics.nodes,
            lp_iterations: statistics.lp_iterations,
            work: state.run.stop.clock.now(),
        }
    }

    pub(super) fn since(self, earlier: Self) -> Self {
        Self {
            nodes: self.nodes - earlier.nodes,
            lp_iterations: self.lp_iterations - earlier.lp_iterations,
            work: self.work - earlier.work,
        }
    }
}
