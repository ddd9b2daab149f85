//! Variables that are equal because the same two cases define them.
//!
//! MiniZinc states `y = if c then a else b endif` as two clauses over reified equations. It makes
//! such a copy of an index for each access that may fall outside its array, so one index may have
//! hundreds of equal copies, each with literals of its own.

use hashbrown::HashMap;

use crate::model::{Comparison, Constraint, Control, Literal, Model, Operand, Relation};

/// `variable = value`, where the value is a constant or was declared earlier.
#[derive(Clone, Copy)]
struct Assignment {
    variable: usize,
    value: Operand,
}

/// Pairs of variables that are equal in every solution.
pub(super) fn equal_variables(model: &Model) -> Vec<[usize; 2]> {
    let assignments: HashMap<Operand, Assignment> =
        model.statements.iter().filter_map(|statement| assignment(&statement.constraint)).collect();
    // By variable, condition and the condition's value, what the variable then equals.
    let mut cases = HashMap::new();
    let (mut representatives, mut pairs) = (HashMap::new(), Vec::new());
    for (excuse, boolean) in model.statements.iter().flat_map(|s| implications(&s.constraint)) {
        let Some(&Assignment { variable, value }) = assignments.get(&boolean) else { continue };
        cases.insert((variable, excuse.boolean, !excuse.is_positive), value);
        let case = |holds: bool| cases.get(&(variable, excuse.boolean, holds)).copied();
        if let Some(values) = case(true).zip(case(false)) {
            let first = *representatives.entry((excuse.boolean, values)).or_insert(variable);
            pairs.extend((first != variable).then_some([first, variable]));
        }
    }
    pairs
}

/// A Boolean, and the assignment that it implies.
fn assignment(constraint: &Constraint) -> Option<(Operand, Assignment)> {
    let Constraint::Relation(
        Relation::Linear(linear),
        Control::If(boolean) | Control::Iff(boolean),
    ) = constraint
    else {
        return None;
    };
    let (Comparison::Equal, 0, &[(1, left), (-1, right)]) =
        (linear.comparison, linear.side, &linear.terms[..])
    else {
        return None;
    };
    let (later, value) =
        if left.variable() > right.variable() { (left, right) } else { (right, left) };
    Some((*boolean, Assignment { variable: later.variable()?, value }))
}

/// Each way to read a clause of two literals as: unless the literal holds, the Boolean is true.
fn implications(constraint: &Constraint) -> impl Iterator<Item = (Literal, Operand)> {
    let readings = match constraint {
        Constraint::Relation(Relation::Any(literals), control)
            if control.is_required() && literals.len() == 2 =>
        {
            Some([(literals[0], literals[1]), (literals[1], literals[0])])
        }
        _ => None,
    };
    let positive = readings.into_iter().flatten().filter(|(_, implied)| implied.is_positive);
    positive.map(|(excuse, implied)| (excuse, implied.boolean))
}
