//! Random global constraints, each with its meaning written out plainly.

use arbitrary::{Result, Unstructured};

use super::arguments::{Argument, Literal, Space};
use crate::{Engine, Error, MAX_VALUE, Task, Var};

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
}

impl Kind {
    pub(super) const ALL: [Self; 11] = [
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
    ];

    pub(super) fn least_variables(self) -> usize {
        if matches!(self, Self::Product | Self::NoOverlap | Self::Cumulative) { 3 } else { 2 }
    }
}

#[derive(Debug)]
pub(super) struct Job {
    var: usize,
    sign: i64,
    duration: i64,
    demand: i64,
    presence: Option<Literal>,
}

impl Job {
    fn new(place: usize, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        Ok(Self {
            var: space.variable(place, data)?,
            sign: if data.ratio(1, 5)? { -1 } else { 1 },
            duration: *data.choose(&[1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0, MAX_VALUE])?,
            demand: *data.choose(&[1, 1, 1, 1, 2, 2, 2, 3, 0])?,
            presence: if data.ratio(1, 5)? { Some(space.literal(data)?) } else { None },
        })
    }

    fn task(&self, vars: &[Var]) -> Task {
        let start = if self.sign > 0 { vars[self.var] } else { -vars[self.var] };
        let task = Task::new(start, self.duration).demand(self.demand);
        self.presence.map_or(task, |presence| task.only_if(presence.bound(vars)))
    }

    fn start(&self, values: &[i64]) -> i64 {
        self.sign * values[self.var]
    }

    fn runs_at(&self, time: i64, values: &[i64]) -> bool {
        let start = self.start(values);
        self.presence.is_none_or(|presence| presence.holds(values))
            && (start..start + self.duration).contains(&time)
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
    Cumulative { jobs: Vec<Job>, capacity: i64 },
    Circuit(Vec<Argument>),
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
                let entry = |_| {
                    Ok(Argument { var: 0, factor: 0, constant: near + data.int_in_range(-4..=4)? })
                };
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
            Kind::NoOverlap => Self::NoOverlap(jobs(count, space, data)?),
            Kind::Cumulative => Self::Cumulative {
                jobs: jobs(count, space, data)?,
                capacity: data.int_in_range(1..=4)?,
            },
            Kind::Circuit => Self::circuit(count, space, data)?,
        })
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

    /// Mostly, each successor can take its value in one tour.
    fn circuit(count: usize, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let (mut successors, point) = (space.arguments(count, 1, data)?, space.point(data)?);
        let mut tour: Vec<usize> = (0..count).collect();
        for place in 1..count {
            tour.swap(place, data.int_in_range(0..=place)?);
        }
        for (place, &node) in tour.iter().enumerate() {
            let miss = tour[(place + 1) % count] as i64 - successors[node].value(&point) as i64;
            successors[node].constant += if data.ratio(9, 10)? { miss } else { 0 };
        }
        Ok(Self::Circuit(successors))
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
                engine.add_cumulative(jobs.iter().map(task), *capacity)
            }
            Self::Circuit(successors) => engine.add_circuit(all(successors)),
        }
    }

    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let one = |argument: &Argument| argument.value(values);
        let all = |arguments: &[Argument]| arguments.iter().map(one).collect::<Vec<_>>();
        match self {
            Self::AllDifferent(terms) => {
                let terms = all(terms);
                (0..terms.len()).all(|place| !terms[..place].contains(&terms[place]))
            }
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
            Self::NoOverlap(jobs) => peak(jobs, values, |_| 1) <= 1,
            Self::Cumulative { jobs, capacity } => {
                peak(jobs, values, |job| job.demand) <= *capacity
            }
            Self::Circuit(successors) => is_tour(&all(successors)),
        }
    }
}

fn jobs(count: usize, space: &Space, data: &mut Unstructured<'_>) -> Result<Vec<Job>> {
    (0..count).map(|place| Job::new(place, space, data)).collect()
}

/// The greatest load, which is reached as some job starts.
fn peak(jobs: &[Job], values: &[i64], demand: fn(&Job) -> i64) -> i64 {
    let load = |time| jobs.iter().filter(|job| job.runs_at(time, values)).map(demand).sum();
    jobs.iter().map(|job| load(job.start(values))).max().unwrap_or(0)
}

/// Whether the walk from node 0 first returns to it after as many steps as there are nodes.
fn is_tour(successors: &[i128]) -> bool {
    let step = |&node: &i128| successors.get(usize::try_from(node).ok()?).copied();
    let mut walk = std::iter::successors(Some(0), step).skip(1).take(successors.len());
    walk.position(|node| node == 0) == successors.len().checked_sub(1)
}
