//! Problems whose convex hull is known, and the pool's contract.

use super::*;
use crate::numerics::Side;

const INFINITY: f64 = f64::INFINITY;

/// Maximises the count of chosen nodes, of which no two share an edge.
fn stable_set(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Problem {
    let mut problem = Problem::default();
    for _ in 0..nodes {
        problem.add_column(-1.0, 0.0, 1.0, true);
    }
    for (a, b) in edges {
        problem.add_row(-INFINITY, [(a, 1.0), (b, 1.0)], 1.0);
    }
    problem
}

fn cuts_of(problem: &Problem, implied_bounds: Vec<Implication>, technique: &str) -> Vec<Cut> {
    cut_root(problem, implied_bounds, &only(technique), &mut Counters::new()).0
}

fn at_most(count: f64, columns: usize) -> Cut {
    Cut::new((0..columns).map(|column| (column, 1.0)), count)
}

#[test]
fn zero_half_finds_an_odd_cycle() {
    let cycle = stable_set(7, (0..7).map(|node| (node, (node + 1) % 7)));
    assert_eq!(cuts_of(&cycle, Vec::new(), "cuts.zero_half"), [at_most(3.0, 7)]);
}

#[test]
fn a_clique_joins_rows_and_probing_and_takes_in_a_literal_at_zero() {
    let mut problem = stable_set(4, [(0, 1), (1, 2), (0, 2)]);
    problem.costs[3] = 1.0;
    let excluded =
        |column| Implication { trigger: 3, when: true, column, side: Side::Upper, bound: 0.0 };
    assert_eq!(cuts_of(&problem, (0..3).map(excluded).collect(), "cuts.clique"), [at_most(1.0, 4)]);
}

#[test]
fn an_implication_becomes_a_variable_bound() {
    let mut problem = stable_set(3, [(0, 1), (1, 2), (0, 2)]);
    let column = problem.add_column(-1.0, 0.0, 3.0, false);
    let implied = Implication { trigger: 0, when: false, column, side: Side::Upper, bound: 2.0 };
    problem.implications.push(implied);
    let expected = Cut::new([(0, -1.0), (column, 1.0)], 2.0);
    let cuts = cuts_of(&problem, Vec::new(), "cuts.implied_bound");
    assert_eq!((&cuts[0].indices, &cuts[0].values), (&expected.indices, &expected.values));
    assert!((cuts[0].rhs - expected.rhs).abs() < 1e-12);
}

#[test]
fn a_star_cut_gives_a_bottleneck_the_least_length_of_a_choice() {
    let mut problem = Problem::default();
    let longest = problem.add_column(1.0, 0.0, INFINITY, false);
    let ways = [6.0, 7.0, 9.0].map(|length| {
        let way = problem.add_column(0.0, 0.0, 1.0, true);
        problem.add_row(0.0, [(longest, 1.0), (way, -length)], INFINITY);
        (way, 1.0)
    });
    problem.add_row(1.0, ways, 1.0);
    let (_, bound) = cut_root(&problem, Vec::new(), &only("cuts.star"), &mut Counters::new());
    assert!((bound - 6.0).abs() < 1e-9, "{bound}");
}

#[test]
fn a_demand_takes_a_whole_module_however_many_arcs_could_share_it() {
    let mut problem = Problem::default();
    let flows = [(); 30].map(|()| {
        let flow = problem.add_column(0.0, 0.0, INFINITY, false);
        let [small, large] = [4.0, 5.0].map(|cost| problem.add_column(cost, 0.0, 1.0, true));
        problem.add_row(-INFINITY, [(flow, 1.0), (small, -50.0), (large, -80.0)], 0.0);
        (flow, 1.0)
    });
    problem.add_row(7.0, flows, 7.0);
    let (_, bound) = cut_root(&problem, Vec::new(), &only("cuts.mir"), &mut Counters::new());
    assert!((bound - 4.0).abs() < 1e-6, "{bound}");
}

#[test]
fn lot_sizing_is_solved_by_cuts_alone() {
    let (demands, set_up, holding) = ([4.0, 7.0, 2.0, 8.0, 5.0, 3.0], 20.0, 1.5);
    let mut problem = Problem::default();
    let mut carried = None;
    for demand in demands {
        let made = problem.add_column(0.0, 0.0, INFINITY, false);
        let switch = problem.add_column(set_up, 0.0, 1.0, true);
        let stock = problem.add_column(holding, 0.0, INFINITY, false);
        problem.add_row(-INFINITY, [(made, 1.0), (switch, -100.0)], 0.0);
        problem.add_row(demand, [(made, 1.0), (stock, -1.0)].into_iter().chain(carried), demand);
        carried = Some((stock, 1.0));
    }
    // Wagner and Whitin's recursion: each run of periods is served by its first.
    let mut best = vec![0.0];
    for end in 1..=demands.len() {
        let held =
            |start: usize| (start..end).map(|t| (t - start) as f64 * demands[t]).sum::<f64>();
        let costs = (0..end).map(|start| best[start] + set_up + holding * held(start));
        best.push(costs.fold(INFINITY, f64::min));
    }
    let (_, bound) = cut_root(&problem, Vec::new(), &Tuning::default(), &mut Counters::new());
    assert!((bound - best[demands.len()]).abs() < 1e-6, "{bound} against {best:?}");
}

#[test]
fn the_pool_offers_the_tighter_of_two_parallel_cuts_once() {
    let problem = stable_set(5, (0..5).map(|node| (node, (node + 1) % 5)));
    let mut lp = Lp::new(&problem);
    assert!(is_solved(&mut lp));
    let mut separator = Separator::new(&problem, Vec::new(), 0, 0);
    separator.take_back(Cut::new((0..5).map(|column| (column, 2.0)), 4.5));
    separator.take_back(at_most(2.0, 5));
    let (tuning, stop) = (only("cuts.implied_bound"), Stop::default());
    for expected in [vec![at_most(2.0, 5)], vec![]] {
        let (Problem { lower, upper, .. }, counters) = (&problem, &mut Counters::new());
        assert_eq!(separator.separate(&mut lp, lower, upper, &tuning, &stop, counters), expected);
    }
}

#[test]
fn rounds_end_when_the_bound_stalls() {
    let mut rounds = Rounds::default();
    let objectives = [0.0, 10.0, 15.0, 15.001, 15.002, 15.003];
    let verdicts = objectives.map(|objective| rounds.should_continue(objective, 5));
    assert_eq!(verdicts, [true, true, true, true, true, false]);
}
