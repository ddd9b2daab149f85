//! The sections SOS and INDICATORS.

use super::bounds::column;
use super::fields::{before_comment, uncommented};
use super::rows::{Rows, Target};
use crate::io::draft::{Draft, trigger_value};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::keyword::keyword;
use crate::io::number;
use crate::model::SosKind;

pub(super) enum SetLine<'a> {
    Start { label: Option<&'a str>, name: Option<&'a str>, kind: SosKind },
    Member { column: usize, weight: Option<f64> },
}

/// The kind of set that `word` spells, in MPS and LP files alike.
pub(in crate::io) fn set_kind(word: &str) -> Option<SosKind> {
    keyword(&[("S1", SosKind::One), ("S2", SosKind::Two)], word)
}

/// A set starts with `S1 [label] [name [priority]]`. A member is `[set] column [weight]`, where a
/// colon may join the last two. In lp_solve's layout, the latest `label` stands for the set.
pub(super) fn interpret_set<'a>(
    draft: &Draft,
    label: Option<&str>,
    fields: &[&'a str],
) -> Result<SetLine<'a>, Fault> {
    let fields = uncommented(fields, 2, |name| draft.variables.find(name).is_some());
    let member = interpret_member(draft, label, fields);
    let Some(kind) = set_kind(fields[0]).filter(|_| member.is_err() || fields.len() == 1) else {
        return match fields[0].strip_prefix('S').map(str::parse::<u32>) {
            Some(Ok(3..)) if member.is_err() && draft.variables.find(fields[0]).is_none() => {
                refuse!("a set is `S1` or `S2`, not {}", quoted(fields[0]))
            }
            _ => member,
        };
    };
    let is_priority = |word| number::parse(word).is_some();
    let (label, name) = match fields[1..] {
        [] => (None, None),
        [label, name] | [label, name, _] if label.eq_ignore_ascii_case("SOS") => {
            (Some(label), Some(name))
        }
        [name] => (None, Some(name)),
        [name, priority] if is_priority(priority) => (None, Some(name)),
        [label, name, priority] if is_priority(priority) && !name.starts_with('*') => {
            (Some(label), Some(name))
        }
        _ => return refuse!("a set starts with `S1` or `S2`, its name and perhaps a priority"),
    };
    Ok(SetLine::Start { label, name: name.map(before_comment), kind })
}

fn interpret_member<'a>(
    draft: &Draft,
    label: Option<&str>,
    fields: &[&str],
) -> Result<SetLine<'a>, Fault> {
    let Some(set) = draft.sets.last() else {
        return refuse!("a set starts with `S1` or `S2`, not with {}", quoted(fields[0]));
    };
    let is_column = |name| draft.variables.find(name).is_some();
    let is_owner = |word| word == set.name || Some(word) == label;
    let (name, weight) = match *fields {
        [owner, name, weight] if is_owner(owner) => (name, Some(weight)),
        [name, weight] if is_column(name) || !is_owner(name) => (name, Some(weight)),
        [_, joined] | [joined] => match joined.rsplit_once(':') {
            Some((name, weight)) if !is_column(joined) => (name, Some(weight)),
            _ => (joined, None),
        },
        _ => return refuse!("a member of the set {} is a column and a weight", quoted(&set.name)),
    };
    let column = column(&draft.variables, name)?;
    Ok(SetLine::Member { column, weight: weight.map(number::finite).transpose()? })
}

/// The row, the column and the value of `IF row column value`.
pub(super) fn interpret_indicator(
    draft: &Draft,
    rows: &Rows,
    fields: &[&str],
) -> Result<(usize, usize, bool), Fault> {
    let (row, trigger, value) = match *uncommented(fields, 4, |_| false) {
        [word, row, trigger, value] if word.eq_ignore_ascii_case("IF") => (row, trigger, value),
        _ => return refuse!("a line of INDICATORS has `IF`, a row, a column and 0 or 1"),
    };
    let Target::Row(index) = rows.target(row)? else {
        return refuse!("{} is an N row, so it cannot have an indicator", quoted(row));
    };
    Ok((index, column(&draft.variables, trigger)?, trigger_value(number::any(value)?)?))
}
