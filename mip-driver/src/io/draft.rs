//! A model while it is being read: what the readers of all formats share.
//!
//! A file may use a variable before it says what kind it is, so indicators are checked at the end.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::error::{Fault, quoted, refuse};
use super::general::{COST_PREFIX, Function, General};
use super::limits::NONZEROS;
use super::names::{self, NameTable};
use super::number::as_bound;
use super::originals::Originals;
use super::terms::sum;
use super::warnings::Warnings;
use crate::model::{Column, Indicator, Model, Objective, Row, SosKind, Variable, VariableKind};
use crate::numerics::Side;

pub(super) const REPEATED_BOUND: &str = "is given a bound twice; the later one holds";
const EQUAL_WEIGHTS: &str = "is an SOS2 with equal weights; such members keep the file's order";

/// The lines on which a variable's bounds were stated, or 0 where they were not.
#[derive(Clone, Copy, Default)]
pub(super) struct Stated {
    pub(super) lower: u64,
    pub(super) upper: u64,
}

impl Stated {
    pub(super) fn is_any(self) -> bool {
        self.lower != 0 || self.upper != 0
    }
}

pub(super) struct DraftSet {
    pub(super) line: u64,
    pub(super) name: String,
    pub(super) kind: SosKind,
    pub(super) members: Vec<(Variable, f64)>,
}

#[derive(Default)]
pub(super) struct Draft {
    /// All but the variables' names, the indicators and the sets.
    pub(super) model: Model,
    pub(super) variables: NameTable,
    pub(super) stated: Vec<Stated>,
    /// Each with the line that stated it.
    indicators: Vec<(u64, Row, Indicator)>,
    pub(super) sets: Vec<DraftSet>,
    generals: Vec<General>,
    /// The operands and points of all of those but the last.
    general_items: usize,
    /// Empty unless the file gives its objectives priorities.
    pub(super) objectives: Vec<Objective>,
    pub(super) originals: Originals,
    pub(super) warnings: Warnings,
}

impl Draft {
    /// The variable of this name. A new one is continuous and nonnegative.
    pub(super) fn variable(&mut self, name: &str) -> Result<usize, Fault> {
        if let Some(index) = self.variables.find(name) {
            return Ok(index);
        }
        let kind = VariableKind::Continuous;
        self.model.columns.push(Column { kind, lower: 0.0, upper: f64::INFINITY, cost: 0.0 });
        self.stated.push(Stated::default());
        self.variables.push(name)
    }

    /// Sets a bound as `line` states it, and tells whether that replaces another stated value.
    pub(super) fn set_bound(&mut self, line: u64, variable: usize, side: Side, value: f64) -> bool {
        let (column, stated) = (&mut self.model.columns[variable], &mut self.stated[variable]);
        let (bound, stated) = match side {
            Side::Lower => (&mut column.lower, &mut stated.lower),
            Side::Upper => (&mut column.upper, &mut stated.upper),
        };
        let replaces = *stated != 0 && *bound != as_bound(value);
        (*bound, *stated) = (as_bound(value), line);
        replaces
    }

    pub(super) fn make_integer(&mut self, variable: usize) {
        let kind = &mut self.model.columns[variable].kind;
        *kind = if kind.is_semi() { VariableKind::SemiInteger } else { VariableKind::Integer };
    }

    pub(super) fn make_semi(&mut self, variable: usize) {
        let kind = &mut self.model.columns[variable].kind;
        *kind = if kind.is_integer() {
            VariableKind::SemiInteger
        } else {
            VariableKind::SemiContinuous
        };
    }

    pub(super) fn warn_of_variable(&mut self, line: u64, variable: usize, rule: &'static str) {
        self.warnings.add(line, self.variables.name(variable), rule);
    }

    /// The variables, rows and nonzeros so far.
    pub(super) fn item_count(&self) -> usize {
        let generals = self.general_items + self.generals.last().map_or(0, General::item_count);
        self.variables.len() + self.model.row_count() + self.model.nonzero_count() + generals
    }

    pub(super) fn add_general(&mut self, general: General) {
        self.general_items += self.generals.last().map_or(0, General::item_count);
        self.generals.push(general);
    }

    pub(super) fn last_general(&mut self) -> Option<&mut General> {
        self.generals.last_mut()
    }

    /// Starts the piecewise-linear function that replaces the cost of a variable.
    pub(super) fn add_piecewise_cost(&mut self, line: u64, variable: usize) -> Result<(), Fault> {
        let name = format!("{COST_PREFIX}{})", self.variables.name(variable));
        let cost = self.variable(&name)?;
        if self.model.columns[cost].lower < 0.0 || !self.objectives.is_empty() {
            let variable = quoted(self.variables.name(variable));
            return refuse!(
                "{variable} can have one piecewise-linear cost, in a model with one objective"
            );
        }
        self.model.columns[variable].cost = 0.0;
        let column = &mut self.model.columns[cost];
        (column.lower, column.cost) = (f64::NEG_INFINITY, 1.0);
        let mut general = General::new(line, &name, Function::PiecewiseLinear);
        general.variables = [cost, variable].map(Variable::from_index).into();
        self.add_general(general);
        Ok(())
    }

    /// Adds a row of sorted, distinct `entries`. If its name is empty, it gets one at the end.
    pub(super) fn add_row(
        &mut self,
        name: &str,
        (lower, upper): (f64, f64),
        entries: &[(usize, f64)],
    ) -> Result<usize, Fault> {
        let model = &mut self.model;
        names::check_count(model.row_count())?;
        check_nonzeros(model.nonzero_count() + entries.len())?;
        model.rows.push_line(entries.iter().copied());
        model.row_lower.push(lower);
        model.row_upper.push(upper);
        model.row_names.push(name);
        Ok(model.row_count() - 1)
    }

