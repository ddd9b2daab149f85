//! Formats that look like ours or are often handed to a solver, and are refused by their names.

use super::error::{Fault, refuse};
use super::lines::{Lines, words};

pub(super) const LP_SOLVE: &str = "this looks like the LP format of lp_solve, which ends \
    statements with `;` and is not CPLEX's LP format: have lp_solve write MPS with `-wfmps`";

pub(super) const SEVERAL_OBJECTIVES: &str = "several objectives are read only from LP files that start with \
    `Minimize multi-objectives`, and from MPS files that give each a priority, a weight and two tolerances";

/// Whether `line` has a comment of lp_solve, or ends as its statements do.
pub(super) fn is_by_lp_solve(line: &str) -> bool {
    let statement = line.split('\\').next().unwrap_or_default();
    words(statement).any(|word| word.starts_with("/*") || word.starts_with("//"))
        || statement.trim_end().ends_with(';')
        || statement.contains(";/")
}

/// Refuses a file whose current line starts no model that can be read.
pub(super) fn refuse_start<T>(lines: &mut Lines) -> Result<T, Fault> {
    let (first_line, is_lp_solve) = (lines.number(), is_by_lp_solve(lines.text()));
    // DIMACS has comments that start with `c`, and then a line that states the problem.
    let is_comment = |line: &str| matches!(words(line).next(), None | Some("c"));
    while is_comment(lines.text()) && lines.advance()? {}
    let fields: Vec<_> = words(lines.text()).take(4).collect();
    let is_integer = |word: &str| word.parse::<i64>().is_ok();
    let is_dimacs = match fields[..] {
        ["p", _, count, ..] => is_integer(count),
        // Weighted clauses need no such line.
        [first, _, ..] if first == "h" || is_integer(first) => {
            words(lines.text()).skip(1).all(is_integer) && words(lines.text()).last() == Some("0")
        }
        _ => false,
    };
    if is_dimacs {
        return refuse!("this is a DIMACS file, and only MPS, LP, OPB and NL files are read");
    }
    let cause = if is_lp_solve {
        LP_SOLVE
    } else {
        "this is not the start of a model: an MPS file starts with NAME or ROWS, an LP file with \
         Minimize or Maximize, and an OPB file with `min:` or a constraint"
    };
    Err(Fault::At(first_line, cause.into()))
}
