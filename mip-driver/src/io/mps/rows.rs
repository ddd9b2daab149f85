//! The sections ROWS, RHS and RANGES.

use std::cell::Cell;

use bigdecimal::BigDecimal;
use hashbrown::HashMap;

use super::fields::{FirstVector, before_comment, uncommented};
use crate::io::draft::{Draft, priority};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::foreign::SEVERAL_OBJECTIVES;
use crate::io::keyword::keyword;
use crate::io::names::NameTable;
use crate::io::number::{self, as_bound};
use crate::io::relation::Relation;
use crate::model::{Expression, Objective};
use crate::numerics::decimal::{exact, exact_as_written, nearest};

const FREE_ROW: &str = "is an N row but not the objective, so it is dropped";
const REPEATED_VALUE: &str = "has a second right-hand side or range; the first is kept";
const RANGE_ON_FREE_ROW: &str = "is an N row, so its range is ignored";

const ROW_TYPES: &[(&str, Option<Relation>)] = &[
    ("L", Some(Relation::AtMost)),
    ("G", Some(Relation::AtLeast)),
    ("E", Some(Relation::Equal)),
    ("N", None),
];

/// What a row's name stands for.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Objective,
    /// One of several objectives, by its position.
    Ranked(usize),
    Row(usize),
    Dropped,
}

pub(super) enum RowLine<'a> {
    /// A row, or without a relation an N row.
    Row(Option<Relation>, &'a str),
    /// An N row with a priority, a weight and two tolerances.
    Objective(Objective),
}

/// A row and a number on a line of COLUMNS, RHS or RANGES.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) name: &'a str,
    pub(super) target: Target,
    text: &'a str,
    pub(super) value: f64,
}

/// A line of COLUMNS, RHS or RANGES: one or two pairs, and the column or vector that has them.
pub(super) struct Pairs<'a> {
    pub(super) owner: Option<&'a str>,
    pub(super) pairs: [Option<Pair<'a>>; 2],
}

struct Range {
    value: f64,
    /// Its magnitude, unless it is infinite. Sides are computed from this, and rounded only once.
    width: Option<BigDecimal>,
}

#[derive(Default)]
pub(super) struct Rows {
    names: NameTable,
    free_names: NameTable,
    ranked_names: NameTable,
    ranked_sides: Vec<Option<f64>>,
    /// Named by OBJNAME, or else the first N row.
    objective: Option<String>,
    /// In the fixed layout, `a * b` in ROWS is a name, or else `a` with a comment. These are such
    /// rows by their short names, and the other sections show which is meant.
    starred: HashMap<String, Target>,
    uses_short_names: Cell<bool>,
    relations: Vec<Relation>,
    sides: Vec<Option<f64>>,
    objective_side: Option<f64>,
    ranges: HashMap<usize, Range>,
    side_vector: FirstVector,
    range_vector: FirstVector,
}

