//! Random global constraints, and how each is stated and judged.

use arbitrary::{Result, Unstructured};

use super::arguments::{Argument, Literal, Space};
use super::jobs::{self, Job};
use super::meanings;
use crate::{Engine, Error, Var};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    AllDifferent,
    ConstantElement,
    VariableElement,
    Table,
    Minimum,
    Maximum,
    Absolute,
    Product,
    NoOverlap,
    Cumulative,
    Circuit,
    VariableNoOverlap,
    VariableCumulative,
    NoOverlap2d,
    Count,
    GlobalCardinality,
    ValuePrecedence,
    Increasing,
    Lexicographic,
    Regular,
    BinPacking,
    AllDifferentExcept,
    Inverse,
    Subcircuit,
    Quotient,
    Remainder,
    Power,
    Xor,
    Member,
}

impl Kind {
    pub(super) const ALL: [Self; 29] = [
        Self::AllDifferent,
        Self::ConstantElement,
        Self::VariableElement,
        Self::Table,
        Self::Minimum,
        Self::Maximum,
        Self::Absolute,
        Self::Product,
        Self::NoOverlap,
        Self::Cumulative,
        Self::Circuit,
        Self::VariableNoOverlap,
        Self::VariableCumulative,
        Self::NoOverlap2d,
        Self::Count,
        Self::GlobalCardinality,
        Self::ValuePrecedence,
        Self::Increasing,
        Self::Lexicographic,
        Self::Regular,
        Self::BinPacking,
        Self::AllDifferentExcept,
        Self::Inverse,
        Self::Subcircuit,
        Self::Quotient,
        Self::Remainder,
        Self::Power,
        Self::Xor,
        Self::Member,
    ];

    pub(super) fn least_variables(self) -> usize {
        match self {
            Self::Product | Self::Quotient | Self::Remainder | Self::Power => 3,
            Self::NoOverlap | Self::Cumulative | Self::VariableNoOverlap => 3,
            Self::VariableCumulative | Self::NoOverlap2d => 4,
            _ => 2,
        }
    }
}

#[derive(Debug)]
pub(super) enum Constraint {
    AllDifferent(Vec<Argument>),
    Element { array: Vec<Argument>, index: Argument, result: Argument },
    Table { terms: Vec<Argument>, rows: Vec<Vec<i64>> },
    Minimum { terms: Vec<Argument>, result: Argument },
    Maximum { terms: Vec<Argument>, result: Argument },
    Absolute { term: Argument, result: Argument },
    Product { left: Argument, right: Argument, result: Argument },
    NoOverlap(Vec<Job>),
    Cumulative { jobs: Vec<Job>, capacity: Argument },
    Circuit(Vec<Argument>),
    NoOverlap2d(Vec<Job>),
    Count { terms: Vec<Argument>, value: Argument, count: Argument },
    GlobalCardinality { terms: Vec<Argument>, counts: Vec<(i64, Argument)> },
    ValuePrecedence { terms: Vec<Argument>, values: Vec<i64> },
    Increasing { terms: Vec<Argument>, is_strict: bool },
    Lexicographic { left: Vec<Argument>, right: Vec<Argument>, is_strict: bool },
    Regular { terms: Vec<Argument>, transitions: Vec<(usize, i64, usize)>, accepting: Vec<usize> },
    BinPacking { bins: Vec<Argument>, sizes: Vec<i64>, loads: Vec<Argument> },
    AllDifferentExcept { terms: Vec<Argument>, exceptions: Vec<i64> },
    Inverse { forward: Vec<Argument>, backward: Vec<Argument> },
    Subcircuit(Vec<Argument>),
    Quotient([Argument; 3]),
    Remainder([Argument; 3]),
    Power([Argument; 3]),
    Xor(Vec<Literal>),
    Member { term: Argument, ranges: Vec<(i64, i64)> },
}

