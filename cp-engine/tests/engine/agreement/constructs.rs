//! Each way to state a constraint leaves exactly the solutions that it means.

use cp_engine::{Bound, Engine, Error};
use rand::Rng;

use super::sample::Meant;
use super::{Sample, for_each_sample};

/// States the construct several times, in two rounds with a solve after each.
fn agrees(state: impl Fn(&mut Sample) + std::panic::RefUnwindSafe) {
    for_each_sample(|sample| {
        for _ in 0..2 {
            for _ in 0..sample.random.random_range(1..=3) {
                state(sample);
            }
            sample.check_solutions();
        }
    });
}

/// Makes literals, constrains the model further, and compares them in every solution.
fn literals_agree(make: impl Fn(&mut Sample) -> Meant<Bound, bool> + std::panic::RefUnwindSafe) {
    for_each_sample(|sample| {
        let mut literals = Vec::new();
        for _ in 0..2 {
            literals.extend([make(sample), make(sample), make(sample)]);
            let [(first, a), (second, b)] = [1, 2].map(|back| &literals[literals.len() - back]);
            sample.engine.add_disjunction(&[*first, !*second]).unwrap();
            sample.keep(|point| a(point) || !b(point));
            for solution in sample.check_solutions() {
                let point = sample.point(&solution);
                assert!(literals.iter().all(|(l, holds)| solution.is_true(*l) == holds(&point)));
            }
        }
    });
}

fn counting_agrees(add: fn(&mut Engine, &[Bound]) -> Result<(), Error>, allows: fn(usize) -> bool) {
    agrees(|sample| {
        let (literals, truths) = sample.literals(5);
        add(&mut sample.engine, &literals).unwrap();
        sample.keep(|point| allows(truths(point).iter().filter(|&&truth| truth).count()));
    });
}

#[test]
fn relations() {
    agrees(|sample| {
        let (relation, holds) = sample.relation();
        sample.engine.add(relation).unwrap();
        sample.keep(&*holds);
    });
}

#[test]
fn differences_and_disequalities() {
    agrees(|sample| {
        let (relation, holds) = sample.pair();
        sample.engine.add(relation).unwrap();
        sample.keep(&*holds);
    });
}

#[test]
fn half_reified_relations() {
    agrees(|sample| {
        let relation = sample.relation();
        sample.add_if(relation);
    });
}

#[test]
fn half_reified_differences_and_disequalities() {
    agrees(|sample| {
        for _ in 0..3 {
            let relation = sample.pair();
            sample.add_if(relation);
        }
    });
}

#[test]
fn reified_relations() {
    literals_agree(|sample| {
        let (relation, holds) =
            if sample.random.random() { sample.relation() } else { sample.pair() };
        (sample.engine.reify(relation).unwrap(), holds)
    });
}

#[test]
fn joined_relations() {
    agrees(|sample| {
        let (relation, holds) = sample.formula(2);
        sample.engine.add(relation).unwrap();
        sample.keep(&*holds);
    });
}

#[test]
fn relations_as_conditions() {
    agrees(|sample| {
        let depth = sample.random.random_range(0..=1);
        let ((condition, is_on), (relation, holds)) = (sample.formula(depth), sample.formula(1));
        sample.engine.add_if(condition, relation).unwrap();
        sample.keep(|point| !is_on(point) || holds(point));
    });
}

#[test]
fn reified_joined_relations() {
    literals_agree(|sample| {
        let (relation, holds) = sample.formula(2);
        (sample.engine.reify(relation).unwrap(), holds)
    });
}

#[test]
fn equality_literals() {
    literals_agree(|sample| {
        let (var, value) = sample.var();
        let wanted = sample.value_near(&*value);
        let literal = sample.engine.equals(var, wanted).unwrap();
        (literal, std::rc::Rc::new(move |point| value(point) == wanted))
    });
}

#[test]
fn variables_for_expressions() {
    literals_agree(|sample| {
        let (expression, value) = sample.expression();
        let (var, least) = (sample.engine.var_for(expression).unwrap(), sample.value_near(&*value));
        (var.at_least(least), std::rc::Rc::new(move |point| value(point) >= least))
    });
}

#[test]
fn clauses() {
    counting_agrees(Engine::add_disjunction, |count| count >= 1);
}

#[test]
fn at_most_one() {
    counting_agrees(Engine::add_at_most_one, |count| count <= 1);
}

#[test]
fn exactly_one() {
    counting_agrees(Engine::add_exactly_one, |count| count == 1);
}
