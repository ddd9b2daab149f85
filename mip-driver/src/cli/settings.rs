//! The tuning options on the command line: `--set KEY=VALUE`, and their list.

use std::str::FromStr;

use mip_driver::{OptionError, Options};

use crate::{Failure, console};

/// A key at least this similar to a mistyped one is suggested, on the Jaro scale from 0 to 1.
const SUGGESTION_SIMILARITY: f64 = 0.75;

pub(crate) const MEMORY_LIMIT_KEY: &str = "memory_limit";

/// A key and a value that [`Options::set`] accepts.
#[derive(Clone)]
pub(crate) struct Setting {
    pub(crate) key: String,
    pub(crate) value: String,
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
        let (key, value) = (key.trim(), value.trim());
        match Options::new().set(key, value) {
            Ok(_) => Ok(Self { key: key.into(), value: value.into() }),
            Err(error @ OptionError::UnknownKey { .. }) => Err(match most_similar_key(key) {
                Some(key) => format!("{error}; did you mean `{key}`?"),
                None => format!("{error}; `mip-driver options` lists them all"),
            }),
            Err(error) => Err(error.to_string()),
        }
    }
}

fn most_similar_key(typed: &str) -> Option<&'static str> {
    let typed = typed.to_lowercase();
    let keys = Options::new().tuning().map(|(key, ..)| (strsim::jaro(&typed, key), key));
    let (similarity, key) = keys.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (similarity >= SUGGESTION_SIMILARITY).then_some(key)
}

/// The memory limit of `options` in bytes, if they have one.
pub(crate) fn memory_limit(options: &Options) -> Option<usize> {
    let (_, mebibytes, _) = options.tuning().find(|&(key, ..)| key == MEMORY_LIMIT_KEY)?;
    mebibytes.parse::<usize>().ok().filter(|&limit| limit > 0)?.checked_mul(1 << 20)
}

/// Prints each option with its default and its meaning.
pub(crate) fn list() -> Result<(), Failure> {
    let setting = |(key, value, meaning)| (format!("{key}={value}"), meaning);
    let settings: Vec<_> = Options::new().tuning().map(setting).collect();
    let width = settings.iter().map(|(setting, _)| setting.len()).max().unwrap_or(0);
    let lines = settings.iter().map(|(setting, meaning)| format!("{setting:width$}  {meaning}"));
    console::print(&lines.collect::<Vec<_>>().join("\n"))
}
