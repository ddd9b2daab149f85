//! Stopping and going on: no node is lost, and a file that does not fit is refused.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::Duration;

use mip_driver::{
    Interrupt, Model, Objective, Options, Outcome, Rapid, Sense, SolveError, Solver, Status,
};
use tempfile::TempDir;

use crate::models::{
    Known, bare, colouring, counter, depots, knapsacks, market_split_with_fee, members, needle,
    options,
};
use crate::stored_checkpoint::{self, CAPACITY, ITEMS, resealed, resume_from};

/// Written by the first release with checkpoints, and never to be written again.
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/solver/format-1.checkpoint");

const SHORT_LAG: (&str, &str) = ("threads.lag", "20000");
const NO_RESTARTS: (&str, &str) = ("restarts", "off");

fn scratch() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("search.checkpoint");
    (folder, file)
}

fn knapsacks_with_slacks() -> Known {
    let (model, weights) = (stored_checkpoint::model(), stored_checkpoint::weights());
    let loads = |subset| weights.each_ref().map(|row| members(subset, row).sum::<f64>());
    let fits = |loads: &[f64; 4]| loads[..3].iter().all(|&load| load <= CAPACITY);
    let profit = |loads: [f64; 4]| (loads.iter().sum::<f64>() - 10.0) / 4.0;
    Known { model, optimum: (0..1 << ITEMS).map(loads).filter(fits).map(profit).reduce(f64::max) }
}

/// Calls `act` once, when the calling thread has come to so many fractional points.
fn solve_and_act(model: &Model, options: &Options, points: u32, mut act: impl FnMut()) -> Outcome {
    let mut seen = 0;
    let solver = Solver::new(model, options).heuristic(|_| {
        seen += 1;
        if seen == points {
            act();
        }
        Ok(None)
    });
    solver.solve().unwrap()
}

/// Runs solves that each go on from the last, until one is not stopped. Returns all their outcomes.
fn chain(known: &Known, options: &Options, solve: impl Fn(Options) -> Outcome) -> Vec<Outcome> {
    let (_folder, file) = scratch();
    let mut outcomes = vec![solve(options.clone().checkpoint(&file))];
    while !matches!(outcomes.last().unwrap().status, Status::Optimal | Status::Infeasible) {
        assert!(outcomes.len() < 500, "{:?}", outcomes.last());
        outcomes.push(solve(options.clone().checkpoint(&file).resume(&file)));
    }
    known.assert_proved(outcomes.last().unwrap());
    outcomes
}

#[test]
fn short_solves_that_each_resume_the_last_prove_the_optimum() {
    let (mut resumed_nodes, mut completions) = (0, 0);
    let models = [knapsacks(1), depots(2), colouring(4, 3), knapsacks_with_slacks()];
    let plain = options(&[("heuristics", "off"), NO_RESTARTS]).rapid(Rapid::Off);
    for known in models {
        for options in [&options(&[]), &plain, &bare(&[])] {
            let outcomes = chain(&known, options, |options| known.solve(&options.node_limit(20)));
            for outcome in &outcomes {
                resumed_nodes += counter(outcome, "checkpoints.resumed_nodes");
                completions += counter(outcome, "checkpoints.completions");
            }
        }
    }
    assert!(resumed_nodes > 0 && completions > 0, "{resumed_nodes} {completions}");
}

#[test]
fn an_interrupt_loses_no_node_of_any_thread() {
    let mut shared_nodes = 0;
    for (seed, threads) in (0..12).zip([1, 2, 4].into_iter().cycle()) {
        let (known, options) = (needle(seed), bare(&[SHORT_LAG]).rapid(Rapid::Off));
        let outcomes = chain(&known, &options.threads(threads), |options| {
            let interrupt = Interrupt::new();
            let options = options.interrupt(interrupt.clone());
            solve_and_act(&known.model, &options, 300, || interrupt.trigger())
        });
        shared_nodes += outcomes.iter().map(|of| counter(of, "threads.shared_nodes")).sum::<u64>();
    }
    assert!(shared_nodes > 0);
}

#[test]
fn a_checkpoint_from_the_middle_of_a_solve_has_the_nodes_of_every_thread() {
    let mut resumed_nodes = 0;
    for (seed, threads) in (0..12).zip([1, 2, 4].into_iter().cycle()) {
        let (known, (folder, file)) = (needle(seed), scratch());
        let (options, copy) = (bare(&[SHORT_LAG]).rapid(Rapid::Off), folder.path().join("copy"));
        let saving = options.clone().threads(threads).checkpoint(&file);
        let saving = saving.checkpoint_interval(Duration::from_millis(1));
        let outcome = solve_and_act(&known.model, &saving, 300, || _ = fs::copy(&file, &copy));
        known.assert_proved(&outcome);
        if copy.exists() {
            let resumed = known.prove(&options.resume(&copy));
            resumed_nodes += counter(&resumed, "checkpoints.resumed_nodes");
        }
    }
    assert!(resumed_nodes > 0);
}

#[test]
fn a_solve_that_writes_checkpoints_is_the_same_in_every_run() {
    let (model, (_folder, file)) = (market_split_with_fee(1e4), scratch());
    let options = bare(&[SHORT_LAG]).rapid(Rapid::Off).threads(3).gap(0.05).checkpoint(&file);
    let options = options.checkpoint_interval(Duration::from_millis(1));
    let run = || {
        let outcome = model.solve(&options).unwrap();
        assert_eq!(outcome.status, Status::GapLimit);
        assert!(counter(&outcome, "checkpoints.written") > 1);
        (outcome.statistics.nodes, fs::read(&file).unwrap())
    };
    let first = run();
    assert!((0..3).all(|_| run() == first));
}

