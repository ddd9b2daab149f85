//! Some members of a model as a small model of their own, in which each can be switched off.
//!
//! A member is known here by its position. Rows, columns and points are the part's own.

use std::collections::BTreeMap;

use super::member::{Member, bare_column};
use crate::model::{Indicator, Model, Row, Sos, Variable, VariableKind};

pub(super) struct Part {
    /// In terms of the user's model.
    members: Vec<Member>,
    /// The same in terms of the part.
    places: Vec<Member>,
    is_on: Vec<bool>,
    /// With every member on.
    whole: Model,
    /// With only the members that are on.
    switched: Model,
}

/// `Σ coefficient · column ≤ limit`, if the condition holds.
pub(super) struct Inequality {
    pub(super) terms: Vec<(usize, f64)>,
    pub(super) limit: f64,
    pub(super) condition: Option<Indicator>,
}

/// The columns that a member speaks of.
fn columns_of(model: &Model, member: Member) -> Vec<usize> {
    match member {
        Member::RowLower(row) | Member::RowUpper(row) => {
            let trigger = model.indicators.get(&row).map(|indicator| indicator.trigger.index());
            model.rows.line(row.index()).iter().map(|entry| entry.0).chain(trigger).collect()
        }
        Member::LowerBound(variable) | Member::UpperBound(variable) => vec![variable.index()],
        Member::Sos(set) => model.sets[set].members.iter().map(|entry| entry.0.index()).collect(),
    }
}

/// Copies members from one model to another.
struct Extraction<'a> {
    source: &'a Model,
    target: Model,
    /// By column of the source, if it is in the target.
    variables: Vec<Variable>,
    rows: BTreeMap<Row, Row>,
}

impl<'a> Extraction<'a> {
    /// Starts with the bare columns of the members, in their old order.
    fn new(source: &'a Model, members: &[Member], relax: bool) -> Self {
        let mut is_used = vec![false; source.variable_count()];
        for column in members.iter().flat_map(|&member| columns_of(source, member)) {
            is_used[column] = true;
        }
        let mut target = Model { name: source.name.clone(), ..Model::new() };
        let mut variables = Vec::new();
        for (index, column) in source.columns.iter().enumerate() {
            variables.push(Variable::from_index(target.columns.len()));
            if is_used[index] {
                target.columns.push(bare_column(column, relax));
                target.column_names.push(&source.column_names[index]);
            }
        }
        Self { source, target, variables, rows: BTreeMap::new() }
    }

    /// Adds the member, and returns what it is in the target.
    fn copy(&mut self, member: Member) -> Member {
        let place = match member {
            Member::RowLower(row) => Member::RowLower(self.free_row(row)),
            Member::RowUpper(row) => Member::RowUpper(self.free_row(row)),
            Member::LowerBound(variable) => Member::LowerBound(self.variables[variable.index()]),
            Member::UpperBound(variable) => Member::UpperBound(self.variables[variable.index()]),
            Member::Sos(set) => {
                let mut set = self.source.sets[set].clone();
                set.members.iter_mut().for_each(|(of, _)| *of = self.variables[of.index()]);
                self.target.sets.push(set);
                Member::Sos(self.target.sets.len() - 1)
            }
        };
        if let Some(value) = value(self.source, member) {
            set_value(&mut self.target, place, value);
        }
        place
    }

    /// The row in the target, where it starts with no sides.
    fn free_row(&mut self, row: Row) -> Row {
        let Self { source, target, variables, rows } = self;
        *rows.entry(row).or_insert_with(|| {
            let copy = Row::from_index(target.row_count());
            let entries = source.rows.line(row.index()).iter();
            target.rows.push_line(entries.map(|(at, value)| (variables[at].index(), value)));
            target.row_lower.push(f64::NEG_INFINITY);
            target.row_upper.push(f64::INFINITY);
            target.row_names.push(&source.row_names[row.index()]);
            if let Some(&Indicator { trigger, when }) = source.indicators.get(&row) {
                let trigger = variables[trigger.index()];
                target.indicators.insert(copy, Indicator { trigger, when });
            }
            copy
        })
    }
}

