//! What the constraints over lists of values mean, written out plainly.

use std::collections::BTreeSet;

pub(super) fn count(values: &[i128], value: i128) -> i128 {
    values.iter().filter(|&&other| other == value).count() as i128
}

pub(super) fn are_different(values: &[i128], exceptions: &[i64]) -> bool {
    let is_excepted = |value: i128| exceptions.iter().any(|&other| value == other.into());
    values.iter().all(|&value| count(values, value) == 1 || is_excepted(value))
}

pub(super) fn keep_precedence(values: &[i128], chain: &[i64]) -> bool {
    chain.windows(2).all(|pair| {
        let is_early = |place: usize| !values[..place].contains(&pair[0].into());
        (0..values.len()).all(|place| values[place] != pair[1].into() || !is_early(place))
    })
}

/// Whether the automaton, started in state 0, can end in an accepting state.
pub(super) fn is_accepted(
    word: &[i128],
    transitions: &[(usize, i64, usize)],
    accepting: &[usize],
) -> bool {
    let step = |states: BTreeSet<usize>, &value: &i128| {
        let taken = transitions.iter().filter(|t| states.contains(&t.0) && value == t.1.into());
        taken.map(|transition| transition.2).collect()
    };
    word.iter().fold(BTreeSet::from([0]), step).iter().any(|state| accepting.contains(state))
}

pub(super) fn is_packing(bins: &[i128], sizes: &[i64], loads: &[i128]) -> bool {
    let load = |bin| bins.iter().zip(sizes).filter(|i| *i.0 == bin).map(|i| *i.1).sum::<i64>();
    bins.iter().all(|&bin| at(loads, bin).is_some())
        && loads.iter().zip(0..).all(|(&stated, bin)| stated == load(bin).into())
}

pub(super) fn are_inverse(forward: &[i128], backward: &[i128]) -> bool {
    let undoes = |a: &[i128], b: &[i128]| a.iter().zip(0..).all(|(&to, i)| at(b, to) == Some(i));
    undoes(forward, backward) && undoes(backward, forward)
}

/// Whether the walk from a node first returns to it after as many steps as there are nodes. With
/// `may_skip`, the nodes that are their own successors do not count.
pub(super) fn is_tour(successors: &[i128], may_skip: bool) -> bool {
    let nodes = (0..).zip(successors).filter(|&(node, &next)| !may_skip || node != next);
    let nodes: Vec<i128> = nodes.map(|(node, _)| node).collect();
    let Some(&first) = nodes.first() else { return true };
    let walk = std::iter::successors(Some(first), |&node| at(successors, node));
    walk.skip(1).take(nodes.len()).position(|node| node == first) == Some(nodes.len() - 1)
}

/// A power, unless it is undefined or far beyond any value.
pub(super) fn power(base: i128, exponent: i128) -> Option<i128> {
    let times =
        if base.abs() <= 1 { exponent.abs().min(2 + exponent.abs() % 2) } else { exponent.abs() };
    let whole = u32::try_from(times).ok().and_then(|times| base.checked_pow(times));
    if exponent >= 0 { whole } else { whole.map_or(Some(0), |whole| 1_i128.checked_div(whole)) }
}

fn at(list: &[i128], place: i128) -> Option<i128> {
    list.get(usize::try_from(place).ok()?).copied()
}
