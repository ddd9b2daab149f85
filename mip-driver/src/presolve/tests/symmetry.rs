//! Symmetry detection against trying every permutation, and symmetry breaking against enumeration.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::oracle::feasible_points;
use super::{Counters, assert_used};
use crate::control::{Stop, Tuning};
use crate::presolve::symmetry::{Permutation, break_symmetry, generators};
use crate::presolve::{Presolved, presolve};
use crate::problem::Problem;

/// A row as its upper side and its dense values.
type Row = (i32, Vec<i32>);

fn permuted<T: Copy>(values: &[T], image: &[usize]) -> Vec<T> {
    image.iter().map(|&column| values[column]).collect()
}

/// All that the permutations make of `start`.
fn closure<T: Copy + Ord>(
    start: impl IntoIterator<Item = Vec<T>>,
    images: &[Vec<usize>],
) -> BTreeSet<Vec<T>> {
    let (mut pending, mut seen): (Vec<_>, _) = (start.into_iter().collect(), BTreeSet::new());
    while let Some(values) = pending.pop() {
        if seen.insert(values.clone()) {
            pending.extend(images.iter().map(|image| permuted(&values, image)));
        }
    }
    seen
}

/// A swap and a rotation of `count` blocks: together they give every order of the blocks.
fn block_permutations(count: usize, length: usize) -> Vec<Vec<usize>> {
    let columns = 0..count * length;
    let swap =
        |column: usize| if column < 2 * length { (column + length) % (2 * length) } else { column };
    let rotation = columns.clone().map(|column| (column + length) % columns.len()).collect();
    vec![rotation, columns.map(swap).collect()]
}

/// Random rows, closed under a rotation of blocks, under all their orders, or under those and a
/// rotation of the positions in every block.
fn symmetric_problem(seed: u64, shapes: &[(usize, usize)]) -> (Problem, BTreeSet<Row>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let &(count, length) = shapes.choose(&mut random).unwrap();
    let mut order: Vec<usize> = (0..count * length).collect();
    let mut images = block_permutations(count, length);
    images.push(order.iter().map(|at| at - at % length + (at + 1) % length).collect());
    let images = &images[..random.random_range(1..=3)];
    let mut rows = BTreeSet::new();
    let mut add =
        |side, values| rows.extend(closure([values], images).into_iter().map(|row| (side, row)));
    for _ in 0..random.random_range(1..4) {
        let mut values = vec![0; order.len()];
        for _ in 0..3 {
            values[random.random_range(0..order.len())] =
                *[1, 1, 2, -1].choose(&mut random).unwrap();
        }
        add(random.random_range(1..4), values);
    }
    for position in (0..length).filter(|_| seed.is_multiple_of(2)) {
        add(1, order.iter().map(|column| i32::from(column % length == position)).collect());
    }
    order.shuffle(&mut random);
    let rows: BTreeSet<Row> =
        rows.into_iter().map(|(side, values)| (side, permuted(&values, &order))).collect();
    let mut problem = Problem::default();
    let upper = if order.len() <= 6 && seed.is_multiple_of(3) { 2.0 } else { 1.0 };
    for _ in &order {
        problem.add_column(-1.0, 0.0, upper, true);
    }
    for (side, values) in &rows {
        let entries = values.iter().map(|&value| f64::from(value)).enumerate();
        problem.add_row(f64::NEG_INFINITY, entries, f64::from(*side));
    }
    (problem, rows)
}

fn found_images(problem: &Problem) -> Vec<Vec<usize>> {
    let image = |permutation: Permutation| {
        let mut image: Vec<usize> = (0..problem.column_count()).collect();
        permutation.moves.into_iter().for_each(|(from, to)| image[from] = to);
        image
    };
    generators(problem, &Stop::default()).into_iter().map(image).collect()
}