impl Constraint {
    pub(super) fn new(kind: Kind, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let (vars, near) = (space.domains.len(), space.origin);
        let count = if data.ratio(1, 4)? { data.int_in_range(0..=vars + 1)? } else { vars };
        let result = space.argument(vars - 1, near, data)?;
        let terms = space.arguments(count.saturating_sub(1), near, data)?;
        Ok(match kind {
            Kind::AllDifferent => Self::AllDifferent(space.arguments(count, near, data)?),
            Kind::ConstantElement => {
                let entry = |_| Ok(Argument::constant(near + data.int_in_range(-4..=4)?));
                let array = (0..count + 1).map(entry).collect::<Result<_>>()?;
                Self::Element { array, index: space.argument(0, 1, data)?, result }
            }
            Kind::VariableElement => {
                Self::Element { array: terms, index: space.argument(vars - 2, 1, data)?, result }
            }
            Kind::Table => Self::table(space.arguments(count, near, data)?, space, data)?,
            Kind::Minimum => Self::Minimum { terms, result },
            Kind::Maximum => Self::Maximum { terms, result },
            Kind::Absolute => {
                let result = space.argument(1, if near < 0 { 0 } else { near }, data)?;
                Self::Absolute { term: space.argument(0, near, data)?, result }
            }
            Kind::Product => Self::product(space, data)?,
            Kind::NoOverlap => Self::NoOverlap(several(count, |i| Job::fixed(i, space, data))?),
            Kind::Cumulative => Self::Cumulative {
                jobs: several(count, |place| Job::fixed(place, space, data))?,
                capacity: Argument::constant(data.int_in_range(1..=4)?),
            },
            Kind::Circuit => Self::Circuit(successors(count, count, space, data)?),
            Kind::VariableNoOverlap => {
                Self::NoOverlap(several(count.min(4), |place| Job::variable(place, space, data))?)
            }
            Kind::VariableCumulative => Self::Cumulative {
                jobs: several(count.min(4), |place| Job::variable(place, space, data))?,
                capacity: if data.arbitrary()? {
                    space.amount(data)?
                } else {
                    Argument::constant(3)
                },
            },
            Kind::NoOverlap2d => {
                Self::NoOverlap2d(several(2 * count.min(3), |i| Job::variable(i, space, data))?)
            }
            Kind::Count => Self::Count { terms, value: result, count: space.argument(0, 0, data)? },
            Kind::GlobalCardinality => Self::cardinality(terms, space, data)?,
            Kind::ValuePrecedence => Self::ValuePrecedence {
                terms: space.arguments(count, near, data)?,
                values: Space::values(near, 4, data)?,
            },
            Kind::Increasing => Self::Increasing { terms, is_strict: data.arbitrary()? },
            Kind::Lexicographic => {
                let mut left = space.arguments(count + 1, near, data)?;
                let right = left.split_off(count.div_ceil(2));
                Self::Lexicographic { left, right, is_strict: data.arbitrary()? }
            }
            Kind::Regular => Self::regular(space.arguments(count, near, data)?, near, data)?,
            Kind::BinPacking => Self::bin_packing(count, space, data)?,
            Kind::AllDifferentExcept => Self::AllDifferentExcept {
                terms: space.arguments(count, near, data)?,
                exceptions: Space::values(near, 2, data)?,
            },
            Kind::Inverse => Self::inverse(count, space, data)?,
            Kind::Subcircuit => {
                Self::Subcircuit(successors(count, data.int_in_range(0..=count)?, space, data)?)
            }
            Kind::Quotient => Self::Quotient(operation(space, data)?),
            Kind::Remainder => Self::Remainder(operation(space, data)?),
            Kind::Power => Self::Power(operation(space, data)?),
            Kind::Xor => Self::Xor(several(count, |_| space.literal(data))?),
            Kind::Member => {
                let range = |_| {
                    let first = near + data.int_in_range(-5..=5)?;
                    Ok((first, *data.choose(&[first, first, first + 1, first - 1, i64::MAX])?))
                };
                Self::Member { term: result, ranges: several(count, range)? }
            }
        })
    }

