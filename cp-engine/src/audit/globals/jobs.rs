//! Random tasks for the scheduling constraints, and what it means for them to fit.

use arbitrary::{Result, Unstructured};

use super::arguments::{Argument, Literal, Space};
use crate::{MAX_VALUE, Task, Var};

#[derive(Debug)]
pub(super) struct Job {
    start: Argument,
    duration: Argument,
    demand: Argument,
    presence: Option<Literal>,
}

impl Job {
    pub(super) fn fixed(place: usize, space: &Space, data: &mut Unstructured<'_>) -> Result<Self> {
        let durations = [1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0, MAX_VALUE];
        Ok(Self {
            start: Argument {
                var: space.variable(place, data)?,
                factor: if data.ratio(1, 5)? { -1 } else { 1 },
                constant: *data.choose(&[0, 0, 0, 1, -2])?,
            },
            duration: Argument::constant(*data.choose(&durations)?),
            demand: Argument::constant(*data.choose(&[1, 1, 1, 1, 2, 2, 2, 3, 0])?),
            presence: if data.ratio(1, 5)? { Some(space.literal(data)?) } else { None },
        })
    }

    /// A job whose duration and demand may each be a variable.
    pub(super) fn variable(
        place: usize,
        space: &Space,
        data: &mut Unstructured<'_>,
    ) -> Result<Self> {
        let mut job = Self::fixed(place, space, data)?;
        for amount in [&mut job.duration, &mut job.demand] {
            if data.ratio(2, 5)? {
                *amount = space.amount(data)?;
            }
        }
        Ok(job)
    }

    pub(super) fn task(&self, vars: &[Var]) -> Task {
        let [start, duration, demand] =
            [self.start, self.duration, self.demand].map(|argument| argument.expression(vars));
        let task = Task::with_variable_duration(start, duration).variable_demand(demand);
        self.presence.map_or(task, |presence| task.only_if(presence.bound(vars)))
    }

    fn has_no_negative_amount(&self, values: &[i64]) -> bool {
        self.duration.value(values) >= 0 && self.demand.value(values) >= 0
    }

    fn runs_at(&self, time: i128, values: &[i64]) -> bool {
        let start = self.start.value(values);
        self.presence.is_none_or(|presence| presence.holds(values))
            && (start..start + self.duration.value(values)).contains(&time)
    }

    fn overlaps(&self, other: &Self, values: &[i64]) -> bool {
        let later = self.start.value(values).max(other.start.value(values));
        self.runs_at(later, values) && other.runs_at(later, values)
    }
}

/// Whether the load stays within the capacity. It peaks as some job starts.
pub(super) fn fit(jobs: &[Job], capacity: i128, values: &[i64]) -> bool {
    let running = |time| jobs.iter().filter(move |job| job.runs_at(time, values));
    let load = |time| running(time).map(|job| job.demand.value(values)).sum::<i128>();
    capacity >= 0
        && jobs.iter().all(|job| job.has_no_negative_amount(values))
        && jobs.iter().all(|job| load(job.start.value(values)) <= capacity)
}

/// Whether no two boxes overlap, where each run of `dimensions` jobs is a box.
pub(super) fn are_apart(jobs: &[Job], dimensions: usize, values: &[i64]) -> bool {
    let boxes: Vec<&[Job]> = jobs.chunks(dimensions).collect();
    let overlap = |a: &[Job], b: &[Job]| a.iter().zip(b).all(|(a, b)| a.overlaps(b, values));
    jobs.iter().all(|job| job.has_no_negative_amount(values))
        && (0..boxes.len()).all(|i| boxes[..i].iter().all(|other| !overlap(boxes[i], other)))
}
