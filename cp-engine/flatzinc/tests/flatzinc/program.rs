//! The binary itself.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_fzn-cp-engine");

fn file_names(folder: &Path) -> BTreeSet<OsString> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()).collect()
}

#[test]
fn registering_writes_a_configuration_that_names_the_program_and_the_whole_library() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("new \u{e9} folder");
    assert!(
        Command::new(PROGRAM).arg("--register").arg(&folder).output().unwrap().status.success()
    );
    let text = fs::read_to_string(folder.join("cp-engine.msc")).unwrap();
    let configuration: serde_json::Value = serde_json::from_str(&text).unwrap();
    let path = |key: &str| folder.join(configuration[key].as_str().unwrap());
    assert_eq!(path("executable").canonicalize().unwrap(), fs::canonicalize(PROGRAM).unwrap());
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("mznlib");
    assert_eq!(file_names(&path("mznlib")), file_names(&source));
}

#[test]
fn a_refused_file_is_named_and_nothing_is_printed_as_a_result() {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("real.fzn"), "var float: f;\nsolve satisfy;").unwrap();
    for (file, start) in
        [("real.fzn", "error: real.fzn: line 1"), ("none.fzn", "error: cannot read none.fzn")]
    {
        let output = Command::new(PROGRAM).current_dir(&scratch).arg(file).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
        assert!(String::from_utf8(output.stderr).unwrap().starts_with(start));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_search_in_good_order() {
    use std::io::{Read, Write};
    use std::process::Stdio;

    let mut command = Command::new(PROGRAM);
    let mut child = command
        .args(["-i", "-s", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(crate::golomb_ruler(16).as_bytes()).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stdout.ends_with(b"%%%mzn-stat-end\n"));
}
