//! Members grouped by their names, as `cover_mon` and `cover_tue` are the family `cover_*`.
//!
//! A family is the members of one kind and side whose names begin with the same word. If the second
//! words divide it into a few large parts, as in `max_hours_*` and `max_nights_*`, those are the families.

use hashbrown::HashMap;

use super::{Member, Subsystem};
use crate::model::Model;

/// A family is divided into at most this many parts, each of at least this many members.
const MOST_PARTS: usize = 3;
const SMALLEST_PART: usize = 4;

/// A summary names this many families on each side, and counts the members of the rest.
const NAMED_FAMILIES: usize = 4;

pub(crate) struct Family {
    /// The common start of the names with `*` for the rest, or the name if all have the same.
    pub(crate) pattern: String,
    pub(crate) members: Vec<Member>,
}

/// The name up to the end of the word that follows `from`. A digit ends a word too.
fn through_word(name: &str, from: usize) -> &str {
    let start = name[from..].find(char::is_alphanumeric).map_or(name.len(), |at| from + at);
    let length = name[start..].find(|letter: char| !letter.is_alphabetic());
    &name[..length.map_or(name.len(), |length| start + length)]
}

/// The members with equal keys together, in the order of their first appearance.
fn grouped<K: Eq + std::hash::Hash>(
    members: &[Member],
    key: impl Fn(Member) -> K,
) -> Vec<Vec<Member>> {
    let (mut groups, mut places) = (Vec::<Vec<Member>>::new(), HashMap::new());
    for &member in members {
        let place = *places.entry(key(member)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(member);
    }
    groups
}

fn pattern(names: &[&str]) -> String {
    let first = names[0];
    if names.iter().all(|&name| name == first) {
        return first.into();
    }
    let shared = |name: &&str| {
        first
            .chars()
            .zip(name.chars())
            .take_while(|(a, b)| a == b)
            .map(|pair| pair.0.len_utf8())
            .sum()
    };
    let common = &first[..names.iter().map(shared).min().unwrap_or(0)];
    // What two indices share by chance, as 10 and 11 do, is left out.
    let stem = common.trim_end_matches(char::is_alphanumeric);
    let stem = if stem.is_empty() { through_word(common, 0) } else { stem };
    let closing = [']', ')']
        .into_iter()
        .find(|&end| !stem.ends_with(end) && names.iter().all(|name| name.ends_with(end)));
    format!("{stem}*{}", closing.map(String::from).unwrap_or_default())
}

/// The families of those members that the model has, in the order of their first members.
pub(crate) fn families(members: &[Member], model: &Model) -> Vec<Family> {
    let name = |member: Member| member.name(model).unwrap_or_default();
    let first_word = |member| through_word(name(member), 0);
    let present: Vec<Member> =
        members.iter().copied().filter(|member| member.name(model).is_some()).collect();
    let groups = grouped(&present, |member| (std::mem::discriminant(&member), first_word(member)));
    let divided = groups.into_iter().flat_map(|group| {
        let parts = grouped(&group, |member| through_word(name(member), first_word(member).len()));
        let is_clear =
            parts.len() <= MOST_PARTS && parts.iter().all(|part| part.len() >= SMALLEST_PART);
        if is_clear { parts } else { vec![group] }
    });
    let family = |members: Vec<Member>| {
        let names: Vec<&str> = members.iter().copied().map(name).collect();
        Family { pattern: pattern(&names), members }
    };
    divided.map(family).collect()
}

impl Family {
    /// Such as ``78 rows `cover_*` ``.
    fn phrase(&self) -> String {
        let noun = match self.members[0] {
            Member::RowLower(_) | Member::RowUpper(_) => "row",
            Member::LowerBound(_) => "lower bound",
            Member::UpperBound(_) => "upper bound",
            Member::Sos(_) => "set",
        };
        let count = self.members.len();
        format!("{count} {noun}{} `{}`", if count == 1 { "" } else { "s" }, self.pattern)
    }
}

/// The largest families as a list in a sentence.
pub(super) fn listed(mut families: Vec<Family>) -> Option<String> {
    families.sort_by_key(|family| std::cmp::Reverse(family.members.len()));
    let mut phrases: Vec<String> =
        families.iter().take(NAMED_FAMILIES).map(Family::phrase).collect();
    let rest: usize = families.iter().skip(NAMED_FAMILIES).map(|family| family.members.len()).sum();
    phrases.extend((rest > 0).then(|| format!("{rest} more")));
    let last = phrases.pop()?;
    Some(if phrases.is_empty() { last } else { format!("{} and {last}", phrases.join(", ")) })
}

impl Subsystem {
    /// The members by families of names, such as ``78 rows `cover_*` against 30 rows `contract_*` ``.
    /// The rows' lower sides come first, then their upper sides, and then the bounds and sets.
    pub fn summary(&self, model: &Model) -> String {
        let (rows, others): (Vec<_>, Vec<_>) = families(&self.members, model)
            .into_iter()
            .partition(|family| family.members[0].row().is_some());
        let (lower, upper) = rows.into_iter().partition(|family| family.members[0].is_lower());
        let sides: Vec<String> = [lower, upper].into_iter().filter_map(listed).collect();
        match listed(others) {
            None => sides.join(" against "),
            Some(others) if sides.is_empty() => others,
            Some(others) => format!("{}, with {others}", sides.join(" against ")),
        }
    }
}
