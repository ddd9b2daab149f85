//! Reading, writing and checking, through the library's public interface.

mod check;
mod general;
mod input;
mod lp;
mod mps;
mod nl;
mod opb;
mod original_names;
pub mod round_trip;
mod seeded;
mod signed_names;
mod solutions;
mod written_names;

use mip_driver::{Format, Loaded, Model, Reader};

fn load(text: impl AsRef<[u8]>) -> Loaded<Model> {
    Reader::new().read_from(text.as_ref(), "model").unwrap_or_else(|error| panic!("{error}"))
}

fn written(model: &Model, format: Format) -> String {
    let mut text = Vec::new();
    model.write_to(&mut text, format).unwrap();
    String::from_utf8(text).unwrap()
}

/// The model in `text` as a canonical LP file on one line, from its objective up to its `End`.
fn meaning(text: impl AsRef<[u8]>) -> String {
    let written = written(&load(text).content, Format::Lp);
    let lines: Vec<_> =
        written.lines().filter(|line| !line.starts_with('\\')).map(str::trim).collect();
    lines[..lines.len() - 1].join(" | ")
}

#[track_caller]
fn assert_means(text: &str, part: &str) {
    let meaning = meaning(text) + " |";
    assert!(meaning.contains(&format!("{part} |")), "{text}\nmeans {meaning}");
}

#[track_caller]
fn assert_warns(text: &str, part: &str) {
    let warnings = load(text).warnings;
    assert_eq!(warnings.iter().filter(|warning| warning.contains(part)).count(), 1, "{warnings:?}");
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, part: &str) {
    let error = Reader::new().read_from(text.as_ref(), "model").expect_err(part).to_string();
    assert!(error.contains(part), "{error}");
}
