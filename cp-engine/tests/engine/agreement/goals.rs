//! Each kind of solve gives the answer of enumeration, and leaves the model as it was.

use std::collections::BTreeSet;

use cp_engine::{Bound, Limits, Status};
use rand::Rng;

use super::sample::Point;
use super::{Sample, for_each_sample};

/// Solves several times as the model grows, and then checks that no solution was lost on the way.
fn incrementally(solve: impl Fn(&mut Sample) + std::panic::RefUnwindSafe) {
    for_each_sample(|sample| {
        for _ in 0..3 {
            sample.constrain();
            solve(sample);
            solve(sample);
        }
        sample.check_solutions();
    });
}

/// Up to `most` assumptions, and the solutions in which they hold.
fn assumptions(sample: &mut Sample, most: usize) -> (Vec<Bound>, Vec<Point>) {
    let (literals, truths) = sample.literals(most);
    let points = sample.points.iter().filter(|point| !truths(point).contains(&false));
    (literals, points.cloned().collect())
}

fn status_for(points: &[Point]) -> Status {
    if points.is_empty() { Status::Infeasible } else { Status::Solved }
}

#[test]
fn satisfaction_under_assumptions() {
    incrementally(|sample| {
        let (assumed, points) = assumptions(sample, 3);
        let outcome = sample.solver().assume(&assumed).satisfy().unwrap();
        assert_eq!(
            (outcome.status, outcome.core.is_some()),
            (status_for(&points), points.is_empty())
        );
        assert_eq!(
            outcome.solution.is_some_and(|s| points.contains(&sample.point(&s))),
            !points.is_empty()
        );
    });
}

/// Optimises a new objective in either direction, and checks all that it reports.
fn check_optimisation(sample: &mut Sample, limits: Limits) -> Status {
    let (assumed, points) = assumptions(sample, 2);
    let ((objective, value), sign) = (sample.expression(), sample.pick(&[1, -1]));
    let (outcome, seen) = sample.watch(|solver| {
        let solver = solver.assume(&assumed).limits(limits);
        if sign > 0 { solver.minimize(objective) } else { solver.maximize(objective) }.unwrap()
    });
    for solution in &seen {
        let point = sample.point(solution);
        assert!(points.contains(&point) && value(&point) == solution.objective());
    }
    assert!(seen.is_sorted_by(|a, b| sign * a.objective() > sign * b.objective()));
    let optimum = points.iter().map(&*value).min_by_key(|value| sign * value);
    if outcome.status == Status::Limit {
        assert!(outcome.bound.zip(optimum).is_none_or(|(bound, best)| sign * bound <= sign * best));
    } else {
        assert_eq!((outcome.status, outcome.bound), (status_for(&points), optimum));
        assert_eq!(outcome.solution.map(|best| best.objective()), optimum);
    }
    outcome.status
}

#[test]
fn optimisation_with_a_new_objective_each_time() {
    incrementally(|sample| assert_ne!(check_optimisation(sample, Limits::new()), Status::Limit));
}

#[test]
fn the_bound_of_an_optimisation_that_is_cut_short() {
    incrementally(|sample| {
        let nodes = sample.random.random_range(0..20);
        check_optimisation(sample, Limits::new().nodes(nodes));
    });
}

#[test]
fn enumeration_over_some_variables() {
    incrementally(|sample| {
        let (assumed, points) = assumptions(sample, 2);
        let count = sample.random.random_range(0..=3);
        let (vars, values): (Vec<_>, Vec<_>) = (0..count).map(|_| sample.var()).unzip();
        let project = |point: &Point| values.iter().map(|value| value(point)).collect::<Point>();
        let (outcome, seen) =
            sample.watch(|solver| solver.assume(&assumed).enumerate_over(&vars).unwrap());
        let seen: Vec<Point> = seen.iter().map(|solution| sample.point(solution)).collect();
        let expected: BTreeSet<Point> = points.iter().map(project).collect();
        assert!(seen.iter().all(|point| points.contains(point)));
        assert_eq!((outcome.status, seen.len()), (status_for(&points), expected.len()));
        assert_eq!(seen.iter().map(project).collect::<BTreeSet<_>>(), expected);
    });
}

#[test]
fn cores_have_no_solution_and_minimal_ones_have_nothing_to_spare() {
    incrementally(|sample| {
        let (assumed, truths) = sample.literals(8);
        let (wants_minimal, nodes) =
            (sample.random.random(), sample.pick(&[2, u64::MAX, u64::MAX]));
        let solver = sample.solver().assume(&assumed).limits(Limits::new().nodes(nodes));
        let outcome = if wants_minimal { solver.minimal_core() } else { solver }.satisfy().unwrap();
        let has_solution = |literals: &[Bound]| {
            let mut truths = sample.points.iter().map(&*truths);
            truths.any(|truths| {
                assumed.iter().zip(truths).all(|(l, truth)| truth || !literals.contains(l))
            })
        };
        assert!(nodes < u64::MAX || outcome.core.is_some() != has_solution(&assumed));
        let Some(core) = outcome.core else { return };
        let (members, mut rest) = (&core.assumptions, assumed.iter());
        assert!(members.iter().all(|member| rest.any(|literal| literal == member)));
        assert!(!has_solution(members));
        assert!(core.is_minimal || !wants_minimal || nodes < u64::MAX);
        let is_needed = |index| has_solution(&[&members[..index], &members[index + 1..]].concat());
        assert!(!core.is_minimal || (0..members.len()).all(is_needed));
    });
}

#[test]
fn a_hint_that_is_a_solution_is_found_and_any_other_does_no_harm() {
    incrementally(|sample| {
        let hint: Point = match sample.points.len() {
            count if count > 0 && sample.random.random() => {
                sample.points[sample.random.random_range(0..count)].clone()
            }
            _ => sample.vars.iter().map(|_| sample.random.random_range(-5..=9)).collect(),
        };
        let values = sample.vars.clone().into_iter().zip(hint.clone());
        let found =
            sample.solver().hint(values).satisfy().unwrap().solution.map(|s| sample.point(&s));
        assert_eq!(
            found.as_ref().is_some_and(|point| sample.points.contains(point)),
            !sample.points.is_empty()
        );
        assert!(found.as_ref() == Some(&hint) || !sample.points.contains(&hint));
    });
}

#[test]
fn an_order_of_least_values_finds_the_lexicographically_first_solution() {
    incrementally(|sample| {
        let vars = sample.vars.clone();
        let solver = sample.solver().order(|node| {
            let &var = vars.iter().find(|&&var| !node.is_fixed(var))?;
            Some(var.at_most(node.lower(var)))
        });
        let found = solver.satisfy().unwrap().solution.map(|solution| sample.point(&solution));
        assert_eq!(found.as_ref(), sample.points.first());
    });
}
