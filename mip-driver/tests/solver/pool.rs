//! The best few solutions, against enumeration.

use mip_driver::{Model, Sense, Solution, Solver, Status, VariableKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::check_exactly;
use crate::models::{MODES, knapsacks, numbers, options, sum};

const VARIABLES: usize = 4;
const VALUES: u32 = 4;

#[test]
fn the_kept_solutions_are_the_best_of_all_and_distinct() {
    for seed in 0..60 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut model = Model::new();
        let mut add = |kind, upper| model.add_variable("", kind, 0.0, upper).unwrap();
        let x = [(); VARIABLES].map(|()| add(VariableKind::Integer, f64::from(VALUES - 1)));
        let rest = add(VariableKind::Continuous, f64::INFINITY);
        let [weights, profits] = [(); 2].map(|()| numbers(random, VARIABLES, 0, 6));
        let (room, wanted) = (f64::from(random.random_range(0..20)), random.random_range(2..12));
        let row = (sum(x.into_iter().zip(weights.clone())) + rest).at_most(room);
        model
            .set_objective(Sense::Maximize, sum(x.into_iter().zip(profits.clone())) + 0.5 * rest)
            .unwrap();

        let total = |code: u32, factors: &[f64]| -> f64 {
            let digits = (0..).map(|place| f64::from(code / VALUES.pow(place) % VALUES));
            factors.iter().zip(digits).map(|(factor, digit)| factor * digit).sum()
        };
        let fitting =
            (0..VALUES.pow(VARIABLES as u32)).filter(|&code| total(code, &weights) <= room);
        let mut expected: Vec<f64> = fitting
            .map(|code| total(code, &profits) + 0.5 * (room - total(code, &weights)))
            .collect();
        expected.sort_by(|a, b| b.total_cmp(a));
        expected.truncate(wanted);

        let options = options(&[]).rapid(MODES[seed as usize % 3]).kept_solutions(wanted);
        let lazily =
            Solver::new(&model, &options).lazy_rows(|_| vec![row.clone()]).solve().unwrap();
        model.add_row("", row).unwrap();
        for outcome in [model.solve(&options).unwrap(), lazily] {
            let kept: Vec<&Solution> =
                outcome.solution.iter().chain(&outcome.other_solutions).collect();
            assert_eq!((outcome.status, kept.len()), (Status::Optimal, expected.len()), "{seed}");
            for (place, solution) in kept.iter().enumerate() {
                check_exactly(&model, solution).unwrap();
                assert!((solution.objective() - expected[place]).abs() < 1e-5, "{seed}");
                assert!(
                    kept[..place].iter().all(|other| x.iter().any(|&x| other[x] != solution[x]))
                );
            }
        }
    }
}

#[test]
fn a_limit_among_the_later_solutions_keeps_the_optimum_and_says_so() {
    let known = knapsacks(1);
    let nodes = known.prove(&options(&[])).statistics.nodes;
    let outcome = known.solve(&options(&[]).kept_solutions(50).node_limit(nodes + 1));
    assert_eq!(outcome.status, Status::NodeLimit);
    assert_eq!((outcome.objective(), outcome.bound), (known.optimum, known.optimum));
    assert!(!outcome.other_solutions.is_empty());
}
