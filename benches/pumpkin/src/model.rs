//! A model as plain data, which both solvers are given and every solution is checked against.

use std::ops::RangeInclusive;

/// A variable, by its place among the domains.
pub type Id = usize;

#[derive(Clone, Copy)]
pub struct Job {
    pub start: Id,
    pub duration: i32,
    pub demand: i32,
}

pub enum Constraint {
    /// `Σ coefficient · variable ≤ limit`.
    AtMost {
        terms: Vec<(Id, i32)>,
        limit: i32,
    },
    Unequal(Id, Id),
    /// Of variables with an offset each.
    AllDifferent(Vec<(Id, i32)>),
    NoOverlap(Vec<Job>),
    Cumulative {
        jobs: Vec<Job>,
        capacity: i32,
    },
}

#[derive(Default)]
pub struct Model {
    pub domains: Vec<RangeInclusive<i32>>,
    pub constraints: Vec<Constraint>,
    /// The sum to minimise. With no terms, any solution will do.
    pub objective: Vec<(Id, i32)>,
}

/// How a solver ended: with a solution that it proved optimal, or at the time limit with none.
pub type Answer = Option<Vec<i64>>;

fn sum(terms: &[(Id, i32)], values: &[i64]) -> i64 {
    terms.iter().map(|&(id, coefficient)| i64::from(coefficient) * values[id]).sum()
}

/// Whether the jobs stay within the capacity at the start of each, where the load rises.
fn fit(jobs: &[Job], capacity: i32, values: &[i64]) -> bool {
    jobs.iter().map(|job| values[job.start]).all(|time| {
        let runs = |job: &&Job| (0..job.duration.into()).contains(&(time - values[job.start]));
        jobs.iter().filter(runs).map(|job| job.demand).sum::<i32>() <= capacity
    })
}

impl Constraint {
    fn holds(&self, values: &[i64]) -> bool {
        match self {
            Self::AtMost { terms, limit } => sum(terms, values) <= i64::from(*limit),
            Self::Unequal(first, second) => values[*first] != values[*second],
            Self::AllDifferent(terms) => {
                let mut seen = std::collections::HashSet::new();
                terms.iter().all(|&(id, offset)| seen.insert(values[id] + i64::from(offset)))
            }
            Self::NoOverlap(jobs) => fit(jobs, 1, values),
            Self::Cumulative { jobs, capacity } => fit(jobs, *capacity, values),
        }
    }
}

impl Model {
    pub fn variable(&mut self, domain: RangeInclusive<i32>) -> Id {
        self.domains.push(domain);
        self.domains.len() - 1
    }

    /// Requires `first + gap ≤ second`.
    pub fn precede(&mut self, first: Id, gap: i32, second: Id) {
        self.constraints
            .push(Constraint::AtMost { terms: vec![(first, 1), (second, -1)], limit: -gap });
    }

    /// The objective of the values, if they are a solution.
    pub fn evaluate(&self, values: &[i64]) -> Option<i64> {
        let is_inside = |(domain, &value): (&RangeInclusive<i32>, &i64)| {
            i32::try_from(value).is_ok_and(|value| domain.contains(&value))
        };
        let is_solution = self.domains.iter().zip(values).all(is_inside)
            && self.constraints.iter().all(|constraint| constraint.holds(values));
        is_solution.then(|| sum(&self.objective, values))
    }
}
