//! The declared names, and the values of the parser's expressions.

use std::sync::Arc;

use cp_engine::MAX_VALUE;
use flatzinc::{BoolExpr, Expr, IntExpr, SetLiteralExpr};
use hashbrown::HashMap;

use crate::error::Fault;
use crate::model::{Operand, Value};
use crate::set::IntSet;

#[derive(Default)]
pub(super) struct Names(HashMap<String, Value>);

/// A number of the file, if the engine can hold it.
pub(super) fn integer(number: i128) -> Result<i64, Fault> {
    let fits = number.unsigned_abs() <= MAX_VALUE as u128;
    if fits { Ok(number as i64) } else { Err(Fault::TooLarge(number)) }
}

impl Names {
    pub(super) fn declare(&mut self, name: &str, value: Value) -> Result<(), Fault> {
        match self.0.insert(name.to_owned(), value) {
            Some(_) => Err(Fault::Redeclared(name.to_owned())),
            None => Ok(()),
        }
    }

    pub(super) fn value(&self, expression: &Expr) -> Result<Value, Fault> {
        Ok(match expression {
            Expr::VarParIdentifier(name) => self.named(name)?.clone(),
            Expr::Bool(truth) => Value::Scalar(Operand::Constant((*truth).into())),
            Expr::Int(number) => Value::Scalar(Operand::Constant(integer(*number)?)),
            Expr::Set(set) => self.set(set)?,
            Expr::ArrayOfBool(entries) => array(entries.iter().map(|entry| self.boolean(entry)))?,
            Expr::ArrayOfInt(entries) => array(entries.iter().map(|entry| self.integer(entry)))?,
            Expr::Float(_) | Expr::ArrayOfFloat(_) => Value::Floats,
            Expr::ArrayOfSet(_) => Value::Sets,
        })
    }

    /// The parser takes any name for a Boolean where one may stand.
    pub(super) fn boolean(&self, expression: &BoolExpr) -> Result<Operand, Fault> {
        match expression {
            BoolExpr::Bool(truth) => Ok(Operand::Constant((*truth).into())),
            BoolExpr::VarParIdentifier(name) => self.named(name)?.scalar(),
        }
    }

    pub(super) fn integer(&self, expression: &IntExpr) -> Result<Operand, Fault> {
        match expression {
            IntExpr::Int(number) => integer(*number).map(Operand::Constant),
            IntExpr::VarParIdentifier(name) => self.named(name)?.scalar(),
        }
    }

    pub(super) fn constant(&self, expression: &IntExpr) -> Result<i64, Fault> {
        self.integer(expression)?.constant()
    }

    fn named(&self, name: &str) -> Result<&Value, Fault> {
        self.0.get(name).ok_or_else(|| Fault::Undeclared(name.to_owned()))
    }

    fn set(&self, set: &SetLiteralExpr) -> Result<Value, Fault> {
        let set = match set {
            SetLiteralExpr::IntInRange(first, last) => {
                IntSet::range(self.constant(first)?, self.constant(last)?)
            }
            SetLiteralExpr::SetInts(values) => IntSet::of(
                values.iter().map(|value| self.constant(value)).collect::<Result<_, _>>()?,
            ),
            SetLiteralExpr::BoundedFloat(..) | SetLiteralExpr::SetFloats(_) => {
                return Ok(Value::Floats);
            }
        };
        Ok(Value::Set(Arc::new(set)))
    }
}

fn array(entries: impl Iterator<Item = Result<Operand, Fault>>) -> Result<Value, Fault> {
    entries.collect::<Result<_, _>>().map(Value::Array)
}
