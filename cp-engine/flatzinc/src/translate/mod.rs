//! Stating a model in an engine.
//!
//! A model always gives the same variables in the same order, so the engines of several workers
//! can exchange clauses.

mod builder;
mod functions;
mod globals;
mod linear;
mod logic;
mod member;
mod scheduling;
mod term;
mod variables;
mod views;

use cp_engine::Bound;

pub(crate) use builder::Builder;
pub(crate) use term::{Base, Term};

use crate::error::{Error, Fault};
use crate::model::{Call, Constraint, Control, Model, Relation};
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
    let open = model.statements.iter().zip(&views.is_absorbed).filter(|pair| !pair.1);
    let (early, late): (Vec<_>, Vec<_>) =
        open.map(|pair| pair.0).partition(|statement| comes_early(&statement.constraint));
    for statement in early.into_iter().chain(late) {
        builder.state(&statement.constraint).map_err(|fault| fault.at(statement.line))?;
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
    fn state(&mut self, constraint: &Constraint) -> Result<(), Fault> {
        match *constraint {
            Constraint::Relation(ref relation, Control::Always) => {
                self.require(self.truth(true), relation, Sense::Holds)
            }
            Constraint::Relation(ref relation, Control::If(boolean)) => {
                self.require(self.literal(boolean), relation, Sense::Holds)
            }
            Constraint::Relation(ref relation, Control::Iff(boolean)) => {
                self.require(self.literal(boolean), relation, Sense::Holds)?;
                self.require(!self.literal(boolean), relation, Sense::Fails)
            }
            Constraint::Call(ref call) => self.call(call).map_err(|fault| fault.named(&call.name)),
        }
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
