//! The tuning options on the command line: `--set KEY=VALUE`, and their list.

use std::str::FromStr;

use crate::{OptionError, Options};
use clap::{Arg, Args, Command};

use super::arguments::SolveArguments;
use super::{Failure, console};

const MEMORY_LIMIT_KEY: &str = "memory_limit";

/// A key and a value that [`Options::set`] accepts.
#[derive(Clone)]
pub(crate) struct Setting {
    key: String,
    value: String,
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
        let (key, value) = (key.trim(), value.trim());
        let flag = key.replace('_', "-");
        match Options::new().set(key, value) {
            Ok(_) => Ok(Self { key: key.into(), value: value.into() }),
            Err(OptionError::UnknownKey { .. }) if takes_value(&flag) == Some(true) => {
                Err(format!("`{key}` is no tuning option; use `--{flag} {value}`"))
            }
            Err(error @ OptionError::UnknownKey { suggestion: None, .. }) => {
                Err(format!("{error}; `mip-driver options` lists them all"))
            }
            Err(error) => Err(error.to_string()),
        }
    }
}

fn solve_command() -> Command {
    let mut solve = SolveArguments::augment_args(Command::new("solve"));
    solve.build();
    solve
}

/// Whether the flag of `solve` with this name takes a value, or `None` if there is no such flag.
pub(crate) fn takes_value(name: &str) -> Option<bool> {
    let solve = solve_command();
    let flag = solve.get_arguments().find(|flag| flag.get_long() == Some(name))?;
    Some(flag.get_action().takes_values())
}

pub(crate) fn apply(
    mut options: Options,
    memory_limit: Option<u64>,
    settings: &[Setting],
) -> Result<Options, OptionError> {
    if let Some(limit) = memory_limit {
        options = options.set(MEMORY_LIMIT_KEY, &limit.to_string())?;
    }
    settings.iter().try_fold(options, |options, set| options.set(&set.key, &set.value))
}

/// The memory limit of `options` in bytes, if they have one.
pub(crate) fn memory_limit(options: &Options) -> Option<usize> {
    let mebibytes = options.tuning().find(|option| option.key == MEMORY_LIMIT_KEY)?.value;
    mebibytes.parse::<usize>().ok().filter(|&limit| limit > 0)?.checked_mul(1 << 20)
}

/// Prints each option of `solve` and each tuning option, with its default and its meaning.
pub(crate) fn list() -> Result<(), Failure> {
    let solve = solve_command();
    let flags = solve.get_arguments().filter(|flag| flag.get_id() != "help").filter_map(describe);
    let keys = Options::new()
        .tuning()
        .map(|option| (format!("{}={}", option.key, option.value), option.meaning.into()));
    console::print(&format!(
        "Options of `solve`, with their defaults:\n{}\n\n\
         Keys for `--set KEY=VALUE`, with their defaults:\n{}",
        aligned(flags.collect()),
        aligned(keys.collect()),
    ))
}

fn describe(flag: &Arg) -> Option<(String, String)> {
    let default = match flag.get_default_values().first() {
        _ if !flag.get_action().takes_values() => "(off)".into(),
        Some(value) => value.to_string_lossy(),
        None => "(none)".into(),
    };
    Some((format!("--{} {default}", flag.get_long()?), flag.get_help()?.to_string()))
}

fn aligned(entries: Vec<(String, String)>) -> String {
    let width = entries.iter().map(|(setting, _)| setting.len()).max().unwrap_or(0);
    let lines = entries.iter().map(|(setting, meaning)| format!("{setting:width$}  {meaning}"));
    lines.collect::<Vec<_>>().join("\n")
}
