//! Reading FlatZinc. The crate `flatzinc` parses each item, and this module gives it its meaning.

mod annotations;
mod builtins;
mod declarations;
mod items;
mod names;

use flatzinc::constraints::constraint_item;
use flatzinc::solve_items::solve_item;
use flatzinc::{Goal, OptimizationType};
use winnow::Parser;
use winnow::error::ContextError;

use crate::error::{Error, Fault};
use crate::model::{Constraint, Model, Objective, Statement};
use items::{Item, Items};
use names::Names;

/// A syntax error quotes this many characters on each side of its place.
const QUOTED: usize = 24;

#[derive(Default)]
struct Reader {
    model: Model,
    names: Names,
    has_solve_item: bool,
}

/// Reads the text of a FlatZinc file.
pub fn read(bytes: &[u8]) -> Result<Model, Error> {
    let (mut reader, mut items, mut item) = (Reader::default(), Items::new(bytes), Item::default());
    while items.next_into(&mut item)? {
        reader.read_item(&item).map_err(|fault| fault.at(item.line))?;
    }
    if reader.has_solve_item { Ok(reader.model) } else { Err(Fault::NoSolveItem.at(items.line())) }
}

/// Parses the whole of an item or an annotation, which is ASCII.
fn parse<'a, T>(
    mut parser: impl Parser<&'a str, T, ContextError>,
    text: &'a str,
) -> Result<T, Fault> {
    parser.parse(text).map_err(|error| {
        let end = text.len().min(error.offset() + QUOTED);
        Fault::Syntax(text[error.offset().saturating_sub(QUOTED)..end].to_owned())
    })
}

impl Reader {
    fn read_item(&mut self, item: &Item) -> Result<(), Fault> {
        match item.text.split(' ').next() {
            _ if self.has_solve_item => Err(Fault::AfterSolveItem),
            Some("predicate") => Ok(()),
            Some("constraint") => self.read_constraint(item),
            Some("solve") => self.read_solve_item(item),
            _ => self.read_declaration(item),
        }
    }

    fn read_constraint(&mut self, item: &Item) -> Result<(), Fault> {
        let parsed = parse(constraint_item, &item.text)?;
        let wants_domain =
            item.annotations().any(|(name, _)| matches!(name, "domain" | "domain_propagation"));
        let arguments = parsed.exprs.iter().map(|argument| self.names.value(argument));
        let constraint = (arguments.collect::<Result<_, _>>())
            .and_then(|arguments| {
                builtins::constraint(&self.model, &parsed.id, arguments, wants_domain)
            })
            .map_err(|fault| fault.named(&parsed.id))?;
        self.state(constraint, item);
        Ok(())
    }

    fn state(&mut self, constraint: Constraint, item: &Item) {
        self.model.statements.push(Statement { constraint, line: item.line });
    }

    fn read_solve_item(&mut self, item: &Item) -> Result<(), Fault> {
        let goal = match parse(solve_item, &item.text)?.goal {
            Goal::Satisfy => None,
            Goal::OptimizeBool(sense, operand) => Some((sense, self.names.boolean(&operand)?)),
            Goal::OptimizeInt(sense, operand) => Some((sense, self.names.integer(&operand)?)),
            Goal::OptimizeFloat(..) => return Err(Fault::Float),
            Goal::OptimizeSet(..) => return Err(Fault::SetVariable),
        };
        self.model.objective = goal.map(|(sense, operand)| Objective {
            operand,
            is_maximised: sense == OptimizationType::Maximize,
        });
        self.has_solve_item = true;
        self.read_search(item);
        Ok(())
    }
}
