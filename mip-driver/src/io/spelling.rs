//! The names under which a model is written: its own, wherever the format can hold them.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::limits::WORD_BYTES;
use super::lines::is_unusual_blank;
use super::names::unused;
use super::warnings::Warnings;

const REPLACED: &str = "is repeated, or is a name that the format cannot hold, so it is replaced";

/// A replacement keeps this many characters, which leaves room within other solvers' 255.
const KEPT_CHARACTERS: usize = 200;

/// The variable whose cost is the objective's constant in an LP file. Gurobi knows it by this name.
pub(super) const CONSTANT: &str = "Constant";

/// What any name must be: visible, within the limit, and with room for a suffix.
pub(super) fn is_plain(name: &str) -> bool {
    (1..=WORD_BYTES - KEPT_CHARACTERS).contains(&name.len())
        && !name.contains(|c: char| c.is_control() || is_unusual_blank(c))
}

/// `names`, all distinct, with a replacement for each of which `can_hold` says no.
pub(super) fn spell<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    can_hold: impl Fn(&str) -> bool,
    warnings: &mut Warnings,
) -> Vec<Cow<'a, str>> {
    let mut taken: HashSet<Cow<'a, str>> = HashSet::new();
    let is_kept: Vec<bool> = names
        .clone()
        .map(|name| is_plain(name) && can_hold(name) && taken.insert(name.into()))
        .collect();
    let spelling = |(index, name): (usize, &'a str)| {
        if is_kept[index] {
            return Cow::Borrowed(name);
        }
        let mut replacement = if name.is_empty() {
            format!("n{}", index + 1)
        } else {
            warnings.add(0, name, REPLACED);
            tamed(name)
        };
        if !can_hold(&replacement) {
            replacement.insert(0, '_');
        }
        while !taken.insert(replacement.clone().into()) {
            replacement = format!("{replacement}_{}", index + 1);
        }
        Cow::Owned(replacement)
    };
    names.enumerate().map(spelling).collect()
}

/// `stem`, or a name like it that is in none of the `lists`.
pub(super) fn unused_among(stem: &str, lists: &[&[Cow<'_, str>]]) -> String {
    let names = lists.iter().copied().flatten().map(|name| &**name);
    let alike: HashSet<&str> = names.filter(|name| name.starts_with(stem)).collect();
    unused(stem.into(), |name| alike.contains(name))
}

/// `name` in characters that every format allows after an underscore.
pub(super) fn tamed(name: &str) -> String {
    let tame = |c| match c {
        '[' | '(' => '(',
        ']' | ')' => ')',
        ',' | '.' | '0'..='9' | 'A'..='Z' | 'a'..='z' => c,
        _ => '_',
    };
    name.chars().take(KEPT_CHARACTERS).map(tame).collect()
}

/// The model's name as the rest of a line.
pub(super) fn title(name: &str) -> String {
    let visible = name.chars().map(|c| if c.is_control() || is_unusual_blank(c) { ' ' } else { c });
    visible.take(WORD_BYTES / 4).collect::<String>().trim().into()
}
