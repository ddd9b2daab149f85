//! Where input comes from and results go, and that no file is lost on the way.

use std::fs;
use std::io::Write;

use crate::{Folder, NONE, SHOP, json, printed};

#[test]
fn solution_files_have_miplibs_layout() {
    let folder = Folder::new();
    folder.solve("shop.lp --solution best.sol");
    assert_eq!(folder.read("best.sol"), "=obj= 23\nchair 3\nstool 2\n");
    folder.write("none.lp", "min\n x\nst\n x <= -1\nend");
    assert!(folder.solve("none.lp --solution best.sol")["objective"].is_null());
    assert_eq!(folder.read("best.sol"), "=infeas=\n");
}

#[test]
fn a_model_may_come_from_standard_input() {
    let folder = Folder::new();
    let mut child = folder.spawn("solve - --json");
    child.stdin.take().unwrap().write_all(SHOP.as_bytes()).unwrap();
    assert_eq!(json(child)["objective"], 23.0);
}

#[test]
fn a_path_that_cannot_be_written_is_reported_before_the_solve() {
    let folder = Folder::new();
    for command in ["solve shop.lp --solution", "solve shop.lp --report", "explain shop.lp --write"]
    {
        for path in ["missing/best", ".", "shop.lp"] {
            let (result, log) = folder.run(&format!("{command} {path}"), 1);
            let is_told = log.starts_with(&format!("error: cannot write {path}"));
            assert!(result.is_empty() && is_told, "{log}");
        }
    }
    assert_eq!(folder.read("shop.lp"), SHOP);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_does_not_lose_the_result() {
    let folder = Folder::new();
    for flag in ["--solution", "--report"] {
        let (result, log) = folder.run(&format!("solve shop.lp {flag} /dev/full"), 1);
        assert!(result.contains("23") && log.contains("cannot write /dev/full"));
    }
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output = folder.command("solve shop.lp").stdout(full).output().unwrap();
    assert!(printed(output, 1).1.contains("cannot write to standard output"));
}

#[test]
fn closed_pipes_do_not_stop_the_solution_from_being_written() {
    let folder = Folder::new();
    let mut child = folder.spawn("solve - --solution best.sol");
    drop((child.stdout.take(), child.stderr.take()));
    child.stdin.take().unwrap().write_all(SHOP.as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(folder.read("best.sol").starts_with("=obj= 23"));
}

#[test]
fn an_unreadable_file_gets_its_name_line_and_cause() {
    let folder = Folder::new();
    folder.write("comma.lp", &SHOP.replace("13", "13,5"));
    let log = folder.run("solve comma.lp", 1).1;
    assert!(log.contains("comma.lp, line 4: `13,5` has a comma") && log.contains("wood:"), "{log}");
    assert!(folder.run("solve absent.lp", 1).1.contains("cannot read absent.lp"));
}

#[test]
fn a_report_never_replaces_another_file_of_the_run() {
    let folder = Folder::new();
    for flags in ["--solution ./new --report new", "--start old --report old"] {
        folder.write("old", "chair 1\n");
        assert!(folder.run(&format!("solve shop.lp {flags}"), 1).1.contains("'s file"));
        assert_eq!(folder.read("old"), "chair 1\n");
    }
}

#[test]
fn a_file_on_standard_output_has_it_to_itself() {
    let folder = Folder::new();
    folder.write("none.lp", NONE);
    let (solution, result) = folder.run("solve shop.lp -q --solution -", 0);
    assert_eq!(solution, "=obj= 23\nchair 3\nstool 2\n");
    assert!(result.starts_with("status     optimal"), "{result}");
    folder.write("part.mps", &folder.run("explain none.lp --write -", 0).0);
    assert_eq!(folder.solve("part.mps")["status"], "infeasible");
    assert!(folder.run("solve shop.lp --solution - --report -", 1).1.contains("cannot both"));
}

#[test]
fn no_model_is_replaced_by_a_solution_or_a_report() {
    let folder = Folder::new();
    folder.write("other.lp", NONE);
    for flag in ["--solution", "--report"] {
        assert!(
            folder.run(&format!("solve {flag} other.lp shop.lp"), 1).1.contains("like a model")
        );
    }
    assert_eq!(folder.read("other.lp"), NONE);
}

#[cfg(target_os = "linux")]
#[test]
fn the_file_on_standard_input_is_not_replaced() {
    let folder = Folder::new();
    folder.write("model", NONE);
    for command in ["solve - --solution model", "solve - --report model", "explain - --write model"]
    {
        let input = fs::File::open(folder.0.path().join("model")).unwrap();
        let (_, log) = printed(folder.command(command).stdin(input).output().unwrap(), 1);
        assert!(log.contains("it is the model's file"), "{log}");
    }
    assert_eq!(folder.read("model"), NONE);
}

#[test]
fn a_start_is_replaced_only_by_a_solution() {
    let (folder, files) = (Folder::new(), "--start plan.sol --solution plan.sol");
    folder.write("plan.sol", "chair 1\n");
    folder.write("edited.lp", &SHOP.replace("<= 13", "<= -13"));
    assert!(folder.run(&format!("solve edited.lp {files}"), 0).1.contains("is not written"));
    assert!(folder.run(&format!("solve shop.lp --relax {files}"), 1).1.contains("the start's"));
    assert_eq!(folder.read("plan.sol"), "chair 1\n");
    folder.run(&format!("solve shop.lp {files}"), 0);
    assert!(folder.read("plan.sol").starts_with("=obj= 23"));
}

#[cfg(unix)]
#[test]
fn a_solution_on_standard_output_survives_when_that_is_a_file() {
    let folder = Folder::new();
    let output = fs::File::create(folder.0.path().join("out.txt")).unwrap();
    assert!(
        folder
            .command("solve shop.lp --solution /dev/stdout -q")
            .stdout(output)
            .status()
            .unwrap()
            .success()
    );
    let text = folder.read("out.txt");
    assert!(text.starts_with("=obj=") && text.contains("\nstatus     optimal"), "{text}");
}

#[cfg(unix)]
#[test]
fn a_dash_is_standard_output_even_where_no_path_opens_that() {
    use std::io::Read;

    // A socket cannot be opened again through `/dev/stdout`.
    for (option, start) in [("--solution", "=obj="), ("--report", "<!")] {
        let (folder, mut text) = (Folder::new(), String::new());
        let (mut ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
        let mut command = folder.command(&format!("solve shop.lp -q {option} -"));
        let mut child = command.stdout(std::os::fd::OwnedFd::from(theirs)).spawn().unwrap();
        drop(command);
        ours.read_to_string(&mut text).unwrap();
        assert!(child.wait().unwrap().success() && text.starts_with(start), "{text}");
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_stays_a_link() {
    let folder = Folder::new();
    let link =
        |name, target| std::os::unix::fs::symlink(target, folder.0.path().join(name)).unwrap();
    fs::create_dir(folder.0.path().join("runs")).unwrap();
    link("latest", "runs/next");
    link("runs/next", "best.sol");
    link("page", "runs/page.html");
    assert!(
        folder
            .run("solve shop.lp --solution latest --report runs/best.sol", 1)
            .1
            .contains("solution's")
    );
    folder.run("solve shop.lp --solution latest --report page", 0);
    assert!(
        ["latest", "runs/next", "page"].iter().all(|name| folder.0.path().join(name).is_symlink())
    );
    assert!(folder.read("runs/best.sol").starts_with("=obj="));
    assert!(folder.read("runs/page.html").contains("<html"));
    link("loop", "loop");
    link("astray", "missing/best.sol");
    for name in ["loop", "astray"] {
        assert!(
            folder.run(&format!("solve shop.lp --solution {name}"), 1).1.contains("cannot write")
        );
    }
}
