//! Tests of the FlatZinc solver. None needs MiniZinc.

mod agreement;
mod flags;
mod meanings;
mod program;
mod reading;
mod search;

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::{Args, Command, FromArgMatches};
use fzn_cp_engine::{Error, Options, read, solve};

/// What the solver prints for a model with these flags.
fn try_run(text: &str, flags: &str) -> Result<String, Error> {
    let command = Options::augment_args(Command::new("test").no_binary_name(true));
    let options = Options::from_arg_matches(&command.get_matches_from(flags.split_whitespace()));
    let mut output = Vec::new();
    solve(
        read(text.as_bytes())?,
        &options.unwrap(),
        Instant::now(),
        &AtomicBool::new(false),
        &mut output,
    )?;
    Ok(String::from_utf8(output).unwrap())
}

fn run(text: &str, flags: &str) -> String {
    try_run(text, flags).unwrap_or_else(|error| panic!("{error}, in\n{text}"))
}

/// The values of each printed solution, where only lone variables are printed.
fn solutions(output: &str) -> Vec<Vec<i64>> {
    let value = |line: &str| match line.split_once(" = ").unwrap().1.trim_end_matches(';') {
        "false" => 0,
        "true" => 1,
        number => number.parse().unwrap(),
    };
    let mut blocks: Vec<&str> = output.split("----------\n").collect();
    blocks.pop();
    blocks.iter().map(|block| block.lines().map(value).collect()).collect()
}

fn is_complete(output: &str) -> bool {
    output.contains("==========\n")
}

/// The shortest ruler of this many marks, whose distances all differ. It prints its length alone.
fn golomb_ruler(marks: usize) -> String {
    let pairs: Vec<_> = (0..marks).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
    let (longest, last) = (marks * marks, marks - 1);
    let distances: Vec<String> = pairs.iter().map(|(i, j)| format!("d{i}_{j}")).collect();
    let mut text = String::from("var 0..0: m0;\n");
    text.extend((1..last).map(|mark| format!("var 0..{longest}: m{mark};\n")));
    text += &format!("var 0..{longest}: m{last} :: output_var;\n");
    text.extend(distances.iter().map(|name| format!("var 1..{longest}: {name};\n")));
    for (i, j) in pairs {
        text += &format!("constraint int_plus(m{i}, d{i}_{j}, m{j});\n");
    }
    text + &format!(
        "constraint cp_engine_all_different([{}]);\nsolve minimize m{last};",
        distances.join(",")
    )
}