    fn cardinality(
        terms: Vec<Argument>,
        space: &Space,
        data: &mut Unstructured<'_>,
    ) -> Result<Self> {
        let (point, mut counts) = (space.point(data)?, Vec::new());
        let taken: Vec<i128> = terms.iter().map(|term| term.value(&point)).collect();
        for value in Space::values(space.origin, 7, data)? {
            let mut count = space.argument(space.domains.len() - 1, 0, data)?;
            count.aim(meanings::count(&taken, value.into()), &point, data)?;
            counts.push((value, count));
        }
        Ok(Self::GlobalCardinality { terms, counts })
    }

    fn regular(terms: Vec<Argument>, near: i64, data: &mut Unstructured<'_>) -> Result<Self> {
        let states = data.int_in_range(1..=4)?;
        let transitions = several(data.int_in_range(2..=7)? * states, |_| {
            let value = near + data.int_in_range(-3..=3)?;
            Ok((data.choose_index(states)?, value, data.choose_index(states)?))
        })?;
        Ok(Self::Regular {
            terms,
            transitions,
            accepting: several(2, |_| data.choose_index(states))?,
        })
    }

    fn bin_packing(count: usize, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let (mut all, point) = (space.arguments(count + 1, 1, data)?, space.point(data)?);
        let (mut bins, mut loads) = (all.split_off(count.div_ceil(2)), all);
        let sizes = several(bins.len(), |_| data.int_in_range(0..=3))?;
        let mut totals = vec![0; loads.len().max(1)];
        for (bin, &size) in bins.iter_mut().zip(&sizes) {
            let place = data.choose_index(totals.len())?;
            bin.aim(place as i128, &point, data)?;
            totals[place] += i128::from(size);
        }
        loads.iter_mut().zip(totals).try_for_each(|(load, total)| load.aim(total, &point, data))?;
        Ok(Self::BinPacking { bins, sizes, loads })
    }

    fn inverse(count: usize, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let (length, point) = (count.div_ceil(2), space.point(data)?);
        let mut forward = space.arguments(2 * length + usize::from(data.ratio(1, 20)?), 1, data)?;
        let mut backward = forward.split_off(length);
        for (from, to) in permutation(length, data)?.into_iter().enumerate() {
            forward[from].aim(to as i128, &point, data)?;
            backward[to].aim(from as i128, &point, data)?;
        }
        Ok(Self::Inverse { forward, backward })
    }

    /// Rows that some assignments give, of which a few are then spoiled.
    fn table(terms: Vec<Argument>, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let mut rows = Vec::new();
        for _ in 0..data.int_in_range(0..=14)? {
            let point = space.point(data)?;
            let mut row: Vec<i64> = terms.iter().map(|term| term.value(&point) as i64).collect();
            if let Some(first) = row.first_mut() {
                *first = *data.choose(&[*first, *first, *first, *first, *first + 9, i64::MIN])?;
            }
            rows.push(row);
        }
        Ok(Self::Table { terms, rows })
    }

    fn product(space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let near = *data.choose(&[0, 0, space.origin])?;
        let left = space.argument(0, near, data)?;
        let right = match data.int_in_range(0..=9)? {
            0 => left,
            1 => Argument { factor: -left.factor, constant: -left.constant, ..left },
            2 => space.argument(1, near, data)?,
            _ => space.argument(1, 0, data)?,
        };
        Ok(Self::Product {
            left,
            right,
            result: space.argument(space.domains.len() - 1, near, data)?,
        })
    }

