//! Standard output and standard error. Either may be closed or full, and that is never a panic.

use std::io::{self, Write};

use super::{Failure, live};

/// Prints a result.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    #[cfg(unix)]
    seek_to_end(&output);
    writeln!(output, "{text}").and_then(|()| output.flush()).or_else(output_failure)
}

/// A file named `/dev/stdout` is appended through a handle of its own, which leaves this one's
/// position behind.
#[cfg(unix)]
fn seek_to_end(output: &impl std::os::fd::AsFd) {
    use std::io::{Seek, SeekFrom};

    if let Ok(handle) = output.as_fd().try_clone_to_owned() {
        std::fs::File::from(handle).seek(SeekFrom::End(0)).ok();
    }
}

/// A reader that closes its pipe has what it wanted, as with `head`. Anything else is a failure.
pub(crate) fn output_failure(error: io::Error) -> Result<(), Failure> {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(format!("cannot write to standard output: {error}").into()),
    }
}

/// Prints a line of the log. The work goes on if nobody reads it.
pub(crate) fn note(text: &str) {
    live::print_above(&format!("{text}\n"));
}

pub(crate) fn warn(text: &str) {
    note(&format!("warning: {text}"));
}

/// Ends the process at once, with no time spent on freeing its memory.
pub(crate) fn exit(result: Result<(), Failure>) -> ! {
    exit_after([result])
}

/// The same after several steps, each of whose failures is told.
pub(crate) fn exit_after(results: impl IntoIterator<Item = Result<(), Failure>>) -> ! {
    live::end();
    let failures: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    failures.iter().for_each(|failure| note(&format!("error: {failure}")));
    std::process::exit(i32::from(!failures.is_empty()))
}

/// A number of things, such as `1 row` or `2 rows`.
pub(crate) fn count(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number as people read it: all of an integer's digits, and otherwise `digits` significant ones.
pub(crate) fn number(value: f64, digits: usize) -> String {
    if value.fract() == 0.0 && value.abs() < 1e16 {
        return format!("{}", value + 0.0);
    }
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lose_their_noise_and_integers_keep_their_digits() {
        assert_eq!(number(0.1 + 0.2, 12), "0.3");
        assert_eq!(number(2.9999999999999996, 12), "3");
        assert_eq!(number(-0.0, 12), "0");
        assert_eq!(number(2_000_000_000_001.0, 9), "2000000000001");
        assert_eq!(number(1.5e-9, 9), "1.5e-9");
    }
}
