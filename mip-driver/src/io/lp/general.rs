//! The sections `General Constraints` and `PWLObj`.
//!
//! Their parentheses and commas are part of a name anywhere else in the file, so an item is taken
//! whole from its lines and not as tokens.

use super::parser::Parser;
use super::token::{Kind, is_name};
use crate::io::error::{Fault, quoted, refuse};
use crate::io::general::{Function, General};
use crate::io::lines::words;
use crate::io::{names, number};
use crate::model::Variable;

/// Gurobi allows no longer name, and nobody else writes these sections with marks in the names.
const LONGEST_MARKED_NAME: usize = 256;

/// The unread part of an item, with no blank in front.
struct Item<'a>(&'a str);

impl<'a> Item<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest.trim_start();
        taken
    }

    fn accept(&mut self, mark: char) -> bool {
        self.0.starts_with(mark) && !self.take(1).is_empty()
    }

    fn expect(&mut self, mark: char) -> Result<(), Fault> {
        if self.accept(mark) { Ok(()) } else { self.unexpected(&format!("`{mark}`")) }
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T, Fault> {
        match words(self.0).next() {
            Some(word) => refuse!("expected {expected}, not {}", quoted(word)),
            None => refuse!("the constraint ends where {expected} should be"),
        }
    }

    /// A name or a number. It ends at a blank, or at a mark that is outside its own brackets.
    fn word(&mut self) -> Result<&'a str, Fault> {
        let mut depth = 0_usize;
        let end = self.0.find(|letter: char| {
            let is_end = letter.is_whitespace() || (depth == 0 && ",)=:".contains(letter));
            depth = (depth + usize::from("([".contains(letter)))
                .saturating_sub(usize::from(")]".contains(letter)));
            is_end
        });
        match end.unwrap_or(self.0.len()) {
            0 => self.unexpected("a variable or a number"),
            end => Ok(self.take(end)),
        }
    }

    fn function(&mut self) -> Result<Function, Fault> {
        let word = self.take(self.0.find(['(', ' ', '\t']).unwrap_or(self.0.len()));
        if !Function::is_norm(word) {
            return Function::named(word);
        }
        self.expect('(')?;
        let norm = Function::norm(self.word()?)?;
        self.expect(')').map(|()| norm)
    }

    /// Reads `(x, y) (x, y) …` to the end.
    fn points(&mut self) -> Result<Vec<(f64, f64)>, Fault> {
        let mut points = Vec::new();
        while !self.0.is_empty() {
            self.expect('(')?;
            let x = number::finite(self.word()?)?;
            self.expect(',')?;
            points.push((x, number::finite(self.word()?)?));
            self.expect(')')?;
        }
        Ok(points)
    }
}

impl Parser<'_, '_> {
    /// Reads `[label:] result = FUNCTION ( operand , … )`, with `: points` after `PWL`.
    pub(super) fn read_general(&mut self) -> Result<(), Fault> {
        if self.tokens.rest_of_line().contains("->") {
            return self.read_row();
        }
        let line = self.tokens.lines.number();
        let name = self.read_label()?.unwrap_or_default();
        let text = self.gather_item()?;
        let general =
            self.parse_general(line, &name, Item(&text)).map_err(|fault| fault.at(line))?;
        self.draft.add_general(general);
        self.tokens.lines.justify(self.item_count());
        Ok(())
    }

    /// Reads `variable: points`.
    pub(super) fn read_piecewise_cost(&mut self) -> Result<(), Fault> {
        let line = self.tokens.lines.number();
        let Some(name) = self.read_label()? else {
            return self.tokens.unexpected("a variable and `:`");
        };
        let variable = self.draft.variable(&name)?;
        self.draft.add_piecewise_cost(line, variable)?;
        let points = Item(&self.gather_item()?).points().map_err(|fault| fault.at(line))?;
        if let Some(general) = self.draft.last_general() {
            general.points = points;
        }
        self.tokens.lines.justify(self.item_count());
        Ok(())
    }

    /// The rest of the line, with the lines that go on inside its parentheses or open new ones.
    fn gather_item(&mut self) -> Result<String, Fault> {
        let (mut text, mut open) = (String::new(), 0_isize);
        loop {
            let piece = self.tokens.rest_of_line();
            open += piece.matches('(').count() as isize - piece.matches(')').count() as isize;
            text.extend([piece, " "]);
            self.tokens.skip_line()?;
            if self.tokens.kind() == Kind::End
                || (open <= 0 && !self.tokens.text().starts_with(['(', ':']))
            {
                return Ok(text);
            }
        }
    }

    fn parse_general(&mut self, line: u64, name: &str, mut item: Item) -> Result<General, Fault> {
        let result = self.operand(&mut item)?;
        item.expect('=')?;
        let mut general = General::new(line, name, item.function()?);
        general.variables.push(self.general_variable(result)?);
        item.expect('(')?;
        let mut is_open = !item.accept(')');
        while is_open {
            let word = self.operand(&mut item)?;
            match number::parse(word).filter(|_| self.draft.variables.find(word).is_none()) {
                Some(_) => general.constants.push(number::finite(word)?),
                None => general.variables.push(self.general_variable(word)?),
            }
            is_open = item.accept(',');
            if !is_open {
                item.expect(')')?;
            }
        }
        if general.function == Function::PiecewiseLinear {
            item.expect(':')?;
            general.points = item.points()?;
        }
        if item.0.is_empty() { Ok(general) } else { item.unexpected("the end of the constraint") }
    }

    /// A known variable may have any marks in its name.
    fn operand<'a>(&self, item: &mut Item<'a>) -> Result<&'a str, Fault> {
        let whole = item.0.bytes().take(LONGEST_MARKED_NAME).position(|byte| byte == b' ');
        match whole.filter(|&end| end > 0 && self.draft.variables.find(&item.0[..end]).is_some()) {
            Some(end) => Ok(item.take(end)),
            None => item.word(),
        }
    }

    fn general_variable(&mut self, name: &str) -> Result<Variable, Fault> {
        let is_known = self.draft.variables.find(names::checked(name)?).is_some();
        let is_by_gurobi = self.tokens.by_gurobi() && number::parse(name).is_none();
        if !(is_known || is_by_gurobi || is_name(name)) {
            return refuse!(
                "{} is not a variable, and a general constraint takes no expression",
                quoted(name)
            );
        }
        let variable = self.draft.variable(name)?;
        self.doubts.clear(variable);
        Ok(Variable::from_index(variable))
    }
}
