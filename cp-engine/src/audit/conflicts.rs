//! Each learned disjunction holds in every solution, and every kind of search finds the optimum.

use arbitrary::{Result, Unstructured};

use super::model::{Model, activity, real_activity};
use crate::domain::{AnyVar, Var};
use crate::search::DebugSolution;
use crate::{Branching, Expression, Limits, Phase, Restarts, SearchResult, Status, Strategy};

/// Moves between nodes, applies lemmas and borrows the engine, then solves the model twice.
pub fn check_conflicts(bytes: &[u8]) -> Result<()> {
    let data = &mut Unstructured::new(bytes);
    let mut model = Model::new(data, 10)?;
    let solutions = model.debug_solutions();
    for _ in 0..8 {
        visit_node(&mut model, &solutions, data)?;
        check_learned(&model, &solutions);
    }
    if model.has_reals() {
        return Ok(());
    }
    let costs = model.terms(data)?;
    let optimum = model.solutions.iter().map(|point| activity(&costs, point)).min();
    let objective_var = model.engine.set_objective(&costs).expect("the costs are valid");
    assert_eq!(minimise_by_borrowing(&mut model, &costs, objective_var, strategy(data)?), optimum);
    let objective: Expression = costs.iter().map(|&(var, cost)| cost * var).sum();
    let outcome = model.engine.solver().minimize(objective).expect("the costs are valid");
    assert_eq!(outcome.status, if optimum.is_some() { Status::Solved } else { Status::Infeasible });
    assert_eq!(outcome.solution.as_ref().map(|best| best.objective().into()), optimum);
    if let Some(solution) = outcome.solution {
        let point = model.integers.iter().map(|&var| solution.value(var) as f64).collect();
        assert!(model.solutions.contains(&point), "the solution violates the model");
    }
    Ok(())
}

fn minimise_by_borrowing(
    model: &mut Model,
    costs: &[(Var, i64)],
    objective_var: Var,
    strategy: Strategy,
) -> Option<i128> {
    let (mut scope, mut best) = (model.engine.borrow(strategy), None);
    _ = scope.switch_to(&[]);
    while scope.search(Limits::new()) == SearchResult::Solution {
        let point = model.integers.iter().map(|&var| scope.bounds(var).0).collect();
        assert!(model.solutions.contains(&point), "the solution violates the model");
        let cost = *best.insert(activity(costs, &point));
        _ = scope.switch_to(&[objective_var.at_most(cost as i64 - 1)]);
    }
    best
}

fn strategy(data: &mut Unstructured<'_>) -> Result<Strategy> {
    Ok(Strategy::new()
        .branching(*data.choose(&[Branching::Activity, Branching::Inference])?)
        .phase(*data.choose(&[Phase::Saved, Phase::Target, Phase::Hint])?)
        .restarts(*data.choose(&[Restarts::Never, Restarts::Frequent, Restarts::Rare])?)
        .propagate_objective(data.arbitrary()?)
        .longest_conflict(*data.choose(&[usize::MAX, 2])?)
        .seed(data.arbitrary::<u8>()?.into()))
}

/// A row that every solution satisfies, and one of them with no slack.
fn lemma(model: &mut Model, data: &mut Unstructured<'_>) -> Result<(Vec<(AnyVar, f64)>, f64)> {
    let terms = model.real_terms(data)?;
    let limit = model.solutions.iter().map(|point| real_activity(&terms, point)).reduce(f64::max);
    Ok((terms, limit.unwrap_or(0.0)))
}

fn visit_node(
    model: &mut Model,
    solutions: &[DebugSolution],
    data: &mut Unstructured<'_>,
) -> Result<()> {
    let mut path = model.engine.path().to_vec();
    path.truncate(data.int_in_range(0..=3)?);
    for _ in 0..data.int_in_range(0..=2)? {
        path.push(model.bound(data)?);
    }
    let has_solution =
        |depth| solutions.iter().any(|s| path[..depth].iter().all(|&b| s.satisfies(b)));
    if let Err(refuted) = model.engine.switch_to(&path) {
        assert!(!has_solution(refuted.depth), "a path with a solution is refuted");
        return Ok(());
    }
    let (terms, limit) = lemma(model, data)?;
    if data.arbitrary()? {
        assert_eq!(model.engine.keep_lemma(&terms, limit), Ok(()));
    } else if model.engine.apply_lemma(&terms, limit) != Ok(true) {
        assert!(!has_solution(path.len()), "a lemma refutes a node with a solution");
    }
    let (terms, limit) = lemma(model, data)?;
    let has_reals = model.has_reals();
    model.engine.kernel.shrinks_conflicts = data.arbitrary()?;
    let mut scope = model.engine.borrow(strategy(data)?);
    if data.arbitrary()? {
        assert_eq!(scope.add_lemma(&terms, limit), Ok(()));
    }
    match scope.search(Limits::new().nodes(data.int_in_range(0..=30)?)) {
        SearchResult::Refuted(refuted) => assert!(!has_solution(refuted.depth)),
        SearchResult::Solution => assert!(has_reals || has_solution(path.len())),
        SearchResult::Limit => {}
    }
    match data.int_in_range(0..=3)? {
        0 => assert!(scope.keep_best_conflicts(1) <= 1),
        1 => scope.kernel.vivify(),
        _ => {}
    }
    Ok(())
}

fn check_learned(model: &Model, solutions: &[DebugSolution]) {
    let (domains, store) =
        (&model.engine.kernel.domains, &model.engine.kernel.propagators.disjunctions);
    for solution in solutions {
        for bounds in store.records.iter().map(|record| store.literals(record.start)) {
            assert!(bounds.iter().all(|bound| !domains.is_real(bound.var)));
            assert!(bounds.iter().any(|&bound| solution.satisfies(bound)), "{bounds:?} is wrong");
        }
        for var in (0..2 * domains.var_count() as u32).map(Var) {
            assert!(
                solution.satisfies(var.at_least(domains.root_lower(var))),
                "a root bound is wrong"
            );
        }
    }
}
