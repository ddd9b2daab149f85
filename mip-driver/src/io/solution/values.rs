//! The values that a solution file gives, matched with the variables of the model.

use bigdecimal::{BigDecimal, One, Zero};
use hashbrown::HashMap;

use super::implied;
use crate::io::error::{Fault, quoted, refuse};
use crate::io::number;
use crate::io::spelling::{CONSTANT, tamed};
use crate::io::warnings::Warnings;
use crate::model::{Assignment, Model};
use crate::numerics::decimal::exact_as_written;

const FOREIGN: &str = "is not a variable of the model, and is ignored";
const RESPELLED: &str = "is not a variable of the model, and is taken for the one whose name \
    differs only as writing a model replaces it";

/// How SCIP starts the names of its own variables for indicator rows and for products.
const SCIP_PREFIXES: [&str; 2] = ["indslack_", "andresultant_"];

pub(super) struct Values<'a> {
    pub(super) model: &'a Model,
    /// The variables by their names and aliases. A name overrides an alias.
    variables: HashMap<&'a str, usize>,
    /// The variables by their stems, where only one has that stem. Few files need this.
    by_stem: Option<HashMap<String, Option<usize>>>,
    values: Vec<Option<BigDecimal>>,
    pub(super) objective: Option<BigDecimal>,
    pub(super) warnings: Warnings,
}

/// A finite number with all of its digits, or a fraction as SCIP's exact mode writes it.
pub(super) fn value(text: &str) -> Result<BigDecimal, Fault> {
    let exactly = |text| Ok(exact_as_written(text, number::finite(text)?));
    let Some((numerator, denominator)) = text.split_once('/') else { return exactly(text) };
    match exactly(denominator)? {
        denominator if denominator.is_zero() => refuse!("{} divides by zero", quoted(text)),
        denominator => Ok(exactly(numerator)? / denominator),
    }
}

/// What a name shares with its replacement in a written file.
fn stem(name: &str) -> String {
    tamed(name).trim_start_matches('_').into()
}

impl<'a> Values<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let aliases = model.column_names.aliases.iter().map(|(alias, &at)| (&**alias, at));
        Self {
            model,
            variables: aliases.chain(model.variable_names().zip(0..)).collect(),
            values: vec![None; model.variable_count()],
            by_stem: None,
            objective: None,
            warnings: Warnings::default(),
        }
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.variables.contains_key(name)
    }

    /// Gives the variable `name` the value that `text` spells on this line.
    pub(super) fn assign(&mut self, line: u64, name: &str, text: &str) -> Result<(), Fault> {
        self.try_assign(line, name, text).map_err(|fault| fault.at(line))
    }

    fn try_assign(&mut self, line: u64, name: &str, text: &str) -> Result<(), Fault> {
        let value = value(text)?;
        let variable = match self.variables.get(name) {
            Some(&variable) => variable,
            None if self.is_constant(name, &value) => return Ok(()),
            None if value.is_zero() || SCIP_PREFIXES.iter().any(|it| name.starts_with(it)) => {
                self.warnings.add(line, name, FOREIGN);
                return Ok(());
            }
            None => self.respelled(line, name)?,
        };
        if self.values[variable].replace(value).is_some() {
            return refuse!("{} is given a value twice", quoted(name));
        }
        Ok(())
    }

    /// Whether this is the variable that carries the objective's constant in an LP file of ours.
    fn is_constant(&self, name: &str, value: &BigDecimal) -> bool {
        self.model.objective_constant != 0.0
            && name.trim_end_matches('_') == CONSTANT
            && value.is_one()
    }

    /// The one variable whose name differs from `name` only as writing a model may change it. The
    /// solution may be of the written file and the model the original, or the other way round.
    fn respelled(&mut self, line: u64, name: &str) -> Result<usize, Fault> {
        let by_stem = self.by_stem.get_or_insert_with(|| {
            let mut by_stem = HashMap::new();
            for (variable, name) in self.model.variable_names().enumerate() {
                by_stem.entry(stem(name)).and_modify(|it| *it = None).or_insert(Some(variable));
            }
            by_stem
        });
        let found = by_stem.get(&stem(name)).copied().flatten();
        let is_replacement =
            |of: &str, name: &str| name.strip_prefix('_') == Some(&tamed(of)) || name == tamed(of);
        let is_alike = |&variable: &usize| {
            let own = &self.model.column_names[variable];
            self.values[variable].is_none()
                && (is_replacement(own, name) || is_replacement(name, own))
        };
        let Some(variable) = found.filter(is_alike) else {
            return refuse!("{} is not a variable of the model", quoted(name));
        };
        self.warnings.add(line, name, RESPELLED);
        Ok(variable)
    }

    pub(super) fn finish(self) -> Result<(Assignment, Warnings), Fault> {
        let Self { model, variables, mut values, objective, warnings, .. } = self;
        if objective.is_none() && values.iter().all(Option::is_none) {
            return refuse!("the file holds no solution");
        }
        // Gurobi has these variables in its LP files, and not in their solutions.
        let numbered = (0..model.objectives.len()).map(|position| format!("{CONSTANT}{position}"));
        for name in numbered.chain([CONSTANT.into()]) {
            if let Some(&constant) = variables.get(&*name)
                && (model.columns[constant].lower, model.columns[constant].upper) == (1.0, 1.0)
            {
                values[constant].get_or_insert_with(|| 1.into());
            }
        }
        let mut implied = implied::work_out(model, &mut values);
        super::expanded::work_out(model, &mut values, &mut implied);
        Ok((Assignment { values, implied, objective }, warnings))
    }
}
