//! Giving each variable of the model its term and its domain.

use std::ops::Bound::{Included, Unbounded};

use super::builder::Builder;
use super::term::Term;
use super::views::Views;
use crate::error::{Error, Fault};
use crate::model::{Model, Operand};

/// The least and the greatest value, where there is one.
type Ends = [Option<i64>; 2];

/// By root, the bounds that the domains of all its views leave it.
fn root_ends(model: &Model, views: &Views) -> Vec<Ends> {
    let mut all = vec![[None; 2]; model.variables.len()];
    for (variable, view) in model.variables.iter().zip(&views.views) {
        let [least, greatest] =
            variable.domain.ends().map_or([None; 2], |ends| view.root_ends(ends));
        let known: &mut Ends = &mut all[view.root];
        *known = [known[0].max(least), known[1].into_iter().chain(greatest).min()];
    }
    all
}

impl Builder {
    pub(super) fn make_terms(&mut self, model: &Model, views: &Views) -> Result<(), Error> {
        self.terms = vec![self.term(Operand::Constant(0)); model.variables.len()];
        for (index, ends) in root_ends(model, views).into_iter().enumerate() {
            if views.views[index].root == index && views.definitions[index].is_none() {
                let line = model.variables[index].line;
                self.terms[index] = self.new_term(ends).map_err(|fault| fault.at(line))?;
            }
        }
        self.make_views(model, views, |root| views.definitions[root].is_none())?;
        for definition in views.definitions.iter().flatten() {
            let literal = self.literal_for(definition.comparison);
            let literal = literal.map_err(|fault| fault.at(definition.line))?;
            self.terms[definition.boolean.root] = definition.boolean.root_from(literal.into());
        }
        self.make_views(model, views, |root| views.definitions[root].is_some())
    }

    /// A term with two values is on a 0/1 variable, which the engine has faster propagators for.
    fn new_term(&mut self, ends: Ends) -> Result<Term, Fault> {
        Ok(match ends {
            // If the bounds cross, stating the domains makes the model infeasible.
            [Some(least), Some(greatest)] if least >= greatest => {
                self.term(Operand::Constant(least))
            }
            [Some(least), Some(greatest)] if least + 1 == greatest => {
                Term::from(self.engine.new_binary()).plus(least)
            }
            _ => {
                let [least, greatest] = ends.map(|end| end.map_or(Unbounded, Included));
                self.engine.new_integer((least, greatest))?.into()
            }
        })
    }

    /// Makes the terms of the views whose roots are ready, and states their domains.
    fn make_views(
        &mut self,
        model: &Model,
        views: &Views,
        is_ready: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        for (index, view) in views.views.iter().enumerate().filter(|(_, view)| is_ready(view.root))
        {
            let (term, variable) = (view.of(self.terms[view.root]), &model.variables[index]);
            self.terms[index] = term;
            self.require_member(self.truth(true), term, &variable.domain)
                .map_err(|fault| fault.at(variable.line))?;
        }
        Ok(())
    }
}
