//! Adding to a model. Each method checks all that it is given before it changes anything.

use super::error::{finite, interval, own, renamed};
use super::expression::Terms;
use super::{
    Column, Expression, Indicator, Model, ModelError, Relation, Row, Sense, Sos, SosKind, Variable,
    VariableKind,
};
use crate::numerics::tolerance::INFINITE;

/// What the default names begin with.
pub(super) const VARIABLE_PREFIX: char = 'x';
pub(super) const ROW_PREFIX: char = 'r';

type Entries = Vec<(usize, f64)>;

impl Model {
    /// Adds a variable with the bounds `lower` and `upper`, and no cost.
    ///
    /// An empty name stands for `x` and the variable's index, such as `x7`, or for a higher
    /// number if an earlier name has already come as far.
    pub fn add_variable(
        &mut self,
        name: &str,
        kind: VariableKind,
        lower: f64,
        upper: f64,
    ) -> Result<Variable, ModelError> {
        let index = self.variable_count();
        let (lower, upper) = interval(name, lower, upper)
            .map_err(|error| renamed(error, name, VARIABLE_PREFIX, index))?;
        self.columns.push(Column { kind, lower, upper, cost: 0.0 });
        self.column_names.push_or_number(name, VARIABLE_PREFIX);
        Ok(Variable::from_index(index))
    }

    /// Adds an integer variable with the bounds 0 and 1.
    pub fn add_binary(&mut self, name: &str) -> Result<Variable, ModelError> {
        self.add_variable(name, VariableKind::Integer, 0.0, 1.0)
    }

    /// Adds a row. Constants move to its sides, and a repeated variable's coefficients are summed.
    ///
    /// An empty name stands for `r` and the row's index, such as `r7`, or for a higher number
    /// if an earlier name has already come as far.
    pub fn add_row(&mut self, name: &str, relation: Relation) -> Result<Row, ModelError> {
        let index = self.row_count();
        let (lower, entries, upper) = self
            .checked(name, relation)
            .map_err(|error| renamed(error, name, ROW_PREFIX, index))?;
        self.rows.push_line(entries);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        self.row_names.push_or_number(name, ROW_PREFIX);
        Ok(Row::from_index(index))
    }

    /// Replaces the objective, or all of several, and its direction.
    pub fn set_objective(
        &mut self,
        sense: Sense,
        objective: impl Into<Expression>,
    ) -> Result<(), ModelError> {
        let Expression { terms, constant } = objective.into();
        let entries = self.merged("objective", terms)?;
        self.objective_constant = finite("objective", constant)? + 0.0;
        self.sense = sense;
        self.objectives.clear();
        self.columns.iter_mut().for_each(|column| column.cost = 0.0);
        for (column, cost) in entries {
            self.columns[column].cost = cost;
        }
        Ok(())
    }

    /// Makes `row` hold only when the binary variable `trigger` has the value `when`.
    pub fn add_indicator(
        &mut self,
        row: Row,
        trigger: Variable,
        when: bool,
    ) -> Result<(), ModelError> {
        let name = &self.row_names[self.present_row("add_indicator", row)?];
        if !self.columns[self.present_variable(name, trigger)?].can_trigger() {
            let variable = self.column_names[trigger.index()].into();
            return Err(ModelError::NotBinary { variable });
        }
        if self.indicators.contains_key(&row) {
            return Err(ModelError::Repeated { place: format!("{name}: indicator") });
        }
        self.indicators.insert(row, Indicator { trigger, when });
        Ok(())
    }

    /// Adds a special ordered set of variables, each with the weight that orders it.
    pub fn add_sos(
        &mut self,
        name: &str,
        kind: SosKind,
        members: impl IntoIterator<Item = (Variable, f64)>,
    ) -> Result<(), ModelError> {
        let mut members: Vec<_> = members.into_iter().collect();
        self.check_distinct(name, &members, f64::INFINITY)?;
        self.check_present(members.iter().map(|member| member.0.index()))?;
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.sets.push(Sos { name: name.into(), kind, members });
        Ok(())
    }

    /// Checks values for some of the variables.
    pub(crate) fn check_values(
        &self,
        place: &str,
        values: &[(Variable, f64)],
    ) -> Result<(), ModelError> {
        self.check_distinct(place, values, INFINITE)
    }

    /// Checks a value for each variable.
    pub(crate) fn check_all_values(&self, place: &str, values: &[f64]) -> Result<(), ModelError> {
        let (count, wanted) = (values.len(), self.variable_count());
        if count != wanted {
            let reason = format!("the {place} has {count} values for {wanted} variables");
            return Err(ModelError::Misshapen { reason });
        }
        let variables = (0..count).map(Variable::from_index);
        self.check_values(place, &variables.zip(values.iter().copied()).collect::<Vec<_>>())
    }

    /// Checks that the variables are this model's, each given once, with numbers below `limit`.
    fn check_distinct(
        &self,
        place: &str,
        pairs: &[(Variable, f64)],
        limit: f64,
    ) -> Result<(), ModelError> {
        let mut seen = hashbrown::HashSet::new();
        for &(variable, number) in pairs {
            let name = &self.column_names[own(place, variable.index(), self.variable_count())?];
            if number.is_nan() || number.abs() >= limit {
                let place = format!("{place}: {name}");
                return Err(ModelError::InvalidNumber { place, value: number });
            }
            if !seen.insert(variable) {
                return Err(ModelError::Repeated { place: name.into() });
            }
        }
        Ok(())
    }

    /// The relation's lower side, its entries sorted by column, and its upper side.
    pub(crate) fn checked(
        &self,
        place: &str,
        relation: Relation,
    ) -> Result<(f64, Entries, f64), ModelError> {
        let entries = self.merged(place, relation.terms)?;
        let (lower, upper) = interval(place, relation.lower, relation.upper)?;
        Ok((lower, entries, upper))
    }

    pub(super) fn merged(&self, place: &str, terms: Terms) -> Result<Entries, ModelError> {
        let mut entries: Entries =
            terms.into_vec().into_iter().map(|term| (term.0.index(), term.1)).collect();
        self.merge(place, &mut entries)?;
        self.check_present(entries.iter().map(|&(column, _)| column))?;
        Ok(entries)
    }

    /// Sorts the entries by column, sums the repeated ones, and checks them.
    pub(super) fn merge(&self, place: &str, entries: &mut Entries) -> Result<(), ModelError> {
        if !entries.is_sorted_by(|a, b| a.0 < b.0) {
            entries.sort_by_key(|&(column, _)| column);
            entries.dedup_by(|next, kept| {
                let repeated = next.0 == kept.0;
                if repeated {
                    kept.1 += next.1;
                }
                repeated
            });
        }
        if let Some(&(last, _)) = entries.last() {
            own(place, last, self.variable_count())?;
        }
        let invalid = entries.iter().find(|(_, value)| !value.is_finite());
        invalid.map_or(Ok(()), |&(column, value)| {
            let place = format!("{place}: {}", &self.column_names[column]);
            Err(ModelError::InvalidNumber { place, value })
        })
    }
}
