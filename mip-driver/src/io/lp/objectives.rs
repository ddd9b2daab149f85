//! Several objectives, as Gurobi and CPLEX write them after `Minimize multi-objectives`.

use super::parser::Parser;
use super::token::Kind;
use crate::io::draft::priority;
use crate::io::error::{Fault, quoted, refuse};
use crate::io::lines::words;
use crate::io::number;
use crate::model::{Expression, Objective, Variable};

/// The word after the objective's keyword.
pub(super) const MULTI_OBJECTIVES: &str = "multi-objectives";

impl Parser<'_, '_> {
    pub(super) fn has_several_objectives(&self) -> bool {
        let word = words(self.tokens.lines.text()).nth(1);
        word.is_some_and(|word| word.eq_ignore_ascii_case(MULTI_OBJECTIVES))
    }

    /// Reads `name: Priority=1 Weight=1 AbsTol=0 RelTol=0`, and an expression on the lines after
    /// it, for each objective.
    pub(super) fn read_objectives(&mut self) -> Result<(), Fault> {
        if words(self.tokens.rest_of_line()).count() > 2 {
            return refuse!("each objective starts on a line of its own");
        }
        self.tokens.skip_line()?;
        while self.is_at_objective_name() {
            let line = self.tokens.lines.number();
            let mut objective =
                Objective::new(&self.read_label()?.unwrap_or_default(), Expression::default());
            if self.tokens.lines.number() == line {
                set_attributes(&mut objective, self.tokens.rest_of_line())?;
                self.tokens.skip_line()?;
            }
            // An expression ends at a name with a colon only once there is an objective in the list.
            self.draft.objectives.push(objective);
            let constant = self.read_expression()?;
            let terms =
                self.terms.sorted().iter().map(|&(at, cost)| (Variable::from_index(at), cost));
            if let Some(objective) = self.draft.objectives.last_mut() {
                (objective.terms, objective.constant) = (terms.collect(), constant);
            }
        }
        if self.draft.objectives.is_empty() {
            self.tokens.unexpected("an objective's name and `:`")
        } else {
            Ok(())
        }
    }

    pub(super) fn is_at_objective_name(&self) -> bool {
        matches!(self.tokens.kind(), Kind::Name | Kind::Number)
            && self.tokens.current.starts_line
            && self.tokens.peek().kind == Kind::Colon
            && (self.keyword().is_none() || self.tokens.lines.text().contains('='))
    }
}

fn set_attributes(objective: &mut Objective, text: &str) -> Result<(), Fault> {
    let mut words = text.split(['=', ' ', '\t']).filter(|word| !word.is_empty());
    while let Some(key) = words.next() {
        let mut value = || number::finite(words.next().unwrap_or_default());
        match &*key.to_ascii_lowercase() {
            "priority" => objective.priority = priority(value()?)?,
            "weight" => objective.weight = value()?,
            "abstol" => objective.absolute_tolerance = value()?,
            "reltol" => objective.relative_tolerance = value()?,
            _ => {
                return refuse!(
                    "expected Priority, Weight, AbsTol or RelTol, not {}: the objective's terms start on the next line",
                    quoted(key)
                );
            }
        }
    }
    Ok(())
}
