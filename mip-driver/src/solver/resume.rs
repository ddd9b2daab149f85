//! Going on from a checkpoint: its problem is searched in place of the model's, from its open nodes.
//!
//! A solution of that problem gives the model's variables by their definitions. The few that have
//! none, such as a slack that presolve has removed, are found by a search with the others fixed.
//! Either way the point then meets the same check as any other.

use std::io::{self, ErrorKind};

use crate::checkpoint::{self, Checkpoint, Definition, Remainder, SavedSearch, Writer};
use crate::control::{End, Offer, Options, Run, SolveError, Task};
use crate::model::{Model, levels};
use crate::node::{Job, WarmStart};
use crate::pools::{Caller, Forwarder, Incumbent};
use crate::problem::{Formulation, Problem};
use crate::solve::{REPAIR_LOSS, solve};

/// A restart drops the tree, which is allowed only if it has fewer open nodes than this.
const SMALL_TREE: usize = 100;

/// The limits of the search that completes a solution. Presolve and one LP are nearly always enough.
const COMPLETION_NODES: u64 = 1_000;
const COMPLETION_WORK: u64 = 10_000_000_000;

/// The checkpoint that a solve goes on from, and the one that it writes.
#[derive(Default)]
pub(super) struct Checkpoints {
    pub(super) resumed: Option<Checkpoint>,
    pub(super) writer: Option<Writer>,
}

/// Passes on the solutions of a checkpoint's problem as those of the model's.
struct Restorer<'a> {
    /// The model's problem and task.
    job: &'a Job,
    saved: Problem,
    definitions: &'a [Option<Definition>],
    caller: &'a mut dyn Caller,
}

impl Checkpoints {
    /// Reads and tries the files that the options name.
    pub(super) fn open(
        model: &Model,
        options: &Options,
        has_lazy_rows: bool,
    ) -> Result<Self, SolveError> {
        let Some(path) = options.resume.as_ref().or(options.checkpoint.as_ref()) else {
            return Ok(Self::default());
        };
        let has_priorities = levels(model.objectives()).len() > 1;
        if has_lazy_rows || has_priorities {
            let what = if has_lazy_rows { "lazy rows" } else { "objectives of several priorities" };
            let reason = format!("a solve with {what} has no checkpoints");
            return Err(checkpoint::error_in(
                path,
                io::Error::new(ErrorKind::InvalidInput, reason),
            ));
        }
        let resumed = options.resume.as_ref().map(|path| checkpoint::read(path, model, options));
        let resumed = resumed.transpose()?;
        let writer = options.checkpoint.as_ref().map(|path| {
            let content = resumed.clone().unwrap_or_else(|| Checkpoint::new(model, options));
            Writer::new(path, options.checkpoint_interval, model, content)
        });
        Ok(Self { writer: writer.transpose()?, resumed })
    }
}

/// Takes the checkpoint's solution and bound, and searches what it has left. If that is the whole
/// job, there is no end yet.
pub(super) fn resume(
    checkpoint: Checkpoint,
    formulation: &Formulation<'_>,
    job: &mut Job,
    caller: &mut dyn Caller,
    run: &mut Run,
) -> Option<End> {
    if let Some(values) = checkpoint.solution {
        let point = formulation.point(values.into_iter().enumerate());
        match caller.accept(&point, "checkpoint", run) {
            Offer::Improved => job.warm_start.guide = Some(point),
            Offer::NotBetter => {}
            // It has passed the check when it was read, so the limit on solutions has refused it.
            _ => return Some(run.stop.reason().map_or(End::Undecided, End::Limit)),
        }
    }
    run.raise_bound(checkpoint.bound);
    let cutoff = Incumbent::cutoff_below(&job.problem, run.best_objective());
    job.task.cutoff = job.task.cutoff.min(cutoff);
    match checkpoint.remainder {
        Remainder::Everything => None,
        Remainder::Search(search) => Some(search_rest(&search, job, caller, run)),
        Remainder::Nothing => Some(End::below(job.task.cutoff)),
    }
}