    /// Makes `row` hold only when `trigger` has the value `when`.
    pub(super) fn add_indicator(&mut self, line: u64, row: usize, trigger: usize, when: bool) {
        let indicator = Indicator { trigger: Variable(trigger as u32), when };
        self.indicators.push((line, Row(row as u32), indicator));
    }

    /// Starts a special ordered set. One without a name is given its number.
    pub(super) fn open_set(
        &mut self,
        line: u64,
        name: Option<&str>,
        kind: SosKind,
    ) -> Result<(), Fault> {
        let name = match name {
            Some(name) => names::checked(name)?.into(),
            None => format!("sos{}", self.sets.len() + 1),
        };
        self.sets.push(DraftSet { line, name, kind, members: Vec::new() });
        Ok(())
    }

    /// Adds a member to the latest set. Without a weight, its position is its weight.
    pub(super) fn add_member(&mut self, variable: usize, weight: Option<f64>) -> Result<(), Fault> {
        let Some(set) = self.sets.last_mut() else {
            let name = quoted(self.variables.name(variable));
            return refuse!("{name} comes before the `S1` or `S2` that starts a set");
        };
        if set.members.len() >= self.variables.len() {
            return refuse!("the set {} names a variable twice", quoted(&set.name));
        }
        let weight = weight.unwrap_or(set.members.len() as f64 + 1.0);
        set.members.push((Variable(variable as u32), weight));
        Ok(())
    }

    /// Makes the cost of the last variable the objective's constant, if the variable has this name,
    /// is fixed at 1 and occurs nowhere else. Nothing but `finish` may follow.
    pub(super) fn fold_into_constant(&mut self, name: &str) -> Result<(), Fault> {
        let model = &mut self.model;
        let Some(last) = self.variables.find(name).filter(|at| at + 1 == model.columns.len())
        else {
            return Ok(());
        };
        let Column { kind, lower, upper, cost } = model.columns[last];
        let mut members = self.sets.iter().flat_map(|set| &set.members);
        let is_used = model.rows.lines().any(|row| row.iter().any(|(at, _)| at == last))
            || self.generals.iter().any(|of| of.variables.contains(&Variable::from_index(last)))
            || members.any(|(variable, _)| variable.index() == last)
            || self.indicators.iter().any(|(_, _, switch)| switch.trigger.index() == last);
        if (kind, lower, upper) == (VariableKind::Continuous, 1.0, 1.0) && !is_used {
            model.objective_constant = sum(model.objective_constant, cost)?;
            for Objective { terms, constant, .. } in &mut self.objectives {
                let cost = terms.pop_if(|term| term.0.index() == last).map_or(0.0, |term| term.1);
                *constant = sum(*constant, cost)?;
            }
            model.columns.pop();
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(Model, Warnings), Fault> {
        let Self {
            mut model,
            variables,
            indicators,
            sets,
            generals,
            objectives,
            originals,
            mut warnings,
            ..
        } = self;
        model.column_names = variables.into_names().into_iter().take(model.columns.len()).collect();
        if !objectives.is_empty() {
            model
                .set_objectives(model.sense, objectives)
                .map_err(|error| Fault::from(error).at(0))?;
        }
        name_the_nameless(&mut model);
        for (line, row, Indicator { trigger, when }) in indicators {
            model.add_indicator(row, trigger, when).map_err(|error| Fault::from(error).at(line))?;
        }
        for DraftSet { line, name, kind, mut members } in sets {
            members.sort_by(|a, b| a.1.total_cmp(&b.1));
            if kind == SosKind::Two && members.windows(2).any(|pair| pair[0].1 == pair[1].1) {
                warnings.add(line, &name, EQUAL_WEIGHTS);
            }
            model.add_sos(&name, kind, members).map_err(|error| Fault::from(error).at(line))?;
        }
        originals.restore(&mut model, &mut warnings);
        generals.into_iter().try_for_each(|general| general.expand(&mut model))?;
        Ok((model, warnings))
    }
}

/// The value at which an indicator variable switches its row on.
pub(super) fn trigger_value(value: f64) -> Result<bool, Fault> {
    if value == 0.0 || value == 1.0 {
        Ok(value == 1.0)
    } else {
        refuse!("an indicator variable is compared with 0 or 1, not with {value}")
    }
}

/// The priority of an objective.
pub(super) fn priority(value: f64) -> Result<i32, Fault> {
    match f64::from(value as i32) == value {
        true => Ok(value as i32),
        false => refuse!("a priority is a whole number of 32 bits, not {value}"),
    }
}

/// Gives the objective and each row that has no name one that nothing else has.
fn name_the_nameless(model: &mut Model) {
    let is_nameless = |name: &str| name.is_empty();
    if !model.row_and_objective_names().any(is_nameless) {
        return;
    }
    let could_clash = |name: &&str| name.starts_with(['R', 'o']);
    let taken: HashSet<String> =
        model.row_and_objective_names().filter(could_clash).map(Into::into).collect();
    let unused = |stem| names::unused(stem, |name| taken.contains(name));
    let names = model.row_names.iter().enumerate().map(|(row, name)| match is_nameless(name) {
        true => Cow::Owned(unused(format!("R{}", row + 1))),
        false => Cow::Borrowed(name),
    });
    model.row_names = names.collect();
    if is_nameless(&model.objective_name) {
        model.objective_name = unused("obj".into());
    }
}

pub(super) fn check_nonzeros(count: usize) -> Result<(), Fault> {
    if count > NONZEROS {
        return refuse!("the model passes the limit of {NONZEROS} nonzeros");
    }
    Ok(())
}
