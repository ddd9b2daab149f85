//! What an LP file says about variables: bounds and kinds.

use super::parser::{Parser, Threshold};
use super::section::Section;
use super::token::{Kind, is_infinity};
use crate::io::draft::{REPEATED_BOUND, Stated};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::relation::Relation;
use crate::model::VariableKind;
use crate::numerics::Side;

const UNUSED: &str = "is in neither the objective nor a row";
const FREE_WITH_UPPER: &str = "is declared free after an upper bound, and keeps that bound, as \
    CBC means it; some solvers drop it";
const BINARY_WITH_BOUNDS: &str = "is binary and keeps its tighter bounds; some solvers reset them";
const NEGATIVE_UPPER: &str = "has a negative upper bound and keeps its lower bound of 0; state \
    `-inf <=` if it may be negative";
const UPPER_BY_OR_TOOLS: &str = "has only an upper bound in a file by OR-Tools, which means that \
    it has no lower bound; other solvers give it the lower bound 0";

const THRESHOLD_AND_BOUND: &str = "has a threshold and a positive lower bound, so it cannot be \
    zero, as Xpress means it";

impl Parser<'_, '_> {
    /// Reads `variable free`, or `[number relation] variable [relation number]`.
    pub(super) fn read_bound(&mut self) -> Result<(), Fault> {
        let line = self.tokens.lines.number();
        let text = self.tokens.text();
        let is_infinite = is_infinity(text) && self.draft.variables.find(text).is_none();
        let mut left = None;
        if self.tokens.kind() != Kind::Name || is_infinite {
            let value = self.tokens.value("a bound such as `0 <= x <= 5`")?;
            left = Some((self.tokens.relation("`<=`, `>=` or `=`")?.reversed(), value));
        }
        let variable = self.read_declared_variable()?;
        if left.is_none() && self.tokens.text().eq_ignore_ascii_case("free") {
            self.make_free(line, variable);
            return self.tokens.advance();
        }
        let mut right = None;
        if left.is_none() || matches!(self.tokens.kind(), Kind::Relation(_)) {
            let relation = self.tokens.relation("`<=`, `>=`, `=` or `free`")?;
            if left.is_some_and(|(other, _)| other == relation || other == Relation::Equal) {
                return refuse!("a bound with two sides has `<=` twice or `>=` twice");
            }
            right = Some((relation, self.tokens.value("a number as the bound")?));
        }
        for (relation, value) in left.into_iter().chain(right) {
            if relation != Relation::AtMost {
                self.set_bound(line, variable, Side::Lower, value);
            }
            if relation != Relation::AtLeast {
                self.set_bound(line, variable, Side::Upper, value);
            }
        }
        Ok(())
    }

    fn set_bound(&mut self, line: u64, variable: usize, side: Side, value: f64) {
        if self.draft.set_bound(line, variable, side, value) {
            self.draft.warn_of_variable(line, variable, REPEATED_BOUND);
        }
    }

    fn make_free(&mut self, line: u64, variable: usize) {
        self.set_bound(line, variable, Side::Lower, f64::NEG_INFINITY);
        if self.draft.model.columns[variable].upper < f64::INFINITY {
            self.draft.warn_of_variable(line, variable, FREE_WITH_UPPER);
        }
    }

    /// Reads one name of a list of integer, binary or semi-continuous variables.
    pub(super) fn read_kind(&mut self) -> Result<(), Fault> {
        let line = self.tokens.lines.number();
        let variable = self.read_declared_variable()?;
        if self.section != Section::SemiContinuous {
            self.draft.make_integer(variable);
        }
        match self.section {
            Section::Binaries => self.binaries.grow_and_insert(variable),
            Section::SemiContinuous | Section::SemiIntegers => {
                self.draft.make_semi(variable);
                if self.tokens.accept(Kind::Relation(Relation::AtLeast))? {
                    let value = self.tokens.value("a number as the threshold")?;
                    self.thresholds.push(Threshold { line, variable, value });
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn read_declared_variable(&mut self) -> Result<usize, Fault> {
        if self.tokens.kind() != Kind::Name {
            return self.tokens.unexpected("a variable");
        }
        let variable = match self.draft.variables.find(self.tokens.text()) {
            Some(variable) => variable,
            None => {
                let name = self.tokens.text().to_owned();
                self.declared_variable(self.tokens.lines.number(), &name)?
            }
        };
        self.doubts.clear(variable);
        self.tokens.advance()?;
        Ok(variable)
    }

    /// A variable that is new in a declaration is legal, but is often a slip of the pen.
    pub(super) fn declared_variable(&mut self, line: u64, name: &str) -> Result<usize, Fault> {
        if self.draft.variables.find(name).is_none() {
            self.refuse_declared_expression(name)?;
            self.draft.warnings.add(line, name, UNUSED);
            self.tokens.lines.justify(self.item_count());
        }
        self.draft.variable(name)
    }

    /// Makes each threshold a lower bound. One from `Bounds` holds beside it, and for zero too.
    pub(super) fn settle_thresholds(&mut self) -> Result<(), Fault> {
        let thresholds = std::mem::take(&mut self.thresholds);
        let columns = &self.draft.model.columns;
        let bounds: Vec<f64> = thresholds.iter().map(|it| columns[it.variable].lower).collect();
        for (Threshold { line, variable, value }, lower) in thresholds.into_iter().zip(bounds) {
            if lower < 0.0 {
                let name = quoted(self.draft.variables.name(variable));
                let cause =
                    format!("{name} cannot have both a threshold and a negative lower bound");
                return Err(Fault::At(line, cause));
            }
            self.draft.set_bound(line, variable, Side::Lower, value.max(lower));
            if lower > 0.0 {
                let kind = &mut self.draft.model.columns[variable].kind;
                *kind = if kind.is_integer() {
                    VariableKind::Integer
                } else {
                    VariableKind::Continuous
                };
                self.draft.warn_of_variable(line, variable, THRESHOLD_AND_BOUND);
            }
        }
        Ok(())
    }

    /// Applies the conventions that depend on all that was said of a variable.
    pub(super) fn settle_bounds(&mut self, by_or_tools: bool) {
        for index in 0..self.draft.stated.len() {
            let Stated { lower, upper } = self.draft.stated[index];
            let column = &mut self.draft.model.columns[index];
            let rule = if self.binaries.contains(index) {
                (column.lower, column.upper) = (column.lower.max(0.0), column.upper.min(1.0));
                (column.lower > 0.0 || column.upper < 1.0).then_some(BINARY_WITH_BOUNDS)
            } else if lower == 0 && upper != 0 && by_or_tools {
                column.lower = f64::NEG_INFINITY;
                Some(UPPER_BY_OR_TOOLS)
            } else {
                (lower == 0 && column.upper < 0.0).then_some(NEGATIVE_UPPER)
            };
            if let Some(rule) = rule {
                self.draft.warn_of_variable(lower.max(upper), index, rule);
            }
        }
    }
}
