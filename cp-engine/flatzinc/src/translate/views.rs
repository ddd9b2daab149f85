//! The variables that need none of their own in the engine.
//!
//! An equation `x = ±y + c` makes `x` a *view* of `y`, which shares its bounds, its holes and its
//! activity. `bool2int` and `bool_not` are such equations. A Boolean that reifies a comparison of
//! one variable with a constant is *defined* as the literal which the engine has for that anyway.

use super::cases::equal_variables;
use super::term::Term;
use crate::model::{Comparison, Constraint, Control, Linear, Model, Operand, Relation};

/// One equation may shift a view by this much, so that no chain of them can overflow.
const LARGEST_SHIFT: i128 = 1 << 30;

/// `sign · root + offset`, where the root is a variable of the model.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub(super) root: usize,
    sign: i64,
    offset: i64,
}

/// A Boolean that is true exactly if a comparison of at most one variable holds.
#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    pub(super) boolean: View,
    pub(super) comparison: &'a Linear,
    pub(super) line: usize,
}

pub(super) struct Views<'a> {
    /// By variable. A root is a view of itself.
    pub(super) views: Vec<View>,
    /// By root. No definition is in terms of a root that has one itself.
    pub(super) definitions: Vec<Option<Definition<'a>>>,
    /// By statement, whether the views and definitions say all that it does.
    pub(super) is_absorbed: Vec<bool>,
}

impl View {
    /// The view's term, from that of its root.
    pub(super) fn of(self, root: Term) -> Term {
        (if self.sign > 0 { root } else { -root }).plus(self.offset)
    }

    /// The root's term, from that of the view.
    pub(super) fn root_from(self, view: Term) -> Term {
        Self { offset: -self.sign * self.offset, ..self }.of(view)
    }

    /// The root's bounds, from those of the view. A missing one stays missing.
    pub(super) fn root_ends(self, (least, greatest): (i64, i64)) -> [Option<i64>; 2] {
        let end = |end: i64, missing| (end != missing).then(|| self.sign * (end - self.offset));
        let (first, second) = (end(least, i64::MIN), end(greatest, i64::MAX));
        if self.sign > 0 { [first, second] } else { [second, first] }
    }

    /// The same variable, as a view of what its root is a view of.
    fn through(self, root: Self) -> Self {
        let offset = self.sign * root.offset + self.offset;
        Self { root: root.root, sign: self.sign * root.sign, offset }
    }
}

impl<'a> Views<'a> {
    pub(super) fn find(model: &'a Model) -> Self {
        let count = model.variables.len();
        let mut found = Self {
            views: (0..count).map(|root| View { root, sign: 1, offset: 0 }).collect(),
            definitions: vec![None; count],
            is_absorbed: vec![false; model.statements.len()],
        };
        for (index, statement) in model.statements.iter().enumerate() {
            if let Constraint::Relation(Relation::Linear(linear), Control::Always) =
                &statement.constraint
            {
                found.is_absorbed[index] = found.merge(linear);
            }
        }
        for [first, second] in
            equal_variables(model).into_iter().map(|pair| pair.map(Operand::Variable))
        {
            found.merge(&Linear::difference(first, second, Comparison::Equal, 0));
        }
        for variable in 0..count {
            found.views[variable] = found.resolve(variable);
        }
        found.find_definitions(model);
        found
    }

    /// Follows a variable's views to their root, and halves the way there.
    fn resolve(&mut self, variable: usize) -> View {
        let mut view = View { root: variable, sign: 1, offset: 0 };
        while self.views[view.root].root != view.root {
            let parent = self.views[view.root];
            self.views[view.root] = parent.through(self.views[parent.root]);
            view = view.through(self.views[view.root]);
        }
        view
    }

    /// Makes one root a view of another, if the relation is an equation that allows it.
    fn merge(&mut self, linear: &Linear) -> bool {
        let (Comparison::Equal, &[(a, Operand::Variable(x)), (b, Operand::Variable(y))]) =
            (linear.comparison, &linear.terms[..])
        else {
            return false;
        };
        if a.abs() != 1 || b.abs() != 1 {
            return false;
        }
        let (x, y) = (self.resolve(x), self.resolve(y));
        let shift = i128::from(linear.side) - i128::from(a * x.offset) - i128::from(b * y.offset);
        if x.root == y.root || shift.abs() > LARGEST_SHIFT {
            return false;
        }
        // The later root, which MiniZinc is likelier to have introduced, becomes the view.
        let (first, second) = ((x.root, a * x.sign), (y.root, b * y.sign));
        let ((root, root_sign), (view, sign)) = (first.min(second), first.max(second));
        self.views[view] = View { root, sign: -sign * root_sign, offset: sign * shift as i64 };
        true
    }

    fn find_definitions(&mut self, model: &'a Model) {
        let mut is_compared = vec![false; self.views.len()];
        for (index, statement) in model.statements.iter().enumerate() {
            let Constraint::Relation(
                Relation::Linear(comparison),
                Control::Iff(Operand::Variable(boolean)),
            ) = &statement.constraint
            else {
                continue;
            };
            let mut variables = comparison.variables();
            let (Some((_, compared)), None) = (variables.next(), variables.next()) else {
                continue;
            };
            let (boolean, compared) = (self.views[*boolean], self.views[compared].root);
            let is_taken = is_compared[boolean.root] || self.definitions[boolean.root].is_some();
            if !is_taken && compared != boolean.root && self.definitions[compared].is_none() {
                let line = statement.line;
                self.definitions[boolean.root] = Some(Definition { boolean, comparison, line });
                (is_compared[compared], self.is_absorbed[index]) = (true, true);
            }
        }
    }
}