fn search_rest(search: &SavedSearch, job: &Job, caller: &mut dyn Caller, run: &mut Run) -> End {
    let (problem, open_nodes) = (Problem::from(&search.problem), search.nodes.open.len());
    run.count("checkpoints.resumed_nodes", open_nodes);
    run.note(&format!(
        "resumed: {} rows, {} columns and {open_nodes} open nodes",
        problem.row_count(),
        problem.column_count(),
    ));
    let definitions = &search.definitions;
    let mut restorer = Restorer { job, saved: problem.clone(), definitions, caller };
    let mut warm_start = WarmStart::from_checkpoint(search);
    warm_start.guide = job.warm_start.guide.as_ref().map(|guide| restorer.project(guide));
    warm_start.priorities = restorer.inherited(&job.warm_start.priorities);
    // As after a restart, the problem rests on the cutoff and has had the dearer reductions.
    let mut task = Task { restarts: 1, may_reformulate: false, ..job.task.clone() };
    (task.tuning.presolve_components, task.tuning.presolve_symmetry) = (false, false);
    task.tuning.restarts &= open_nodes < SMALL_TREE;
    solve(Job { problem, task, warm_start }, &mut restorer, run)
}

impl Restorer<'_> {
    /// Each variable that depends on one saved column alone, with that column and its definition.
    fn simple_definitions(&self) -> impl Iterator<Item = (usize, usize, &Definition)> {
        self.definitions.iter().enumerate().filter_map(|(variable, definition)| {
            let definition = definition.as_ref()?;
            Some((variable, definition.only_column()?, definition))
        })
    }

    /// A point of the saved problem that is like this one of the model. It need not be feasible.
    fn project(&self, point: &[f64]) -> Vec<f64> {
        let mut projected = vec![0.0; self.saved.column_count()];
        for (variable, column, definition) in self.simple_definitions() {
            projected[column] = definition.inverse(point[variable]);
        }
        self.saved.snap(&mut projected);
        projected
    }

    /// The branching priorities of the saved columns. An empty list stays empty.
    fn inherited(&self, priorities: &[i32]) -> Vec<i32> {
        let mut inherited = Vec::new();
        for (variable, column, _) in self.simple_definitions() {
            if let Some(&priority) = priorities.get(variable).filter(|&&priority| priority != 0) {
                inherited.resize(self.saved.column_count(), 0);
                inherited[column] = priority;
            }
        }
        inherited
    }

    /// The model's point, with zero for the variables that have no definition.
    fn restore(&self, point: &[f64]) -> Vec<f64> {
        let value = |each: &Option<Definition>| each.as_ref().map_or(0.0, |of| of.value_at(point));
        let mut restored: Vec<_> = self.definitions.iter().map(value).collect();
        restored.resize(self.job.problem.column_count(), 0.0);
        restored
    }

    fn defines_all(&self) -> bool {
        self.definitions.iter().all(Option::is_some)
    }

    /// The model's problem with the defined variables fixed at the point, or only its integers.
    fn fixed_at(&self, point: &[f64], fixes_reals: bool) -> Problem {
        let mut problem = self.job.problem.clone();
        for (column, definition) in self.definitions.iter().enumerate() {
            if definition.is_some() && (fixes_reals || problem.is_integer[column]) {
                (problem.lower[column], problem.upper[column]) = (point[column], point[column]);
            }
        }
        problem
    }
}

impl Caller for Restorer<'_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run) -> Offer {
        let (objective, mut point) = (self.saved.objective(point), self.restore(point));
        let cutoff = objective + REPAIR_LOSS * objective.abs().max(1.0);
        self.job.problem.snap(&mut point);
        if self.defines_all() && self.job.problem.objective(&point) <= cutoff {
            let offer = self.caller.accept(&point, finder, run);
            if !offer.is_refused() {
                return offer;
            }
        }
        run.count("checkpoints.completions", 1);
        let task = self.job.task.sub_mip(cutoff, COMPLETION_NODES, COMPLETION_WORK);
        // The reals are freed only if their rounding errors leave no solution.
        for fixes_reals in [true, false] {
            let warm_start = WarmStart::from_points(Some(point.clone()), None);
            let job =
                Job { problem: self.fixed_at(&point, fixes_reals), task: task.clone(), warm_start };
            let mut forwarder = Forwarder::new(self.caller, |point, _, caller, run| {
                caller.accept(point, finder, run)
            });
            solve(job, &mut forwarder, run);
            if forwarder.last.is_some() {
                return Offer::Improved;
            }
        }
        Offer::Infeasible
    }

    fn take_proposals(&mut self, point: Option<&[f64]>, run: &mut Run) -> Option<Vec<f64>> {
        let point = point.filter(|_| self.defines_all()).map(|point| self.restore(point));
        self.caller.take_proposals(point.as_deref(), run).map(|best| self.project(&best))
    }

    fn outer(&mut self) -> Option<&mut dyn Caller> {
        Some(self.caller)
    }

    fn definitions(&self) -> Vec<Option<Definition>> {
        self.definitions.to_vec()
    }
}
