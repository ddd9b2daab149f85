//! One search from start to end: presolve, the tree, and again after each restart.

use super::components::fix_small_components;
use super::{Ending, Halt, Task, Tree};
use crate::model::{Incumbent, Problem, Recipient, Run, Status};
use crate::presolve::symmetry::break_symmetry;
use crate::presolve::{Postsolve, Presolved, presolve};
use crate::site::{Pseudocosts, Site, known};

/// Presolve counts no work of its own. This much for each nonzero is about what it takes.
const PRESOLVE_WORK_PER_NONZERO: u64 = 400;

/// What is known about a problem before its search begins, by its columns.
#[derive(Default)]
pub(crate) struct Seed {
    pub(crate) pseudocosts: Option<Pseudocosts>,
    /// A good point to search near.
    pub(crate) guide: Option<Vec<f64>>,
    /// For debugging, an optimal solution that nothing may cut off.
    pub(crate) known: Option<Vec<f64>>,
}

/// Passes on the solutions of a presolved problem as those of its input.
struct Restorer<'a> {
    postsolve: &'a Postsolve,
    recipient: &'a mut dyn Recipient,
}

impl Recipient for Restorer<'_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run<'_>) -> bool {
        self.recipient.accept(&self.postsolve.restore(point), finder, run)
    }
}

/// Searches the problem, and hands each improving solution to the recipient.
pub(crate) fn optimise(
    problem: &Problem,
    task: Task,
    seed: Seed,
    recipient: &mut dyn Recipient,
    run: &mut Run<'_>,
) -> Ending {
    let presolve_work = PRESOLVE_WORK_PER_NONZERO * problem.rows.nonzero_count() as u64;
    let presolved = presolve(problem, &run.options.tuning, &run.stop, &mut run.statistics.counters);
    let Presolved::Reduced { mut problem, postsolve } = presolved else {
        if seed.known.is_some() {
            known::report_lost("presolve", run);
        }
        return Ending { status: Status::Optimal, work: presolve_work };
    };
    let seed = seed.projected(&problem, &postsolve, run);
    let recipient = &mut Restorer { postsolve: &postsolve, recipient };
    let ending = if task.is_fresh() && reduce_further(&mut problem, task, run) {
        optimise(&problem, Task { is_reduced: true, ..task }, seed, recipient, run)
    } else {
        if task.is_whole_model() {
            run.note(&describe(&problem, task));
        }
        search(&problem, task, seed, recipient, run)
    };
    Ending { work: ending.work + presolve_work, ..ending }
}

/// The reductions that are tried once, on the whole model. Says whether to presolve again.
fn reduce_further(problem: &mut Problem, task: Task, run: &mut Run<'_>) -> bool {
    let tuning = &run.options.tuning;
    let may_split = tuning.presolve && tuning.presolve_dual && tuning.presolve_components;
    let has_split = may_split && problem.is_integer.contains(&true) && fix_small_components(problem, task, run);
    break_symmetry(problem, tuning, &run.stop, &mut run.statistics.counters) || has_split
}

fn search(
    problem: &Problem,
    task: Task,
    seed: Seed,
    recipient: &mut dyn Recipient,
    run: &mut Run<'_>,
) -> Ending {
    let mut site = Site::new(problem, Incumbent::new(problem, task.cutoff, recipient), run);
    site.is_nested = task.nesting() > 0;
    site.incumbent.guide = seed.guide;
    if let Some(pseudocosts) = seed.pseudocosts {
        site.pseudocosts = pseudocosts;
    }
    site.expect(seed.known);
    let mut tree = Tree::new(site, task);
    let halt = tree.run();
    let known = tree.site.check_expectation().map(<[f64]>::to_vec);
    let work = tree.site.work();
    if task.is_whole_model() && std::env::var("DBG").is_ok() { eprintln!("WORK t={:.2} all {} eng {} lp {} other {} | rapid {} heur {} strong {} cut {}", tree.site.run.stop.elapsed().as_secs_f64(), work/1000000, tree.site.engine.statistics().work/1000000, tree.site.relaxation.lp.work()/1000000, tree.site.other_work/1000000, tree.rapid.work()/1000000, tree.scheduler.work()/1000000, tree.strong.work()/1000000, tree.cutting_work/1000000); }
    if let Halt::Ended(status) = halt {
        return Ending { status, work };
    }
    let restarted = tree.problem_for_restart();
    // The rest of the tree is freed before the next one is built.
    let Site { mut incumbent, pseudocosts, run, .. } = tree.into_site();
    run.count("tree.restarts", 1);
    let seed = Seed { pseudocosts: Some(pseudocosts), guide: incumbent.guide.clone(), known };
    let task = Task { cutoff: incumbent.cutoff(), restarts: task.restarts + 1, ..task };
    let ending = optimise(&restarted, task, seed, &mut incumbent, run);
    Ending { work: ending.work + work, ..ending }
}

impl Seed {
    fn projected(self, reduced: &Problem, postsolve: &Postsolve, run: &mut Run<'_>) -> Self {
        let origins = (0..reduced.column_count()).map(|column| postsolve.origin(column));
        let snapped = |mut point: Vec<f64>| {
            reduced.snap(&mut point);
            point
        };
        Self {
            pseudocosts: self.pseudocosts.map(|pseudocosts| pseudocosts.carried_over(origins)),
            guide: self.guide.map(|guide| snapped(postsolve.project(&guide))),
            known: self
                .known
                .and_then(|known| known::surviving(postsolve.project(&known), reduced, run)),
        }
    }
}

fn describe(problem: &Problem, task: Task) -> String {
    format!(
        "{}: {} rows, {} columns ({} integer) and {} nonzeros",
        if task.restarts == 0 { "presolved" } else { "restarted" },
        problem.row_count(),
        problem.column_count(),
        problem.is_integer.iter().filter(|&&is_integer| is_integer).count(),
        problem.rows.nonzero_count(),
    )
}
