//! The `mip-driver` command, as a user runs it.

#![cfg(feature = "cli")]

mod commands;
mod files;
mod limits;
mod output;
mod solve;
mod usage;

use std::fs;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/warehouses.lp");

/// As HiGHS finds it.
const EXAMPLE_OPTIMUM: f64 = 2204.0;

/// The best point is 3 chairs and 2 stools, worth 23. The relaxation's is 5/3 and 4, worth 24 1/3.
const SHOP: &str = "Maximize\n 5 chair + 4 stool\nSubject To\n wood: 3 chair + 2 stool <= 13\n\
    Bounds\n chair <= 3\n stool <= 4\nGeneral\n chair stool\nEnd\n";

/// Twice a whole number cannot be from 3 to 3.4.
const NONE: &str =
    "min\n x\nst\n spare: x + y <= 9\n need: 2 x >= 3\nbounds\n x <= 1.7\ngeneral\n x\nend";

const ENDLESS: &str = "max\n 3 x\nst\n x + 2 y = 1\nbounds\n y free\nend";

/// A scratch folder that holds `shop.lp`, in which commands run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("shop.lp", SHOP);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mip-driver"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    #[track_caller]
    fn run(&self, arguments: &str, code: i32) -> (String, String) {
        printed(self.spawn(arguments).wait_with_output().unwrap(), code)
    }

    #[track_caller]
    fn solve(&self, arguments: &str) -> Value {
        json(self.spawn(&format!("solve --json {arguments}")))
    }
}

/// Standard output and standard error of a run that must have ended with `code`.
#[track_caller]
fn printed(output: Output, code: i32) -> (String, String) {
    let [result, log] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert_eq!(output.status.code(), Some(code), "{result}{log}");
    (result, log)
}

#[track_caller]
fn json(child: Child) -> Value {
    serde_json::from_str(&printed(child.wait_with_output().unwrap(), 0).0).unwrap()
}