/// What a line of ROWS declares. Gurobi puts a level after a lazy constraint.
pub(super) fn interpret_row<'a>(fields: &[&'a str], is_lazy: bool) -> Result<RowLine<'a>, Fault> {
    let (kind, name) = match *uncommented(fields, 2, |_| false) {
        [kind, name] => (kind, name),
        [kind, name, "1" | "2" | "3"] if is_lazy => (kind, name),
        ["N" | "n", name, rank, weight, absolute, relative] if number::parse(rank).is_some() => {
            let objective = Objective::new(name, Expression::default())
                .priority(priority(number::finite(rank)?)?)
                .weight(number::finite(weight)?)
                .absolute_tolerance(number::finite(absolute)?)
                .relative_tolerance(number::finite(relative)?);
            return Ok(RowLine::Objective(objective));
        }
        _ => return refuse!("a line of ROWS has a type and a name"),
    };
    match keyword(ROW_TYPES, kind) {
        Some(relation) => Ok(RowLine::Row(relation, name)),
        None => refuse!("{} is not a row type: expected N, L, G or E", quoted(kind)),
    }
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn names(&self) -> &NameTable {
        &self.names
    }

    pub(super) fn choose_objective(&mut self, name: &str) {
        self.objective = Some(before_comment(name).into());
    }

    fn check_new(&self, name: &str) -> Result<(), Fault> {
        if [&self.names, &self.free_names, &self.ranked_names]
            .iter()
            .any(|names| names.find(name).is_some())
        {
            return refuse!("the row {} is declared twice", quoted(name));
        }
        Ok(())
    }

    pub(super) fn add_objective(
        &mut self,
        draft: &mut Draft,
        objective: Objective,
    ) -> Result<(), Fault> {
        self.check_new(&objective.name)?;
        self.ranked_names.push(&objective.name)?;
        self.ranked_sides.push(None);
        draft.objectives.push(objective);
        Ok(())
    }

    pub(super) fn add(&mut self, relation: Option<Relation>, name: &str) -> Result<(), Fault> {
        self.check_new(name)?;
        if let Some(relation) = relation {
            self.names.push(name)?;
            self.relations.push(relation);
            self.sides.push(None);
        } else {
            self.free_names.push(name)?;
            self.objective.get_or_insert_with(|| name.into());
        }
        let short = before_comment(name);
        if short != name
            && let Some(target) = self.find(name)
        {
            self.starred.insert(short.into(), target);
        }
        Ok(())
    }

    fn find(&self, name: &str) -> Option<Target> {
        if self.objective.as_deref() == Some(name) {
            return Some(Target::Objective);
        }
        let dropped = || self.free_names.find(name).map(|_| Target::Dropped);
        let ranked = || self.ranked_names.find(name).map(Target::Ranked);
        self.names.find(name).map(Target::Row).or_else(ranked).or_else(dropped)
    }

    pub(super) fn target(&self, name: &str) -> Result<Target, Fault> {
        let by_short_name =
            || self.starred.get(name).copied().inspect(|_| self.uses_short_names.set(true));
        let unknown = || refuse!("the row {} is not in ROWS", quoted(name));
        self.find(name).or_else(by_short_name).map_or_else(unknown, Ok)
    }

    pub(super) fn interpret_pairs<'a>(&self, fields: &[&'a str]) -> Result<Pairs<'a>, Fault> {
        let pair = |name, text| -> Result<_, Fault> {
            Ok(Some(Pair { name, target: self.target(name)?, text, value: number::any(text)? }))
        };
        let fields = uncommented(fields, 1, |name| self.find(name).is_some());
        let (owner, rest) = fields.split_at(fields.len() % 2);
        let pairs = match *rest {
            [.., last] if owner.is_empty() && self.lacks_value(fields[0], last) => {
                return refuse!("the row {} has no number after it", quoted(last));
            }
            [row, value] => [pair(row, value)?, None],
            [row, value, other, other_value] => [pair(row, value)?, pair(other, other_value)?],
            _ => return refuse!("expected a name, and one or two rows with a number each"),
        };
        Ok(Pairs { owner: owner.first().copied(), pairs })
    }

    fn lacks_value(&self, first: &str, last: &str) -> bool {
        let is_row = |name| self.find(name).is_some() || self.starred.contains_key(name);
        !is_row(first) && is_row(last) && number::parse(last).is_none()
    }

    pub(super) fn set_sides(
        &mut self,
        draft: &mut Draft,
        line: u64,
        Pairs { owner, pairs }: Pairs<'_>,
    ) -> Result<(), Fault> {
        if let Some(vector) = owner.filter(|name| !self.side_vector.includes(name)) {
            draft.warnings.add(line, vector, FirstVector::RULE);
            return Ok(());
        }
        for pair in pairs.into_iter().flatten() {
            let (side, value) = match pair.target {
                Target::Objective => (&mut self.objective_side, number::finite(pair.text)?),
                Target::Ranked(at) => (&mut self.ranked_sides[at], number::finite(pair.text)?),
                Target::Row(row) => (&mut self.sides[row], as_bound(pair.value)),
                Target::Dropped => continue,
            };
            if *side.get_or_insert(value) != value {
                draft.warnings.add(line, pair.name, REPEATED_VALUE);
            }
        }
        Ok(())
    }

    pub(super) fn set_ranges(&mut self, draft: &mut Draft, line: u64, pairs: Pairs<'_>) {
        if let Some(vector) = pairs.owner.filter(|name| !self.range_vector.includes(name)) {
            return draft.warnings.add(line, vector, FirstVector::RULE);
        }
        for Pair { name, target, text, value } in pairs.pairs.into_iter().flatten() {
            let Target::Row(row) = target else {
                draft.warnings.add(line, name, RANGE_ON_FREE_ROW);
                continue;
            };
            let width = value.is_finite().then(|| exact_as_written(text, value).abs());
            if self.ranges.entry(row).or_insert(Range { value, width }).value != value {
                draft.warnings.add(line, name, REPEATED_VALUE);
            }
        }
    }

    pub(super) fn finish(self, draft: &mut Draft) -> Result<(), Fault> {
        if self.objective.is_some() && !draft.objectives.is_empty() {
            return Err(Fault::At(0, SEVERAL_OBJECTIVES.into()));
        }
        for (objective, side) in draft.objectives.iter_mut().zip(&self.ranked_sides) {
            objective.constant = 0.0 - side.unwrap_or(0.0);
        }
        let objective = self.objective.as_deref().unwrap_or_default();
        let free_names = (0..self.free_names.len()).map(|row| self.free_names.name(row));
        let is_objective = |name: &str| name == objective || before_comment(name) == objective;
        if self.objective.is_some() && !free_names.clone().any(is_objective) {
            let cause = format!("OBJNAME names {}, which is not an N row", quoted(objective));
            return Err(Fault::At(0, cause));
        }
        for name in free_names.filter(|name| !is_objective(name)) {
            draft.warnings.add(0, name, FREE_ROW);
        }
        let model = &mut draft.model;
        (model.row_lower, model.row_upper) = (0..self.len()).map(|row| self.interval(row)).unzip();
        let are_short = self.uses_short_names.get();
        model.objective_name = if are_short { before_comment(objective) } else { objective }.into();
        model.objective_constant = 0.0 - self.objective_side.unwrap_or(0.0);
        let names = self.names.into_names().into_iter();
        let spelled = |name: Box<str>| if are_short { before_comment(&name).into() } else { name };
        model.row_names = names.map(spelled).collect();
        Ok(())
    }

    fn interval(&self, row: usize) -> (f64, f64) {
        let (side, range) = (self.sides[row].unwrap_or(0.0), self.ranges.get(&row));
        let extends_upward = match (self.relations[row], range) {
            (Relation::AtMost, _) => false,
            (Relation::AtLeast, _) => true,
            (Relation::Equal, Some(range)) => range.value > 0.0,
            (Relation::Equal, None) => return (side, side),
        };
        let width = range.and_then(|range| range.width.as_ref()).filter(|_| side.is_finite());
        if extends_upward {
            (side, width.map_or(f64::INFINITY, |width| as_bound(nearest(&(exact(side) + width)))))
        } else {
            (width.map_or(-f64::INFINITY, |width| as_bound(nearest(&(exact(side) - width)))), side)
        }
    }
}
