//! The engine's variables that a search is told about: to hint, to relax, and to enumerate over.

use cp_engine::Var;
use hashbrown::HashSet;

use crate::error::Error;
use crate::model::{Model, Operand};
use crate::translate::{Base, Builder, Term};

/// A value for the term's variable that gives the term this value.
pub(super) fn hint(term: Term, value: i64) -> (Var, i64) {
    let value = value.saturating_sub(term.offset);
    match term.base {
        Base::Var(var) => (var, value),
        Base::Literal(literal) => (literal.var(), literal.value() - i64::from(value <= 0)),
    }
}

fn annotated_operands(model: &Model) -> impl Iterator<Item = Operand> {
    model.search.branchings.iter().flat_map(|branching| branching.operands.iter().copied())
}

/// The variables that the annotations name, or else those that are not defined from others.
pub(super) fn decision_operands(model: &Model) -> impl Iterator<Item = Operand> {
    let objective = model.objective.map(|objective| objective.operand);
    let is_decision =
        |operand: &Operand| operand.variable().is_some() && Some(*operand) != objective;
    let independent =
        (0..model.variables.len()).filter(|&index| !model.variables[index].is_dependent);
    let choices: [Vec<Operand>; 3] = [
        model.search.relaxed.iter().copied().filter(is_decision).collect(),
        annotated_operands(model).filter(is_decision).collect(),
        independent.map(Operand::Variable).filter(is_decision).collect(),
    ];
    choices.into_iter().find(|choice| !choice.is_empty()).into_iter().flatten()
}

/// The unfixed variables that the operands are terms on, each once and unnegated.
pub(super) fn distinct_vars(
    builder: &Builder,
    operands: impl Iterator<Item = Operand>,
) -> Vec<Var> {
    let terms = operands.map(|operand| builder.term(operand));
    distinct(terms.filter(|term| term.width(&builder.engine) > 0).map(Term::var))
}

fn distinct(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut seen = HashSet::new();
    vars.map(|var| if var.is_negated() { -var } else { var })
        .filter(|&var| seen.insert(var))
        .collect()
}

/// Variables that differ between two solutions exactly if the printed operands do. Those that the
/// annotations name come first, so that an enumeration keeps to their order.
pub(super) fn telling_vars(
    model: &Model,
    builder: &mut Builder,
    printed: impl Iterator<Item = Operand> + Clone,
) -> Result<Vec<Var>, Error> {
    let is_printed: HashSet<usize> = printed.clone().filter_map(Operand::variable).collect();
    let first = annotated_operands(model)
        .filter(|operand| operand.variable().is_some_and(|index| is_printed.contains(&index)));
    let vars = first.chain(printed).map(|operand| match builder.term(operand).base {
        Base::Var(var) => Ok(var),
        Base::Literal(literal) => {
            builder.engine.var_for(if literal.var().is_negated() { !literal } else { literal })
        }
    });
    Ok(distinct(vars.collect::<Result<Vec<_>, _>>()?.into_iter()))
}
