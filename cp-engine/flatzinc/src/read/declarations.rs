//! Declarations of parameters, variables and arrays, and what they ask to have printed.

use std::sync::Arc;

use flatzinc::expressions::{annotations, expr};
use flatzinc::parameters::types::par_type;
use flatzinc::primitive_literals::var_par_identifier;
use flatzinc::variables::types::{VarType, var_type};
use flatzinc::{AnnExpr, BasicType, BasicVarType, Expr, SetExpr, SetLiteralExpr};
use winnow::Parser;
use winnow::combinator::{alt, opt, preceded};

use super::items::Item;
use super::names::integer;
use super::{Reader, parse};
use crate::error::Fault;
use crate::model::{
    Comparison, Constraint, Control, Linear, Operand, Output, Relation, Value, Variable,
};
use crate::set::IntSet;

fn domain(kind: &BasicVarType) -> Result<IntSet, Fault> {
    match kind {
        BasicVarType::BasicType(BasicType::Bool) => Ok(IntSet::range(0, 1)),
        BasicVarType::BasicType(BasicType::Int) => Ok(IntSet::all()),
        BasicVarType::IntInRange(first, last) => {
            Ok(IntSet::range(integer(*first)?, integer(*last)?))
        }
        BasicVarType::IntInSet(values) => {
            values.iter().map(|&value| integer(value)).collect::<Result<_, _>>().map(IntSet::of)
        }
        BasicVarType::BasicType(BasicType::Float) | BasicVarType::BoundedFloat(..) => {
            Err(Fault::Float)
        }
        BasicVarType::SubSetOfIntSet(_) | BasicVarType::SubSetOfIntRange(..) => {
            Err(Fault::SetVariable)
        }
    }
}

fn is_boolean(kind: &BasicVarType) -> bool {
    *kind == BasicVarType::BasicType(BasicType::Bool)
}

impl Reader {
    pub(super) fn read_declaration(&mut self, item: &Item) -> Result<(), Fault> {
        // The parser knows no set variable without a domain.
        if item.text.split(':').next().is_some_and(|kind| kind.contains("var set ")) {
            return Err(Fault::SetVariable);
        }
        let kind = alt((var_type.map(Some), par_type.map(|_| None)));
        let declaration = (kind, ':', var_par_identifier, opt(preceded('=', expr)), ';');
        let (kind, _, name, assigned, _) = parse(declaration, &item.text)?;
        let value = self.declared_value(kind, &name, assigned, item);
        self.names.declare(&name, value.map_err(|fault| fault.named(&name))?)
    }

    /// A parameter has no `kind`.
    fn declared_value(
        &mut self,
        kind: Option<VarType>,
        name: &str,
        assigned: Option<Expr>,
        item: &Item,
    ) -> Result<Value, Fault> {
        let assigned = assigned.map(|expression| self.names.value(&expression)).transpose()?;
        match (kind, assigned) {
            (Some(VarType::BasicVarType(kind)), assigned) => {
                self.variable(&kind, name, assigned, item)
            }
            (Some(VarType::Array { ix, var_type: kind }), Some(entries)) => {
                let length = usize::try_from(ix.0).unwrap_or(0);
                self.array(&kind, name, length, &entries, item).map(|()| entries)
            }
            (None, Some(value)) => Ok(value),
            (_, None) => Err(Fault::Expected("`=` and a value")),
        }
    }

    fn variable(
        &mut self,
        kind: &BasicVarType,
        name: &str,
        assigned: Option<Value>,
        item: &Item,
    ) -> Result<Value, Fault> {
        let operand = Operand::Variable(self.model.variables.len());
        let is_dependent = item
            .annotations()
            .any(|(name, _)| matches!(name, "var_is_introduced" | "is_defined_var"));
        self.model.variables.push(Variable {
            domain: domain(kind)?,
            is_dependent,
            line: item.line,
        });
        if let Some(assigned) = assigned {
            let equation = Linear::difference(operand, assigned.scalar()?, Comparison::Equal, 0);
            self.state(Constraint::Relation(Relation::Linear(equation), Control::Always), item);
        }
        if item.annotation("output_var").is_some() {
            self.output(kind, name, Vec::new(), Arc::new([operand]));
        }
        Ok(Value::Scalar(operand))
    }

    fn array(
        &mut self,
        kind: &BasicVarType,
        name: &str,
        length: usize,
        entries: &Value,
        item: &Item,
    ) -> Result<(), Fault> {
        let (domain, entries) = (Arc::new(domain(kind)?), entries.array()?);
        Fault::check_count("entries", length, entries.len())?;
        for &entry in entries.iter() {
            if is_boolean(kind) {
                self.model.boolean(entry)?;
            } else if *domain != IntSet::all() {
                let member = Relation::Member(entry, domain.clone());
                self.state(Constraint::Relation(member, Control::Always), item);
            }
        }
        if let Some(annotation) = item.annotation("output_array") {
            let dimensions = self.dimensions(annotation)?;
            let size = |&(first, last): &(i64, i64)| usize::try_from(last - first + 1).unwrap_or(0);
            let places = dimensions.iter().map(size).fold(1, usize::saturating_mul);
            Fault::check_count("entries for `output_array`", places, entries.len())?;
            self.output(kind, name, dimensions, entries.clone());
        }
        Ok(())
    }

    /// The index ranges of an `output_array` annotation.
    fn dimensions(&self, annotation: &str) -> Result<Vec<(i64, i64)>, Fault> {
        let mismatch = || Fault::Expected("a list of index ranges in `output_array`");
        let parsed = parse(annotations, annotation)?;
        let Some([AnnExpr::Expr(Expr::ArrayOfSet(sets))]) =
            parsed.first().map(|annotation| &annotation.expressions[..])
        else {
            return Err(mismatch());
        };
        let range = |set: &SetExpr| match set {
            SetExpr::Set(SetLiteralExpr::IntInRange(first, last)) => {
                Ok((self.names.constant(first)?, self.names.constant(last)?))
            }
            SetExpr::Set(SetLiteralExpr::SetInts(values)) if values.is_empty() => Ok((1, 0)),
            _ => Err(mismatch()),
        };
        sets.iter().map(range).collect()
    }

    fn output(
        &mut self,
        kind: &BasicVarType,
        name: &str,
        dimensions: Vec<(i64, i64)>,
        operands: Arc<[Operand]>,
    ) {
        let (name, is_boolean) = (name.to_owned(), is_boolean(kind));
        self.model.outputs.push(Output { name, dimensions, operands, is_boolean });
    }
}
