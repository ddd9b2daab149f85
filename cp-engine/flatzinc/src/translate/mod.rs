//! Stating a model in an engine.
//!
//! A model always gives the same variables in the same order, so the engines of several workers
//! can exchange clauses.

mod builder;
mod cases;
mod functions;
mod globals;
mod linear;
mod logic;
mod member;
mod polarity;
mod scheduling;
mod term;
mod variables;
mod views;

use cp_engine::Bound;

pub(crate) use builder::Builder;
pub(crate) use term::{Base, Term};

use crate::error::{Error, Fault};
use crate::model::{Call, Constraint, Control, Model, Relation, Statement};
use polarity::{Polarity, polarities};
use views::Views;

/// Whether a relation is to hold, or its opposite.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    Holds,
    Fails,
}

pub(crate) fn translate(model: &Model) -> Result<Builder, Error> {
    let (mut builder, views) = (Builder::new()?, Views::find(model));
    builder.make_terms(model, &views)?;
    let polarities = polarities(model);
    let (early, late): (Vec<_>, Vec<_>) = (0..model.statements.len())
        .filter(|&index| !views.is_absorbed[index])
        .partition(|&index| comes_early(&model.statements[index].constraint));
    for index in early.into_iter().chain(late) {
        let Statement { constraint, line } = &model.statements[index];
        builder.state(constraint, polarities[index]).map_err(|fault| fault.at(*line))?;
    }
    Ok(builder)
}

/// The engine strengthens a sum by the at-most-one constraints that it has by then, so those
/// constraints that may be or have such come first.
fn comes_early(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Relation(Relation::Linear(linear), Control::Always) => {
            linear.side.abs() == 1 && linear.terms.iter().all(|term| term.0 == linear.side)
        }
        Constraint::Relation(relation, _) => !matches!(relation, Relation::Linear(_)),
        Constraint::Call(_) => true,
    }
}

impl Builder {
    fn state(&mut self, constraint: &Constraint, polarity: Polarity) -> Result<(), Fault> {
        match *constraint {
            Constraint::Relation(ref relation, Control::Always) => {
                self.require(self.truth(true), relation, Sense::Holds)
            }
            Constraint::Relation(ref relation, Control::If(boolean)) => {
                self.require(self.literal(boolean), relation, Sense::Holds)
            }
            Constraint::Relation(ref relation, Control::Iff(boolean)) => {
                self.reify(self.literal(boolean), relation, polarity)
            }
            Constraint::Call(ref call) => self.call(call).map_err(|fault| fault.named(&call.name)),
        }
    }

    /// Ties a literal to a relation. Only a row of several variables is left with one half, since
    /// the other relations are clauses, whose second half costs little.
    fn reify(
        &mut self,
        literal: Bound,
        relation: &Relation,
        polarity: Polarity,
    ) -> Result<(), Fault> {
        let polarity = match relation {
            Relation::Linear(linear) if linear.variables().count() > 1 => polarity,
            _ => Polarity::BOTH,
        };
        if polarity.positive {
            self.require(literal, relation, Sense::Holds)?;
        }
        if polarity.negative {
            self.require(!literal, relation, Sense::Fails)?;
        }
        Ok(())
    }

    /// Requires a relation to hold, or to fail, whenever `condition` holds.
    fn require(
        &mut self,
        condition: Bound,
        relation: &Relation,
        sense: Sense,
    ) -> Result<(), Fault> {
        if self.is_false(condition) {
            return Ok(());
        }
        match (relation, sense) {
            (Relation::Linear(linear), _) => self.require_linear(condition, linear, sense),
            (Relation::Any(literals), Sense::Holds) | (Relation::All(literals), Sense::Fails) => {
                self.require_any(condition, self.literals(literals, sense))
            }
            (Relation::All(literals), Sense::Holds) | (Relation::Any(literals), Sense::Fails) => {
                self.require_all(condition, &self.literals(literals, sense))
            }
            (Relation::Odd(literals), _) => {
                self.require_parity(condition, self.literals(literals, Sense::Holds), sense)
            }
            (Relation::Member(operand, set), Sense::Holds) => {
                self.require_member(condition, self.term(*operand), set)
            }
            (Relation::Member(operand, set), Sense::Fails) => {
                self.require_member(condition, self.term(*operand), &set.complement())
            }
        }
    }

    fn call(&mut self, Call { name, arguments }: &Call) -> Result<(), Fault> {
        match name.strip_prefix("cp_engine_") {
            Some(name) => self.global(name, arguments),
            None => self.function(name, arguments),
        }
    }
}
