//! The flags of `solve` that change what is solved or returned.

use std::fs;

use crate::{EXAMPLE, EXAMPLE_OPTIMUM, Folder, NONE};

#[test]
fn the_example_is_solved_and_its_solution_passes_the_check() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    let result = folder.solve("example.lp --solution best.sol");
    assert_eq!(
        (&result["status"], &result["objective"]),
        (&"optimal".into(), &EXAMPLE_OPTIMUM.into())
    );
    assert!(folder.run("check example.lp best.sol", 0).0.contains("passed"));
}

#[test]
fn each_control_has_its_flag() {
    let folder = Folder::new();
    folder.write("example.lp", &fs::read_to_string(EXAMPLE).unwrap());
    folder.write("shop.ord", "# The dear ones first.\nchair 5\nstool -1\n");
    folder.write("tight.lp", "min\n x\nst\n x >= 1.0001\nbounds\n x <= 1\nend");
    let runs = [
        ("shop.lp --cutoff 24", "cutoff"),
        ("shop.lp --cutoff -1e3 --priorities shop.ord --integrality-tolerance 0.01", "optimal"),
        ("example.lp --target 1e6", "target_reached"),
        ("example.lp --solution-limit 1", "solution_limit"),
        ("example.lp --absolute-gap 1e6 --rapid off", "gap_limit"),
        ("tight.lp", "infeasible"),
        ("tight.lp --feasibility-tolerance 1e-3", "optimal"),
    ];
    for (arguments, status) in runs {
        assert_eq!(folder.solve(arguments)["status"], status, "{arguments}");
    }
    assert!(
        folder.run("solve shop.lp --feasibility-tolerance 1", 2).1.contains("from 1e-9 to 1e-2")
    );
    folder.write("shop.ord", "chair 5\ntable 1\n");
    assert!(folder.run("solve shop.lp --priorities shop.ord", 1).1.contains("line 2: `table`"));
}

#[test]
fn several_objectives_each_get_their_value() {
    let folder = Folder::new();
    folder.write("goals.lp", include_str!("../cases/lp-several-objectives.lp"));
    let cost = serde_json::json!({"name": "cost", "priority": -1, "weight": -1.5, "value": 12.0});
    assert_eq!(folder.solve("goals.lp")["objectives"][2], cost);
    folder.run("solve goals.lp --solution best.sol", 0);
    folder.run("check goals.lp best.sol", 0);
}

#[test]
fn relaxing_drops_integrality() {
    let objective = Folder::new().solve("shop.lp --relax")["objective"].as_f64().unwrap();
    assert!((objective - 73.0 / 3.0).abs() < 1e-6);
}

#[test]
fn a_start_is_the_first_incumbent() {
    let folder = Folder::new();
    folder.write("start.sol", "chair 3\nstool 2\n");
    assert_eq!(folder.solve("shop.lp --start start.sol --node-limit 0")["objective"], 23.0);
}

#[test]
fn duals_and_ranges_are_printed_as_tables_and_as_json() {
    let folder = Folder::new();
    let result = folder.solve("shop.lp --relax --ranging --lp-method barrier");
    let (wood, stool) = (&result["rows"][0], &result["variables"][1]);
    assert_eq!(
        (&wood["name"], &wood["status"], &stool["cost_to"]),
        (&"wood".into(), &"at_upper".into(), &"inf".into())
    );
    for (found, expected) in [
        (&wood["dual"], 5.0 / 3.0),
        (&wood["side_from"], 8.0),
        (&wood["side_to"], 17.0),
        (&stool["cost_from"], 10.0 / 3.0),
    ] {
        assert!((found.as_f64().unwrap() - expected).abs() < 1e-9, "{result}");
    }
    let text = folder.run("solve shop.lp --relax --duals", 0).0;
    assert!(text.contains("wood        13  1.66666666667  at_upper"), "{text}");
    folder.write("none.lp", &NONE.replace("1.7", "1"));
    assert!(folder.solve("none.lp --relax --duals")["rows"][1]["farkas"].as_f64().unwrap() > 0.0);
    assert_eq!(folder.solve("shop.lp --relax").get("rows"), None);
}

#[test]
fn a_written_basis_starts_the_next_solve_and_a_bad_one_is_refused_by_its_line() {
    let folder = Folder::new();
    folder.solve("shop.lp --relax --write-basis shop.bas");
    let written = folder.read("shop.bas");
    assert!(written.starts_with("* mip-driver basis format 1\n"), "{written}");
    assert!(written.ends_with(" XU chair     wood\n UL stool\nENDATA\n"), "{written}");
    assert_eq!(
        folder.solve("shop.lp --relax --basis shop.bas --write-basis shop.bas")["lp_iterations"],
        0
    );
    for (old, new, message) in [
        ("stool", "bench", "bad.bas, line 4: `bench` is not a variable"),
        ("XU", "XX", "bad.bas, line 3: expected"),
        ("format 1", "format 2", "this release reads format 1"),
        ("ENDATA", "", "truncated"),
    ] {
        folder.write("bad.bas", &written.replace(old, new));
        let log = folder.run("solve shop.lp --relax --basis bad.bas", 1).1;
        assert!(log.contains(message), "{log}");
    }
    assert!(folder.run("solve shop.lp --write-basis shop.bas", 0).1.contains("not written"));
    assert_eq!(folder.read("shop.bas"), written);
}
