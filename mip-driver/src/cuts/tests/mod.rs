//! Every cut is checked against every integer point, with an LP for the continuous columns.

mod families;
mod known_cuts;

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cut::is_fractional;
use super::{Ageing, Cut, Rounds, Separator};
use crate::control::{Stop, Tuning};
use crate::lp::{Limits, Lp, LpStatus};
use crate::problem::{Implication, Problem};

type Counters = BTreeMap<&'static str, u64>;

const TECHNIQUES: [&str; 9] = [
    "cuts.gomory",
    "cuts.mir",
    "cuts.cover",
    "cuts.flow_cover",
    "cuts.mixing",
    "cuts.zero_half",
    "cuts.clique",
    "cuts.implied_bound",
    "cuts.star",
];

fn only(technique: &str) -> Tuning {
    let mut tuning = Tuning::default();
    for key in TECHNIQUES.into_iter().filter(|&key| key != technique) {
        tuning.set(key, "off").unwrap().unwrap();
    }
    tuning
}

fn is_solved(lp: &mut Lp) -> bool {
    lp.solve(Limits::default(), &Stop::default()) == LpStatus::Optimal
}

/// Runs the root's loop. Returns every cut that entered the LP, and the last objective.
fn cut_root(
    problem: &Problem,
    implied_bounds: Vec<Implication>,
    tuning: &Tuning,
    counters: &mut Counters,
) -> (Vec<Cut>, f64) {
    let mut lp = Lp::new(problem);
    let mut separator = Separator::new(problem, implied_bounds, 1, 0);
    let (mut rounds, mut ageing) = (Rounds::default(), Ageing::new(problem.row_count()));
    let (mut all, stop) = (Vec::new(), Stop::default());
    while is_solved(&mut lp) {
        ageing.observe(&lp);
        ageing.purge(&mut lp, Some(&mut separator), Ageing::ROOT_LIMIT);
        let values = lp.values().iter().zip(&problem.is_integer);
        let fractional =
            values.filter(|&(&value, &is_integer)| is_integer && is_fractional(value)).count();
        if !rounds.should_continue(lp.objective(), fractional) {
            break;
        }
        let Problem { lower, upper, .. } = problem;
        let cuts = separator.separate(&mut lp, lower, upper, tuning, &stop, counters);
        assert!(cuts.iter().all(|cut| cut.violation(lp.values()) > 0.0));
        if cuts.is_empty() {
            break;
        }
        cuts.iter().for_each(|cut| lp.add_row(f64::NEG_INFINITY, cut.entries(), cut.rhs));
        all.extend(cuts);
    }
    (all, lp.objective())
}

/// Fixes the integers from `column` on in every way, and maximises each cut over what is left.
fn assert_valid(problem: &Problem, cuts: &[Cut], lp: &mut Lp, column: usize) {
    let Some(next) = (column..problem.column_count()).find(|&each| problem.is_integer[each]) else {
        return assert_valid_at_leaf(problem, cuts, lp);
    };
    for value in problem.lower[next] as i64..=problem.upper[next] as i64 {
        lp.set_bounds(next, value as f64, value as f64);
        assert_valid(problem, cuts, lp, next + 1);
    }
}

fn assert_valid_at_leaf(problem: &Problem, cuts: &[Cut], lp: &mut Lp) {
    for cut in cuts {
        let mut costs = vec![0.0; problem.column_count()];
        cut.entries().iter().for_each(|(column, value)| costs[column] = -value);
        lp.set_costs(&costs);
        match lp.solve(Limits::default(), &Stop::default()) {
            LpStatus::Infeasible => return,
            LpStatus::Optimal if cut.violation(lp.values()) <= 1e-7 => {}
            status => panic!("{cut:?} removes {:?} ({status:?}) from {problem:?}", lp.values()),
        }
    }
}

#[test]
fn no_cut_removes_a_solution_and_every_technique_finds_some() {
    let mut counters = Counters::new();
    for seed in 0..4000 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let problem = families::generate(&mut random);
        let technique = TECHNIQUES.get(random.random_range(0..2 * TECHNIQUES.len()));
        let tuning = technique.map_or_else(Tuning::default, |technique| only(technique));
        let (cuts, _) = cut_root(&problem, Vec::new(), &tuning, &mut counters);
        if !cuts.is_empty() {
            assert_valid(&problem, &cuts, &mut Lp::new(&problem), 0);
        }
    }
    for technique in TECHNIQUES {
        assert!(counters.get(technique) >= Some(&10), "{technique} in {counters:?}");
    }
}
