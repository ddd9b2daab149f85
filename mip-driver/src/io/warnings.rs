//! Warnings about the conventions that a file relies on. Each is given once, with its first place.

use super::error::{place, quoted};

struct Warning {
    rule: &'static str,
    line: u64,
    subject: String,
    repeats: u64,
}

#[derive(Default)]
pub(super) struct Warnings(Vec<Warning>);

impl Warnings {
    /// Notes that `rule`, the rest of a sentence, applies to `subject`. Line 0 is no line.
    pub(super) fn add(&mut self, line: u64, subject: &str, rule: &'static str) {
        match self.0.iter_mut().find(|warning| warning.rule == rule) {
            Some(warning) => warning.repeats += 1,
            None => self.0.push(Warning { rule, line, subject: quoted(subject), repeats: 0 }),
        }
    }

    pub(super) fn into_messages(self, file: &str) -> Vec<String> {
        let message = |Warning { rule, line, subject, repeats }| {
            let more = if repeats > 0 { format!(" ({repeats} more like it)") } else { "".into() };
            format!("{}: {subject} {rule}{more}", place(file, line))
        };
        self.0.into_iter().map(message).collect()
    }
}
