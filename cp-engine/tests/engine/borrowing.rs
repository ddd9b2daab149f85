//! What a search below a node leaves behind.

use cp_engine::{Bound, Branching, Engine, Limits, Restarts, SearchResult, Strategy, Var};

/// Variables that must all differ, with one value too few, whenever `switch` is on.
fn crowd(engine: &mut Engine, switch: Var, size: usize) {
    let seats: Vec<Vec<Var>> =
        (0..size).map(|_| (1..size).map(|_| engine.new_binary()).collect()).collect();
    for hole in 0..size - 1 {
        let rivals: Vec<_> = seats.iter().map(|pigeon| (pigeon[hole], 1)).collect();
        engine.add_linear(&rivals, ..=1).unwrap();
    }
    for pigeon in &seats {
        let seated = pigeon.iter().map(|&seat| (seat, 1)).chain([(switch, -1)]);
        engine.add_linear(&seated.collect::<Vec<_>>(), 0..).unwrap();
    }
}

/// An engine at a node whose first step alone leaves no solution, and that node's path.
fn doomed_node(size: usize) -> (Engine, [Bound; 3]) {
    let mut engine = Engine::new();
    let switches = [(); 3].map(|()| engine.new_binary());
    crowd(&mut engine, switches[0], size);
    let path = switches.map(|switch| switch.at_least(1));
    engine.switch_to(&path).unwrap();
    (engine, path)
}

fn refuted_depth(result: SearchResult) -> usize {
    let SearchResult::Refuted(refuted) = result else { panic!("{result:?}") };
    refuted.depth
}

#[test]
fn a_conflict_prunes_the_highest_ancestor_that_it_rests_on() {
    let (mut engine, [cause, second, _]) = doomed_node(5);
    assert_eq!(refuted_depth(engine.borrow(Strategy::new()).search(Limits::new())), 1);
    assert!(engine.switch_to(&[!second, cause]).is_err());
}

#[test]
fn a_confined_conflict_prunes_its_own_node_alone() {
    let (mut engine, path) = doomed_node(5);
    let mut scope = engine.borrow(Strategy::new());
    scope.confine_conflicts();
    assert_eq!(refuted_depth(scope.search(Limits::new())), 3);
    drop(scope);
    assert!(engine.conflicts().count() > 0);
    assert!(engine.conflicts().all(|bounds| path.iter().all(|&step| bounds.contains(&!step))));
    assert!(engine.switch_to(&path[..2]).is_ok());
    assert!(engine.switch_to(&path).is_err());
}

fn lengths(engine: &Engine) -> Vec<usize> {
    let mut lengths: Vec<_> = engine.conflicts().map(<[Bound]>::len).collect();
    lengths.sort_unstable();
    lengths
}

#[test]
fn conflicts_over_the_length_limit_are_not_kept() {
    let longest_kept = |limit| {
        let (mut engine, _) = doomed_node(8);
        engine.borrow(Strategy::new().longest_conflict(limit)).search(Limits::new().conflicts(99));
        lengths(&engine).pop()
    };
    assert!(longest_kept(usize::MAX) > Some(12));
    assert!(longest_kept(12).is_some_and(|length| length <= 12));
}

#[test]
fn the_best_conflicts_are_the_shortest() {
    let (mut engine, _) = doomed_node(8);
    let mut scope = engine.borrow(Strategy::new());
    scope.search(Limits::new().conflicts(99));
    let all = lengths(&scope);
    assert_eq!(scope.keep_best_conflicts(10), 10);
    assert_eq!(lengths(&scope), all[..10]);
}

#[test]
fn a_conflict_with_a_linear_form_is_preferred_to_a_shorter_one_without() {
    let mut engine = Engine::new();
    let wide = [(); 2].map(|()| engine.new_integer(0..=9).unwrap().at_least(5));
    let binary = [(); 3].map(|()| engine.new_binary().at_least(1));
    for path in [&wide[..], &binary] {
        let witness = engine.new_binary().at_least(1);
        for side in [witness, !witness] {
            let opposites = path.iter().map(|&step| !step);
            engine.add_disjunction(&opposites.chain([side]).collect::<Vec<_>>()).unwrap();
        }
    }
    let mut scope = engine.borrow(Strategy::new());
    assert!(scope.switch_to(&wide).is_err() && scope.switch_to(&binary).is_err());
    assert_eq!(lengths(&scope), [2, 3]);
    scope.keep_best_conflicts(1);
    assert_eq!(lengths(&scope), [3]);
}

#[test]
fn the_seed_breaks_the_ties_of_inference_branching() {
    let learned = |seed| {
        let (mut engine, _) = doomed_node(8);
        let strategy = Strategy::new().branching(Branching::Inference).restarts(Restarts::Never);
        engine.borrow(strategy.seed(seed)).search(Limits::new().conflicts(20));
        engine.conflicts().map(<[Bound]>::to_vec).collect::<Vec<_>>()
    };
    assert_eq!(learned(1), learned(1));
    assert_ne!(learned(1), learned(2));
}

#[test]
fn each_conflict_is_new_once_while_the_store_is_reduced() {
    let sorted = |bounds: &[Bound]| {
        let mut bounds = bounds.to_vec();
        bounds.sort_by_key(|bound| bound.var());
        bounds
    };
    let (mut engine, _) = doomed_node(12);
    let mut taken = std::collections::HashSet::new();
    for _ in 0..30 {
        engine.borrow(Strategy::new()).search(Limits::new().conflicts(100));
        taken.extend(engine.take_new_conflicts().map(sorted));
        assert_eq!(engine.take_new_conflicts().count(), 0);
        // A reduction drops the bounds that are false at the root.
        let is_taken = |bounds: &[Bound]| {
            taken.contains(&sorted(bounds))
                || taken.iter().any(|longer| bounds.iter().all(|bound| longer.contains(bound)))
        };
        assert!(engine.conflicts().all(is_taken));
    }
    assert!(engine.conflicts().count() < taken.len());
}

#[test]
fn a_lemma_of_a_borrow_propagates_until_the_borrow_ends() {
    let mut engine = Engine::new();
    let [x, y, z] = [4, 4, 9].map(|upper| engine.new_integer(0..=upper).unwrap());
    engine.add_linear(&[(x, 1), (y, 1), (z, -1)], ..=0).unwrap();
    engine.add_linear(&[(x, 1), (y, 1), (z, 1)], ..=9).unwrap();
    let path = [x.at_least(2)];
    let mut scope = engine.borrow(Strategy::new());
    scope.add_lemma(&[(x.into(), 1.0), (y.into(), 1.0)], 4.0).unwrap();
    scope.switch_to(&path).unwrap();
    assert_eq!(scope.upper(y), Some(2));
    scope.switch_to(&[]).unwrap();
    drop(scope);
    engine.switch_to(&path).unwrap();
    assert_eq!(engine.upper(y), Some(4));
}