    pub(super) fn add_to(
        &self,
        engine: &mut Engine,
        vars: &[Var],
    ) -> std::result::Result<(), Error> {
        let one = |argument: &Argument| argument.expression(vars);
        let all = |arguments: &[Argument]| arguments.iter().map(one).collect::<Vec<_>>();
        let task = |job: &Job| job.task(vars);
        match self {
            Self::AllDifferent(terms) => engine.add_all_different(all(terms)),
            Self::Element { array, index, result } => {
                engine.add_element(all(array), one(index), one(result))
            }
            Self::Table { terms, rows } => engine.add_table(all(terms), rows),
            Self::Minimum { terms, result } => engine.add_minimum(all(terms), one(result)),
            Self::Maximum { terms, result } => engine.add_maximum(all(terms), one(result)),
            Self::Absolute { term, result } => engine.add_absolute(one(term), one(result)),
            Self::Product { left, right, result } => {
                engine.add_product(one(left), one(right), one(result))
            }
            Self::NoOverlap(jobs) => engine.add_no_overlap(jobs.iter().map(task)),
            Self::Cumulative { jobs, capacity } => {
                engine.add_variable_cumulative(jobs.iter().map(task), one(capacity))
            }
            Self::Circuit(successors) => engine.add_circuit(all(successors)),
            Self::NoOverlap2d(jobs) => {
                engine.add_no_overlap_2d(jobs.chunks(2).map(|two| [task(&two[0]), task(&two[1])]))
            }
            Self::Count { terms, value, count } => {
                engine.add_count(all(terms), one(value), one(count))
            }
            Self::GlobalCardinality { terms, counts } => {
                engine.add_global_cardinality(all(terms), counts.iter().map(|c| (c.0, one(&c.1))))
            }
            Self::ValuePrecedence { terms, values } => {
                engine.add_value_precedence(all(terms), values)
            }
            Self::Increasing { terms, is_strict: false } => engine.add_increasing(all(terms)),
            Self::Increasing { terms, .. } => engine.add_strictly_increasing(all(terms)),
            Self::Lexicographic { left, right, is_strict: false } => {
                engine.add_lexicographic(all(left), all(right))
            }
            Self::Lexicographic { left, right, .. } => {
                engine.add_strictly_lexicographic(all(left), all(right))
            }
            Self::Regular { terms, transitions, accepting } => {
                engine.add_regular(all(terms), 0, transitions.iter().copied(), accepting)
            }
            Self::BinPacking { bins, sizes, loads } => {
                engine.add_bin_packing(bins.iter().map(one).zip(sizes.iter().copied()), all(loads))
            }
            Self::AllDifferentExcept { terms, exceptions } => {
                engine.add_all_different_except(all(terms), exceptions)
            }
            Self::Inverse { forward, backward } => engine.add_inverse(all(forward), all(backward)),
            Self::Subcircuit(successors) => engine.add_subcircuit(all(successors)),
            Self::Quotient([a, b, result]) => engine.add_quotient(one(a), one(b), one(result)),
            Self::Remainder([a, b, result]) => engine.add_remainder(one(a), one(b), one(result)),
            Self::Power([a, b, result]) => engine.add_power(one(a), one(b), one(result)),
            Self::Xor(literals) => {
                engine.add_xor(&literals.iter().map(|l| l.bound(vars)).collect::<Vec<_>>())
            }
            Self::Member { term, ranges } => {
                engine.add_member(one(term), ranges.iter().map(|r| r.0..=r.1))
            }
        }
    }

    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let one = |argument: &Argument| argument.value(values);
        let all = |arguments: &[Argument]| arguments.iter().map(one).collect::<Vec<_>>();
        match self {
            Self::AllDifferent(terms) => meanings::are_different(&all(terms), &[]),
            Self::Element { array, index, result } => {
                all(array).into_iter().zip(0..).any(|entry| entry == (one(result), one(index)))
            }
            Self::Table { terms, rows } => {
                rows.iter().any(|row| row.iter().map(|&value| i128::from(value)).eq(all(terms)))
            }
            Self::Minimum { terms, result } => terms.iter().map(one).min() == Some(one(result)),
            Self::Maximum { terms, result } => terms.iter().map(one).max() == Some(one(result)),
            Self::Absolute { term, result } => one(term).abs() == one(result),
            Self::Product { left, right, result } => one(left) * one(right) == one(result),
            Self::NoOverlap(jobs) => jobs::are_apart(jobs, 1, values),
            Self::Cumulative { jobs, capacity } => jobs::fit(jobs, one(capacity), values),
            Self::Circuit(successors) => meanings::is_tour(&all(successors), false),
            Self::NoOverlap2d(jobs) => jobs::are_apart(jobs, 2, values),
            Self::Count { terms, value, count } => {
                meanings::count(&all(terms), one(value)) == one(count)
            }
            Self::GlobalCardinality { terms, counts } => {
                counts.iter().all(|c| meanings::count(&all(terms), c.0.into()) == one(&c.1))
            }
            Self::ValuePrecedence { terms, values } => {
                meanings::keep_precedence(&all(terms), values)
            }
            Self::Increasing { terms, is_strict } => {
                all(terms).is_sorted_by(|a, b| a + i128::from(*is_strict) <= *b)
            }
            Self::Lexicographic { left, right, is_strict } => {
                all(left) < all(right) || !is_strict && all(left) == all(right)
            }
            Self::Regular { terms, transitions, accepting } => {
                meanings::is_accepted(&all(terms), transitions, accepting)
            }
            Self::BinPacking { bins, sizes, loads } => {
                meanings::is_packing(&all(bins), sizes, &all(loads))
            }
            Self::AllDifferentExcept { terms, exceptions } => {
                meanings::are_different(&all(terms), exceptions)
            }
            Self::Inverse { forward, backward } => {
                meanings::are_inverse(&all(forward), &all(backward))
            }
            Self::Subcircuit(successors) => meanings::is_tour(&all(successors), true),
            Self::Quotient([a, b, result]) => one(a).checked_div(one(b)) == Some(one(result)),
            Self::Remainder([a, b, result]) => one(a).checked_rem(one(b)) == Some(one(result)),
            Self::Power([a, b, result]) => meanings::power(one(a), one(b)) == Some(one(result)),
            Self::Xor(literals) => literals.iter().filter(|l| l.holds(values)).count() % 2 == 1,
            Self::Member { term, ranges } => {
                ranges.iter().any(|r| (r.0.into()..=r.1.into()).contains(&one(term)))
            }
        }
    }
}