#[test]
fn the_generators_give_exactly_the_symmetries() {
    let identity: Vec<usize> = (0..6).collect();
    let all = closure([identity.clone()], &block_permutations(6, 1));
    for seed in 0..100 {
        let (problem, rows) = symmetric_problem(seed, &[(2, 3), (3, 2), (6, 1)]);
        let mut expected = all.clone();
        expected.retain(|image| {
            rows.iter().all(|(side, values)| rows.contains(&(*side, permuted(values, image))))
        });
        assert_eq!(closure([identity.clone()], &found_images(&problem)), expected, "seed {seed}");
    }
}

#[test]
fn breaking_keeps_a_copy_of_every_solution_and_takes_a_start_to_one() {
    let whole_points = |problem: &Problem| -> BTreeSet<Vec<i32>> {
        let points = feasible_points(problem).into_iter();
        points.map(|point| point.into_iter().map(|value| value as i32).collect()).collect()
    };
    let (mut counters, mut before, mut after) = (Counters::new(), 0, 0);
    for seed in 0..400 {
        let shapes = [(2, 3), (3, 2), (3, 3), (4, 2), (5, 1), (2, 4), (4, 3), (5, 2), (3, 4)];
        let (mut problem, _) = symmetric_problem(seed, &shapes);
        let (points, images) = (whole_points(&problem), found_images(&problem));
        let mut start = feasible_points(&problem).into_iter().cycle().nth(seed as usize);
        let (tuning, stop) = (&Tuning::default(), &Stop::default());
        break_symmetry(&mut problem, start.as_deref_mut(), tuning, stop, &mut counters);
        assert!(
            start.is_none_or(|start| feasible_points(&problem).contains(&start)),
            "seed {seed}"
        );
        let kept = whole_points(&problem);
        (before, after) = (before + points.len(), after + kept.len());
        assert_eq!(closure(kept, &images), points, "seed {seed}");
    }
    assert!(2 * after < before, "{after} of {before} points are left");
    assert_used(&counters, &["symmetry_rows", "symmetry_fixings"]);
}

/// Colours a ring in which each vertex has four neighbours, with rows and columns in random order.
/// The ring's own symmetries mix with those of the eight colours.
fn shuffled_colouring(seed: u64) -> Problem {
    let (vertices, colours) = (11, 8);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut order: Vec<usize> = (0..(vertices + 1) * colours).collect();
    order.shuffle(&mut random);
    let column = |vertex: usize, colour: usize| order[vertex * colours + colour];
    let (mut problem, mut rows) = (Problem::default(), Vec::new());
    order.iter().for_each(|_| _ = problem.add_column(0.0, 0.0, 1.0, true));
    (0..colours).for_each(|colour| problem.costs[column(vertices, colour)] = 1.0);
    for vertex in 0..vertices {
        rows.push((1.0, (0..colours).map(|colour| (column(vertex, colour), 1.0)).collect(), 1.0));
        let others = [1, 2].map(|step| (vertex + step) % vertices);
        for colour in 0..colours {
            let own = (column(vertex, colour), 1.0);
            rows.push((f64::NEG_INFINITY, vec![own, (column(vertices, colour), -1.0)], 0.0));
            let apart = |&other| (f64::NEG_INFINITY, vec![own, (column(other, colour), 1.0)], 1.0);
            rows.extend(others.iter().map(apart));
        }
    }
    rows.shuffle(&mut random);
    rows.into_iter().for_each(|(lower, entries, upper)| problem.add_row(lower, entries, upper));
    problem
}

#[test]
fn all_the_colours_are_put_in_order_however_the_model_is_shuffled() {
    for seed in 0..20 {
        let (tuning, stop, counters) = (&Tuning::default(), &Stop::default(), &mut Counters::new());
        let input = shuffled_colouring(seed);
        let presolved = presolve(&input, tuning, stop, counters);
        let Presolved::Reduced { mut problem, .. } = presolved else { panic!("seed {seed}") };
        break_symmetry(&mut problem, None, tuning, stop, counters);
        // The first vertex loses seven colours, the second six, and so on.
        assert_eq!(counters.get("presolve.symmetry_fixings"), Some(&28), "seed {seed}");
    }
}
