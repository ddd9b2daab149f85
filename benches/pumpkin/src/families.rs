//! The generators. Each follows the usual recipe for random models of its kind.

use clap::ValueEnum;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::model::{Constraint, Id, Job, Model};

/// The resources of a project, and the constraints of a knapsack.
const RESOURCES: usize = 4;
const DIMENSIONS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Family {
    JobShop,
    Project,
    Colouring,
    Knapsack,
    Queens,
}

impl Family {
    /// Sizes at which the slower solver needs between 0.1 s and 60 s with seed 0.
    pub fn sizes(self) -> &'static [usize] {
        match self {
            Self::JobShop => &[7, 8, 9, 10],
            Self::Project => &[34, 40, 44, 48, 54],
            Self::Colouring => &[42, 43, 46, 47, 53],
            Self::Knapsack => &[20, 22, 24, 25],
            Self::Queens => &[60, 100, 150, 200, 250],
        }
    }

    pub fn model(self, size: usize, seed: u64) -> Model {
        let random = &mut Random::seed_from_u64(seed << 32 | size as u64);
        match self {
            Self::JobShop => job_shop(size, random),
            Self::Project => project(size, random),
            Self::Colouring => colouring(size, random),
            Self::Knapsack => knapsack(size, random),
            Self::Queens => queens(size),
        }
    }
}

/// A model that minimises the end of the last job, with the jobs and that end.
fn schedule(durations: &[i32]) -> (Model, Vec<Job>, Id) {
    let (mut model, horizon) = (Model::default(), durations.iter().sum::<i32>());
    let job =
        |&duration| Job { start: model.variable(0..=horizon - duration), duration, demand: 1 };
    let jobs = durations.iter().map(job).collect();
    let makespan = model.variable(0..=horizon);
    model.objective = vec![(makespan, 1)];
    (model, jobs, makespan)
}

/// As many jobs as machines. Each visits every machine in a random order, for 1 to 99 units.
fn job_shop(size: usize, random: &mut Random) -> Model {
    let durations: Vec<i32> = (0..size * size).map(|_| random.random_range(1..=99)).collect();
    let (mut model, operations, makespan) = schedule(&durations);
    let mut machines = vec![Vec::new(); size];
    for job in operations.chunks(size) {
        machines.shuffle(random);
        let followers = job[1..].iter().map(|next| next.start).chain([makespan]);
        for ((&operation, follower), machine) in job.iter().zip(followers).zip(&mut machines) {
            model.precede(operation.start, operation.duration, follower);
            machine.push(operation);
        }
    }
    model.constraints.extend(machines.into_iter().map(Constraint::NoOverlap));
    model
}

/// Activities of 1 to 10 units, each with up to three successors among the next third of them. Each
/// needs 1 to 10 of about three resources in four, whose capacities are 15 to 25.
fn project(size: usize, random: &mut Random) -> Model {
    let durations: Vec<i32> = (0..size).map(|_| random.random_range(1..=10)).collect();
    let (mut model, activities, makespan) = schedule(&durations);
    for (index, activity) in activities.iter().enumerate() {
        for _ in 0..random.random_range(1..=3) {
            let later = activities.get(index + random.random_range(1..=size.div_ceil(3)));
            model.precede(
                activity.start,
                activity.duration,
                later.map_or(makespan, |job| job.start),
            );
        }
    }
    for _ in 0..RESOURCES {
        let using = |&job: &Job| {
            random.random_ratio(3, 4).then(|| Job { demand: random.random_range(1..=10), ..job })
        };
        let jobs = activities.iter().filter_map(using).collect();
        model
            .constraints
            .push(Constraint::Cumulative { jobs, capacity: random.random_range(15..=25) });
    }
    model
}

/// The fewest colours for a graph with each edge at even odds. A greedy clique has its colours
/// fixed, which takes away some of the symmetry.
fn colouring(size: usize, random: &mut Random) -> Model {
    let mut earlier = |vertex| (0..vertex).filter(|_| random.random()).collect::<Vec<Id>>();
    let neighbours: Vec<_> = (0..size).map(&mut earlier).collect();
    let degree = |v: Id| neighbours[v].len() + neighbours.iter().filter(|n| n.contains(&v)).count();
    let most = (0..size).map(degree).max().unwrap_or(0) as i32 + 1;
    let (mut model, mut clique) = (Model::default(), Vec::new());
    for (vertex, neighbours) in neighbours.iter().enumerate() {
        if clique.iter().all(|member| neighbours.contains(member)) {
            clique.push(vertex);
            model.variable(clique.len() as i32..=clique.len() as i32);
        } else {
            model.variable(1..=most);
        }
        model
            .constraints
            .extend(neighbours.iter().map(|&other| Constraint::Unequal(other, vertex)));
    }
    let colours = model.variable(1..=most);
    (0..size).for_each(|vertex| model.precede(vertex, 0, colours));
    model.objective = vec![(colours, 1)];
    model
}

/// Weights of 1 to 1,000, room for half of their sum, and profits that follow the weights.
fn knapsack(size: usize, random: &mut Random) -> Model {
    let mut model = Model::default();
    let items: Vec<Id> = (0..size).map(|_| model.variable(0..=1)).collect();
    model.objective = items.iter().map(|&item| (item, -random.random_range(0..=500))).collect();
    for _ in 0..DIMENSIONS {
        let terms: Vec<_> =
            items.iter().map(|&item| (item, random.random_range(1..=1000))).collect();
        for &(item, weight) in &terms {
            model.objective[item].1 -= weight / DIMENSIONS as i32;
        }
        let limit = terms.iter().map(|term| term.1).sum::<i32>() / 2;
        model.constraints.push(Constraint::AtMost { terms, limit });
    }
    model
}

/// One queen in each row, and no two in a column or on a diagonal.
fn queens(size: usize) -> Model {
    let mut model = Model::default();
    let columns: Vec<Id> = (0..size).map(|_| model.variable(1..=size as i32)).collect();
    for slope in [0, 1, -1] {
        let lines = columns.iter().zip(0..).map(|(&column, row)| (column, slope * row));
        model.constraints.push(Constraint::AllDifferent(lines.collect()));
    }
    model
}
