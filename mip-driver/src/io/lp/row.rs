//! Rows: `[label:] [binary = value ->] [number relation] expression relation number`.

use hashbrown::HashSet;

use super::UPPER_SIDE_SUFFIX;
use super::parser::{Parser, Trigger};
use super::token::{Kind, is_infinity};
use crate::io::draft::trigger_value;
use crate::io::error::{Fault, quoted, refuse};
use crate::io::foreign::SEVERAL_OBJECTIVES;
use crate::io::mps::sense;
use crate::io::number::as_bound;
use crate::io::relation::Relation;
use crate::io::terms::sum;

const CONSTANT_ON_LEFT: &str = "has a constant beside its variables, which is moved to the other \
    side; some solvers drop it or refuse the file";
const TWO_SIDES: &str = "is bounded on both sides; some solvers refuse such a row";
const KEYWORD_AS_LABEL: &str = "has a colon after it, so it is a row's name and not a section";
const REPEATED_NAME: &str = "is the name of more than one row; all of them are kept";

impl Parser<'_, '_> {
    pub(super) fn read_row(&mut self) -> Result<(), Fault> {
        let line = self.tokens.lines.number();
        let next = self.tokens.peek();
        let is_lone_label = next.kind == Kind::Colon && self.tokens.after(next).kind == Kind::End;
        if is_lone_label && self.keyword().is_some() {
            self.draft.warnings.add(line, self.tokens.text(), KEYWORD_AS_LABEL);
        }
        let name = self.read_label()?.unwrap_or_default();
        self.is_in_set = self.is_at_set();
        if self.is_in_set {
            return self.open_set(line, Some(&*name).filter(|name| !name.is_empty()));
        }
        let Some(mut interval) = self.read_comparison(line, &name)? else { return Ok(()) };
        let mut trigger = None;
        if self.tokens.kind() == Kind::Arrow {
            trigger = Some(self.as_trigger(interval)?);
            self.tokens.advance()?;
            let Some(sides) = self.read_comparison(line, &name)? else {
                return refuse!("a set cannot follow `->`");
            };
            interval = sides;
        }
        self.require_row_end()?;
        if !self.join_upper_side(&name, interval, trigger) {
            let row = self.draft.add_row(&name, interval, self.terms.sorted())?;
            if let Some((variable, when)) = trigger {
                self.draft.add_indicator(line, row, variable, when);
            }
        }
        self.previous_trigger = trigger;
        self.tokens.lines.justify(self.item_count());
        Ok(())
    }

    /// Reads an expression with its sides, and returns the interval that its terms must lie in.
    /// There is none if the terms turn out to be a set in Xpress's form.
    fn read_comparison(&mut self, line: u64, name: &str) -> Result<Option<(f64, f64)>, Fault> {
        let subject = if name.is_empty() { "a row" } else { name };
        let left = self.read_left_side()?;
        let constant = self.read_expression()?;
        if constant != 0.0 && self.terms.len() > 0 {
            self.draft.warnings.add(line, subject, CONSTANT_ON_LEFT);
        }
        let interval = |(relation, side): (Relation, f64)| {
            Ok(relation.interval(as_bound(sum(as_bound(side), -constant)?)))
        };
        if let Some(left) = left.filter(|_| !matches!(self.tokens.kind(), Kind::Relation(_))) {
            return interval(left).map(Some);
        }
        if !matches!(self.tokens.kind(), Kind::Relation(_)) && self.is_objective_row(name) {
            return Err(Fault::At(line, SEVERAL_OBJECTIVES.into()));
        }
        let relation = self.tokens.relation("`+`, `-`, `<=`, `>=` or `=`")?;
        if relation == Relation::Equal
            && left.is_none()
            && constant == 0.0
            && self.read_sum_as_set(line, name)?
        {
            return Ok(None);
        }
        let right = interval((relation, self.tokens.value("a number as the right-hand side")?))?;
        let Some(left) = left else { return Ok(Some(right)) };
        if relation == Relation::Equal || left.0 != relation.reversed() {
            return refuse!("a row with two sides has `<=` twice or `>=` twice");
        }
        self.draft.warnings.add(line, subject, TWO_SIDES);
        let left = interval(left)?;
        Ok(Some((left.0.max(right.0), left.1.min(right.1))))
    }

    /// Whether the row of this name, which lacks a relation, is an objective such as `max: x + y`.
    fn is_objective_row(&self, name: &str) -> bool {
        sense(name).is_some() && (self.tokens.current.starts_line || self.keyword().is_some())
    }

    /// Reads `number relation` if that comes next, and returns the relation seen from the right.
    fn read_left_side(&mut self) -> Result<Option<(Relation, f64)>, Fault> {
        let is_signed = matches!(self.tokens.kind(), Kind::Plus | Kind::Minus);
        let first = if is_signed { self.tokens.peek() } else { self.tokens.current };
        let text = self.tokens.text_of(first);
        let is_value = first.kind == Kind::Number
            || (is_infinity(text) && self.draft.variables.find(text).is_none());
        if !is_value || !matches!(self.tokens.after(first).kind, Kind::Relation(_)) {
            return Ok(None);
        }
        let side = self.tokens.value("a number")?;
        Ok(Some((self.tokens.relation("a relation")?.reversed(), side)))
    }

    /// The comparison just read, as the condition of an indicator row.
    fn as_trigger(&mut self, (lower, upper): (f64, f64)) -> Result<Trigger, Fault> {
        match *self.terms.sorted() {
            [(variable, 1.0)] if lower == upper => Ok((variable, trigger_value(lower)?)),
            _ => refuse!("the condition before `->` must be `variable = 0` or `variable = 1`"),
        }
    }

    /// More terms on a row's last line could be its right-hand side or the next row.
    fn require_row_end(&mut self) -> Result<(), Fault> {
        let is_labelled = || self.tokens.peek().kind == Kind::Colon;
        if self.tokens.current.starts_line || is_labelled() || self.header().is_some() {
            return Ok(());
        }
        match self.tokens.kind() {
            Kind::Name | Kind::Plus | Kind::Minus | Kind::Number => refuse!(
                "{} follows the right-hand side, which must be a single number: put variables on \
                 the left, and each row on a line of its own",
                quoted(self.tokens.text())
            ),
            _ => self.tokens.unexpected("the end of the row"),
        }
    }

    /// Makes the row just read the upper side of the row before it, if it was written as that.
    fn join_upper_side(&mut self, name: &str, sides: (f64, f64), trigger: Option<Trigger>) -> bool {
        let model = &mut self.draft.model;
        let Some(previous) = model.row_count().checked_sub(1) else { return false };
        let is_upper_side = name.strip_suffix(UPPER_SIDE_SUFFIX)
            == Some(&model.row_names[previous])
            && (sides.0, model.row_upper[previous]) == (f64::NEG_INFINITY, f64::INFINITY)
            && trigger == self.previous_trigger
            && model.rows.line(previous).iter().eq(self.terms.sorted().iter().copied());
        if is_upper_side {
            model.row_upper[previous] = sides.1;
        }
        is_upper_side
    }

    pub(super) fn warn_of_repeated_row_names(&mut self) {
        let mut seen = HashSet::new();
        for name in self.draft.model.row_names.iter() {
            if !name.is_empty() && !seen.insert(name) {
                self.draft.warnings.add(0, name, REPEATED_NAME);
            }
        }
    }
}