/// The side or bound that a member is. A set has none.
pub(super) fn value(model: &Model, member: Member) -> Option<f64> {
    match member {
        Member::RowLower(row) => Some(model.row_lower[row.index()]),
        Member::RowUpper(row) => Some(model.row_upper[row.index()]),
        Member::LowerBound(variable) => Some(model.columns[variable.index()].lower),
        Member::UpperBound(variable) => Some(model.columns[variable.index()].upper),
        Member::Sos(_) => None,
    }
}

fn set_value(model: &mut Model, member: Member, value: f64) {
    match member {
        Member::RowLower(row) => model.row_lower[row.index()] = value,
        Member::RowUpper(row) => model.row_upper[row.index()] = value,
        Member::LowerBound(variable) => model.columns[variable.index()].lower = value,
        Member::UpperBound(variable) => model.columns[variable.index()].upper = value,
        Member::Sos(_) => {}
    }
}

impl Part {
    /// All the members start switched on.
    pub(super) fn new(model: &Model, members: Vec<Member>, relax: bool) -> Self {
        let mut extraction = Extraction::new(model, &members, relax);
        let places = members.iter().map(|&member| extraction.copy(member)).collect();
        let (whole, is_on) = (extraction.target, vec![true; members.len()]);
        Self { members, places, is_on, switched: whole.clone(), whole }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    /// The member in terms of the user's model.
    pub(super) fn member(&self, position: usize) -> Member {
        self.members[position]
    }

    /// Each member in terms of the part.
    pub(super) fn places(&self) -> &[Member] {
        &self.places
    }

    /// The model of the members that are on.
    pub(super) fn model(&self) -> &Model {
        &self.switched
    }

    pub(super) fn into_model(self) -> Model {
        self.switched
    }

    pub(super) fn is_on(&self, position: usize) -> bool {
        self.is_on[position]
    }

    /// The positions of the members that are on.
    pub(super) fn on(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&position| self.is_on[position])
    }

    pub(super) fn switch(&mut self, position: usize, is_on: bool) {
        self.is_on[position] = is_on;
        let place = self.places[position];
        let bare = |variable: Variable| bare_column(&self.whole.columns[variable.index()], false);
        let absent = match place {
            Member::RowLower(_) => f64::NEG_INFINITY,
            Member::RowUpper(_) => f64::INFINITY,
            Member::LowerBound(variable) => bare(variable).lower,
            Member::UpperBound(variable) => bare(variable).upper,
            Member::Sos(set) => {
                let members = self.whole.sets[set].members.iter().copied();
                self.switched.sets[set].members = members.filter(|_| is_on).collect();
                return;
            }
        };
        let present = value(&self.whole, place).filter(|_| is_on);
        set_value(&mut self.switched, place, present.unwrap_or(absent));
    }

    /// Whether the point satisfies the members that are on, by the check that solutions pass.
    pub(super) fn admits(&self, point: &[f64]) -> bool {
        self.switched.admits(point, false)
    }

    /// Whether the part is a linear program.
    pub(super) fn is_linear(&self) -> bool {
        self.whole.sets.is_empty()
            && self.whole.columns.iter().all(|column| column.kind == VariableKind::Continuous)
    }

    pub(super) fn columns_of(&self, position: usize) -> Vec<usize> {
        columns_of(&self.whole, self.places[position])
    }

    /// What a member asks for, whether it is on or not. A set is no inequality.
    pub(super) fn inequality(&self, position: usize) -> Option<Inequality> {
        let place = self.places[position];
        let sign = if place.is_lower() { -1.0 } else { 1.0 };
        let limit = sign * value(&self.whole, place)?;
        let Some(row) = place.row() else {
            let terms = vec![(place.bounded_variable()?.index(), sign)];
            return Some(Inequality { terms, limit, condition: None });
        };
        let terms = self.whole.rows.line(row.index()).iter().map(|(at, a)| (at, sign * a));
        let condition = self.whole.indicators.get(&row).copied();
        Some(Inequality { terms: terms.collect(), limit, condition })
    }

    /// The set that a member is, whether it is on or not.
    pub(super) fn set(&self, position: usize) -> Option<&Sos> {
        if let Member::Sos(set) = self.places[position] { self.whole.sets.get(set) } else { None }
    }
}