#[test]
fn a_resumed_solve_repeats_no_finished_work() {
    let (known, (_folder, file)) = (knapsacks(2), scratch());
    let options = bare(&[NO_RESTARTS]).rapid(Rapid::Off);
    let nodes = known.prove(&options).statistics.nodes;
    let stopped = known.solve(&options.clone().node_limit(nodes * 3 / 4).checkpoint(&file));

    // A solve that stops before it has begun leaves the checkpoint as good as it was.
    let options = options.resume(&file).checkpoint(&file);
    let idle = known.solve(&options.clone().time_limit(Duration::ZERO));
    assert_eq!((idle.objective(), idle.bound), (stopped.objective(), stopped.bound));

    assert!((1..nodes / 2).contains(&known.prove(&options).statistics.nodes));
    assert_eq!(known.prove(&options).statistics.nodes, 0);
}

#[test]
fn an_lp_keeps_its_solution_and_still_gives_its_duals() {
    let (Known { model, .. }, (_folder, file)) = (depots(1), scratch());
    let options = options(&[]).relax(true).duals(true);
    let first = model.solve(&options.clone().checkpoint(&file)).unwrap();
    let second = model.solve(&options.resume(&file)).unwrap();
    assert_eq!(second.status, Status::Optimal);
    assert!((first.objective().unwrap() - second.objective().unwrap()).abs() < 1e-9);
    assert!(second.duals.is_some());
}

#[test]
fn the_checkpoint_of_the_first_format_is_resumed() {
    let outcome = knapsacks_with_slacks().prove(&options(&[]).resume(STORED));
    assert!(counter(&outcome, "checkpoints.resumed_nodes") > 1);
    assert!(counter(&outcome, "checkpoints.completions") > 0);
}

#[track_caller]
fn refusal(result: Result<Outcome, SolveError>) -> (ErrorKind, String) {
    let Err(SolveError::Checkpoint { cause, .. }) = result else { panic!("{result:?}") };
    (cause.kind(), cause.to_string())
}

#[test]
fn a_checkpoint_is_refused_for_another_model_or_question() {
    let (Known { model, .. }, resuming) = (knapsacks_with_slacks(), options(&[]).resume(STORED));
    let mut other = model.clone();
    other.add_binary("").unwrap();
    for (model, options, reason) in [
        (&other, resuming.clone(), "for another model"),
        (&model, resuming.clone().relax(true), "without the option `relax`"),
        (&model, resuming.clone().cutoff(1.0), "without a cutoff"),
        (&model, resuming.feasibility_tolerance(1e-8), "with the feasibility tolerance 1e-6"),
    ] {
        let expected = (ErrorKind::InvalidData, format!("it was written {reason}"));
        assert_eq!(refusal(model.solve(&options)), expected);
    }
}

#[test]
fn a_solve_that_cannot_have_checkpoints_fails_before_it_begins() {
    let (Known { mut model, .. }, (folder, file)) = (needle(0), scratch());
    let saving = Options::new().checkpoint(&file);
    let lazy = Solver::new(&model, &saving).lazy_rows(|_| Vec::new());
    assert_eq!(refusal(lazy.solve()).1, "a solve with lazy rows has no checkpoints");
    let nowhere = Options::new().checkpoint(folder.path().join("missing/file"));
    assert_eq!(refusal(model.solve(&nowhere)).0, ErrorKind::NotFound);
    assert_eq!(refusal(model.solve(&Options::new().resume(&file))).0, ErrorKind::NotFound);

    let first = model.variables().next().unwrap().variable;
    let objectives = [1, 2].map(|priority| Objective::new("", first).priority(priority));
    model.set_objectives(Sense::Minimize, objectives).unwrap();
    assert!(refusal(model.solve(&saving)).1.contains("several priorities"));
    assert!(!file.exists());
}

#[test]
fn a_damaged_or_truncated_file_is_refused() {
    let (bytes, signature) = (fs::read(STORED).unwrap(), "mip-driver checkpoint\n".len());
    let reason = |bytes: &[u8]| refusal(resume_from(bytes)).1;
    let flipped = |at: usize| {
        let mut bytes = bytes.clone();
        bytes[at] ^= 2;
        bytes
    };
    for at in (0..bytes.len()).step_by(11).chain([bytes.len() - 1]) {
        assert_eq!(reason(&bytes[..at]), "it is damaged or cut short");
        let expected = if at < signature { "it is not a checkpoint" } else { "it is damaged" };
        assert!(reason(&flipped(at)).starts_with(expected));
    }
    let later = resealed(flipped(signature));
    assert_eq!(reason(&later), "it has format 3, and this release reads up to 1");
}

#[test]
fn wrong_content_under_a_right_checksum_causes_no_panic() {
    let bytes = fs::read(STORED).unwrap();
    let is_refused = |&at: &usize| {
        let mut bytes = bytes.clone();
        bytes[at] ^= 0x40;
        resume_from(&resealed(bytes)).is_err()
    };
    let (refused, read): (Vec<_>, Vec<_>) = (0..bytes.len()).step_by(3).partition(is_refused);
    assert!(!refused.is_empty() && !read.is_empty());
}
