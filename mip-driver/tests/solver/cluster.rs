//! One tree on a simulated cluster, whose workers die and whose updates get lost.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use mip_driver::{Cluster, ClusterWorker, Interrupt, Options, Outcome, Rapid, Solver, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

use crate::agreement::check_exactly;
use crate::models::{
    Known, MODES, bare, colouring, counter, depots, knapsacks, long_knapsacks, needle, options,
};

/// A task is over after a few nodes.
const SHORT_TASKS: (&str, &str) = ("threads.lag", "1000");

/// Runs the tasks in a random order. It starts with two workers, and gains one with every other task.
struct Simulation<'a> {
    setup: Vec<u8>,
    workers: BTreeMap<usize, ClusterWorker>,
    waiting: VecDeque<(usize, Vec<u8>)>,
    threads: usize,
    finished: usize,
    random: Xoshiro256PlusPlus,
    /// Is told how many tasks have come back.
    on_task: Box<dyn FnMut(usize) + 'a>,
}

impl Simulation<'_> {
    const MOST_WORKERS: usize = 4;

    fn new(threads: usize) -> Self {
        Self {
            setup: Vec::new(),
            workers: BTreeMap::new(),
            waiting: VecDeque::new(),
            threads,
            finished: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            on_task: Box::new(|_| {}),
        }
    }

    fn run(&mut self, worker: usize, task: Vec<u8>) -> Vec<u8> {
        let start = || ClusterWorker::start(self.setup.clone(), self.threads).unwrap();
        self.workers.entry(worker).or_insert_with(start).run(task, &Interrupt::new()).unwrap()
    }
}

impl Cluster for Simulation<'_> {
    fn share(&mut self, setup: Vec<u8>) {
        (self.setup, self.workers, self.waiting) = (setup, BTreeMap::new(), VecDeque::new());
    }

    fn workers(&mut self) -> Vec<usize> {
        (0..Self::MOST_WORKERS.min(2 + self.finished / 2)).collect()
    }

    fn submit(&mut self, worker: usize, task: Vec<u8>) {
        self.waiting.insert(self.random.random_range(0..=self.waiting.len()), (worker, task));
    }

    fn finished(&mut self) -> Vec<(usize, Vec<u8>)> {
        let (worker, task) = self.waiting.pop_front().expect("an open tree has a task");
        let mut runner = worker;
        match self.random.random_range(0..10) {
            0 => drop(self.workers.remove(&worker)),
            1 => drop(self.run(worker, task.clone())),
            2 => runner = (worker + 1) % Self::MOST_WORKERS,
            _ => {}
        }
        self.finished += 1;
        (self.on_task)(self.finished);
        vec![(worker, self.run(runner, task))]
    }
}

fn solve(known: &Known, options: &Options, cluster: Simulation<'_>) -> Outcome {
    let outcome = Solver::new(&known.model, options).cluster(cluster).solve().unwrap();
    outcome.solution.iter().for_each(|solution| check_exactly(&known.model, solution).unwrap());
    assert_eq!(counter(&outcome, "threads.abandoned"), 0);
    outcome
}

#[test]
fn a_cluster_races_and_then_divides_the_tree_in_each_mode() {
    let mut counts = [("cluster.racers", 0), ("cluster.tasks", 0)];
    let no_heuristics = options(&[SHORT_TASKS, ("heuristics", "off")]);
    for known in [knapsacks(1), knapsacks(3), depots(2), colouring(4, 5), colouring(4, 3)] {
        for (mode, threads) in MODES.into_iter().zip([2, 1, 1]) {
            for options in [bare(&[SHORT_TASKS]), no_heuristics.clone()] {
                let outcome = solve(&known, &options.rapid(mode), Simulation::new(threads));
                known.assert_proved(&outcome);
                counts.iter_mut().for_each(|(name, count)| *count += counter(&outcome, name));
            }
        }
    }
    assert!(counts.iter().all(|(_, count)| *count > 0), "{counts:?}");
}

#[test]
fn a_worker_that_has_fixed_many_columns_has_the_cluster_restart() {
    let known = long_knapsacks();
    let off = ["heuristics", "heuristics.rounding", "cuts"].map(|key| (key, "off"));
    let options = options(&off).set(SHORT_TASKS.0, SHORT_TASKS.1).unwrap().rapid(Rapid::Off);
    let outcome = solve(&known, &options, Simulation::new(1));
    known.assert_proved(&outcome);
    assert!(counter(&outcome, "tree.restarts") > 0 && counter(&outcome, "cluster.workers") > 0);
}

#[test]
fn no_node_is_lost_with_a_worker_or_an_update() {
    let mut workers = 0;
    for (seed, threads) in (0..10).zip([1, 3].into_iter().cycle()) {
        let (known, options) = (needle(seed), bare(&[SHORT_TASKS]).rapid(Rapid::Off));
        let outcome = solve(&known, &options, Simulation::new(threads));
        known.assert_proved(&outcome);
        workers = workers.max(counter(&outcome, "cluster.workers"));
    }
    assert_eq!(workers, Simulation::MOST_WORKERS as u64);
}

#[test]
fn the_checkpoints_of_a_cluster_have_the_nodes_that_are_lent_out() {
    let mut interrupted = 0;
    for known in (0..6).map(needle) {
        let (folder, interrupt) = (TempDir::new().unwrap(), Interrupt::new());
        let [last, earlier] = ["last", "earlier"].map(|name| folder.path().join(name));
        let options = bare(&[SHORT_TASKS]).rapid(Rapid::Off);
        let saving = options.clone().checkpoint(&last).checkpoint_interval(Duration::ZERO);
        let on_task = Box::new(|count| match count {
            6 => drop(std::fs::copy(&last, &earlier).unwrap()),
            7 => interrupt.trigger(),
            _ => {}
        });
        let cluster = Simulation { on_task, ..Simulation::new(1) };
        if solve(&known, &saving.interrupt(interrupt.clone()), cluster).status
            == Status::Interrupted
        {
            interrupted += 1;
            known.prove(&options.clone().resume(&earlier));
            known.assert_proved(&solve(&known, &options.resume(&last), Simulation::new(1)));
        }
    }
    assert!(interrupted > 0);
}

#[test]
fn a_gap_ends_the_search_of_a_cluster_with_a_true_bound() {
    let (known, options) = (knapsacks(1), bare(&[SHORT_TASKS]).rapid(Rapid::Off).gap(0.01));
    let outcome = solve(&known, &options, Simulation::new(1));
    assert_eq!(outcome.status, Status::GapLimit);
    assert!(outcome.gap() <= Some(0.01) && outcome.bound >= known.optimum);
}

#[test]
fn a_search_with_a_node_limit_keeps_its_nodes() {
    let options = bare(&[SHORT_TASKS]).rapid(Rapid::Off).node_limit(20);
    let outcome = solve(&knapsacks(1), &options, Simulation::new(1));
    assert_eq!((outcome.statistics.nodes, counter(&outcome, "cluster.workers")), (20, 0));
}
