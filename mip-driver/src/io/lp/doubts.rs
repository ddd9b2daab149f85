//! Warnings about words that could be either one name or an expression.

use super::parser::{Doubts, Parser, SplitWord};
use super::signed_names::{has_relation, pieces, word_at};
use super::token::Kind;
use crate::io::draft::Draft;
use crate::io::error::{Fault, quoted, refuse};

const READ_AS_EXPRESSION: &str = "is read as an expression, though a variable in it never stands \
    alone; if it is one name, list it under `Bounds`, and otherwise put blanks around its signs";
const READ_AS_NAME: &str = "is read as one name, though its parts are variables too; if it is an \
    expression, put blanks between them";
const READ_AS_PRODUCT: &str = "is read as a coefficient and a variable, though Gurobi would take \
    it for one name; if it is one, list it under `Bounds`";

impl Doubts {
    /// Notes that `variable` has occurred as a word of its own.
    pub(super) fn clear(&mut self, variable: usize) {
        if variable < self.never_alone.len() {
            self.never_alone.remove(variable);
        }
    }
}

/// Whether `word` could be an expression over the variables so far.
fn is_expression(draft: &Draft, word: &str) -> bool {
    pieces(word).is_some_and(|names| names.iter().all(|name| draft.variables.find(name).is_some()))
}

impl Parser<'_, '_> {
    /// The variable that the current token names in an expression.
    pub(super) fn term_variable(&mut self) -> Result<usize, Fault> {
        let (token, count) = (self.tokens.current, self.draft.variables.len());
        let variable = self.draft.variable(self.tokens.text())?;
        let (line, text, doubts) =
            (self.tokens.lines.number(), self.tokens.lines.text(), &mut self.doubts);
        if matches!(text.as_bytes().get(token.end), Some(b'+' | b'-'))
            && let Some(word) = word_at(text, token.start).filter(|word| !has_relation(word))
        {
            doubts.latest = (line, token.start..token.start + word.len());
        }
        let is_new = variable == count;
        if doubts.latest.0 != line || !doubts.latest.1.contains(&token.start) {
            doubts.clear(variable);
        } else if is_new {
            doubts.never_alone.grow_and_insert(variable);
            let word = &text[doubts.latest.1.clone()];
            match doubts.split_words.last_mut() {
                Some(last) if *last.text == *word => last.variables.end = count + 1,
                _ => {
                    let variables = count..count + 1;
                    doubts.split_words.push(SplitWord { line, text: word.into(), variables });
                }
            }
        }
        if is_new && token.is_joined {
            doubts.joined.push((line, variable));
        }
        Ok(variable)
    }

    /// Goes back to reading `3x` as a term if `x` is a variable. Someone has added that line to a
    /// file by Gurobi.
    pub(super) fn split_coefficient(&mut self) -> Result<(), Fault> {
        let word = self.tokens.text();
        let is_product = self.tokens.unjoined().kind == Kind::Number
            && self.draft.variables.find(word).is_none()
            && is_expression(&self.draft, word);
        if is_product && !self.tokens.is_listed()? {
            let line = self.tokens.lines.number();
            self.draft.warnings.add(line, self.tokens.text(), READ_AS_PRODUCT);
            self.tokens.current = self.tokens.unjoined();
        }
        Ok(())
    }

    /// Refuses a row such as `x-y <= 3` that has strayed among the declarations.
    pub(super) fn refuse_declared_expression(&self, name: &str) -> Result<(), Fault> {
        if !self.tokens.by_gurobi() && is_expression(&self.draft, name) {
            return refuse!(
                "expected a variable, not the expression {}: rows belong under `Subject To`",
                quoted(name)
            );
        }
        Ok(())
    }

    pub(super) fn warn_of_doubts(&mut self) {
        let Doubts { split_words, never_alone, joined, .. } = std::mem::take(&mut self.doubts);
        for SplitWord { line, text, mut variables } in split_words {
            if variables.any(|variable| never_alone.contains(variable)) {
                self.draft.warnings.add(line, &text, READ_AS_EXPRESSION);
            }
        }
        for (line, variable) in joined {
            let is_declared = self.draft.model.columns[variable].kind.is_integer()
                || (self.tokens.by_gurobi() && self.draft.stated[variable].is_any());
            if !is_declared && is_expression(&self.draft, self.draft.variables.name(variable)) {
                self.draft.warn_of_variable(line, variable, READ_AS_NAME);
            }
        }
    }
}
