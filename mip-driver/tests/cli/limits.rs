//! Limits, signals and checkpoints.

use std::fs;
use std::io::Write;
use std::process::Command;

use crate::{EXAMPLE, EXAMPLE_OPTIMUM, Folder, json};

#[test]
fn limits_hold_while_reading_and_while_waiting_for_input() {
    let folder = Folder::new();
    assert_eq!(folder.solve("shop.lp --time-limit 0")["status"], "time_limit");
    assert_eq!(folder.solve("shop.lp --memory-limit 1")["status"], "memory_limit");
    let mut child = folder.spawn("solve - --json --time-limit 0.05");
    let _open_input = child.stdin.take();
    assert_eq!(json(child)["status"], "time_limit");
}

#[test]
fn only_the_threads_that_fit_under_the_memory_limit_start() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    let started = |mebibytes: u32| {
        let threads = "--threads 32 --set threads.lag=1";
        let result = folder.solve(&format!("example.lp {threads} --memory-limit {mebibytes}"));
        assert_eq!(result["status"], "optimal");
        assert_eq!(result["objective"], EXAMPLE_OPTIMUM);
        result["counters"]["threads.started"].as_u64().unwrap()
    };
    let all = started(100_000);
    assert!(all >= 31, "{all}");
    assert!((1..all).contains(&started(60)));
}

#[test]
fn a_memory_limit_that_is_far_away_changes_nothing() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    let [free, limited] = [0, 100_000].map(|mebibytes| {
        folder.solve(&format!("example.lp --threads 2 --memory-limit {mebibytes}"))
    });
    for key in ["status", "objective", "nodes", "lp_iterations", "counters"] {
        assert_eq!(free[key], limited[key], "{key}");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_a_status() {
    let folder = Folder::new();
    for signal in ["INT", "TERM"] {
        let mut child = folder.spawn("solve - --json");
        let mut input = child.stdin.take().unwrap();
        // This is more than a pipe holds, so the child is reading by the time it is written.
        input.write_all(&vec![b'\n'; 2 << 20]).unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(json(child)["status"], "interrupted");
    }
}

/// Four knapsacks, whose tree has thousands of nodes.
fn knapsacks() -> String {
    let sum = |factor: usize| -> String {
        (0..36).map(|item| format!(" + {} x{item}", 100 + item * item * factor % 97)).collect()
    };
    let rows = [3, 5, 7, 11].map(|factor| format!("{} <= 2700\n", sum(factor))).concat();
    let names: String = (0..36).map(|item| format!(" x{item}")).collect();
    format!("max\n{}\nst\n{rows}binary\n{names}\nend\n", sum(13))
}

#[test]
fn a_solve_that_is_killed_is_resumed_from_its_checkpoint() {
    let folder = Folder::new();
    folder.write("packing.lp", &knapsacks());
    let mut child = folder.spawn(
        "solve packing.lp --quiet --threads 2 --rapid off --set heuristics=off --set cuts=off \
         --checkpoint run.ckpt.gz --checkpoint-interval 0.01",
    );
    let file = folder.0.path().join("run.ckpt.gz");
    while !file.exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();

    let resumed = folder.solve("packing.lp --resume run.ckpt.gz --solution best.sol");
    assert_eq!(resumed["status"], "optimal");
    assert_eq!(resumed["objective"], folder.solve("packing.lp")["objective"]);
    assert!(folder.run("check packing.lp best.sol", 0).0.contains("passed"));

    let (_, log) = folder.run("solve shop.lp --resume run.ckpt.gz", 1);
    assert!(log.contains("checkpoint run.ckpt.gz: it was written for another model"), "{log}");
    let (_, log) = folder.run("solve packing.lp --resume run.ckpt.gz --solution run.ckpt.gz", 1);
    assert!(log.contains("it is the checkpoint's file"), "{log}");
}