fn several<T>(count: usize, make: impl FnMut(usize) -> Result<T>) -> Result<Vec<T>> {
    (0..count).map(make).collect()
}

fn permutation(count: usize, data: &mut Unstructured<'_>) -> Result<Vec<usize>> {
    let mut order: Vec<usize> = (0..count).collect();
    for place in 1..count {
        order.swap(place, data.int_in_range(0..=place)?);
    }
    Ok(order)
}

/// Mostly, each successor can take its value in one tour through `visited` of the nodes.
fn successors(
    count: usize,
    visited: usize,
    space: &Space,
    data: &mut Unstructured<'_>,
) -> Result<Vec<Argument>> {
    let (mut successors, point) = (space.arguments(count, 1, data)?, space.point(data)?);
    let tour = permutation(count, data)?;
    for (place, &node) in tour.iter().enumerate() {
        let next = if place < visited { tour[(place + 1) % visited] } else { node };
        successors[node].aim(next as i128, &point, data)?;
    }
    Ok(successors)
}

/// Two operands and a result, each near 0 or near the domains.
fn operation(space: &Space, data: &mut Unstructured<'_>) -> Result<[Argument; 3]> {
    let mut argument = |place, nears: &[i64]| space.argument(place, *data.choose(nears)?, data);
    let last = space.domains.len() - 1;
    Ok([
        argument(0, &[0, 0, 6, -7, space.origin])?,
        argument(1, &[0, 0, 2, space.origin])?,
        argument(last, &[0, 0, 0, 3, space.origin])?,
    ])
}
