//! Which halves of each reification the rest of the model relies on.
//!
//! If a Boolean stands only in clauses that it satisfies by being true, nothing is lost when it is
//! false although its relation holds. For `x = y`, that spares the disequality, which takes a
//! literal for each value. A solution of the weaker model becomes one of the whole model when the
//! Booleans are set to the truth of their relations, and no printed variable changes by that.

use crate::model::{Constraint, Control, Model, Operand, Relation};

/// The values of a Boolean that may be what satisfies a constraint.
#[derive(Clone, Copy, Default)]
pub(super) struct Polarity {
    pub(super) positive: bool,
    pub(super) negative: bool,
}

impl Polarity {
    pub(super) const BOTH: Self = Self { positive: true, negative: true };
    const POSITIVE: Self = Self { positive: true, negative: false };

    fn flipped(self) -> Self {
        Self { positive: self.negative, negative: self.positive }
    }
}

/// By variable.
struct Uses(Vec<Polarity>);

impl Uses {
    fn note(&mut self, operand: Operand, polarity: Polarity) {
        if let Some(index) = operand.variable() {
            self.0[index].positive |= polarity.positive;
            self.0[index].negative |= polarity.negative;
        }
    }

    fn note_relation(&mut self, relation: &Relation, polarity: Polarity) {
        let (Relation::Any(literals) | Relation::All(literals)) = relation else {
            return relation.for_each_operand(|operand| self.note(operand, Polarity::BOTH));
        };
        for literal in literals {
            self.note(
                literal.boolean,
                if literal.is_positive { polarity } else { polarity.flipped() },
            );
        }
    }
}

/// By statement, whether its relation must hold when its Boolean is true, and fail when that is false.
pub(super) fn polarities(model: &Model) -> Vec<Polarity> {
    let mut uses = Uses(vec![Polarity::default(); model.variables.len()]);
    model.visible_operands().for_each(|operand| uses.note(operand, Polarity::BOTH));
    let mut definitions = vec![None; model.variables.len()];
    for (index, statement) in model.statements.iter().enumerate() {
        match (&statement.constraint, defined_boolean(model, &statement.constraint)) {
            (Constraint::Relation(relation, _), Some(boolean))
                if definitions[boolean].is_none() =>
            {
                definitions[boolean] = Some((index, relation));
            }
            (Constraint::Relation(relation, control), _) if control.is_required() => {
                uses.note_relation(relation, Polarity::POSITIVE);
            }
            (constraint, _) => constraint.for_each_operand(|each| uses.note(each, Polarity::BOTH)),
        }
    }
    let mut polarities = vec![Polarity::BOTH; model.statements.len()];
    for (boolean, definition) in definitions.into_iter().enumerate().rev() {
        if let Some((index, relation)) = definition {
            polarities[index] = uses.0[boolean];
            uses.note_relation(relation, polarities[index]);
        }
    }
    polarities
}

/// The Boolean of a reification, if it is free and declared after the relation's variables. So no
/// such definitions form a cycle.
fn defined_boolean(model: &Model, constraint: &Constraint) -> Option<usize> {
    let &Constraint::Relation(ref relation, Control::Iff(Operand::Variable(boolean))) = constraint
    else {
        return None;
    };
    let mut is_last = true;
    relation.for_each_operand(|operand| is_last &= operand.variable() < Some(boolean));
    (is_last && model.variables[boolean].domain.ends() == Some((0, 1))).then_some(boolean)
}
