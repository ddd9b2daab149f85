//! Makes a failing case as small as single steps can.

use super::Case;

/// The case after every simplification under which it still fails.
pub(super) fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    while let Some(smaller) = simplifications(&case).into_iter().find(&fails) {
        case = smaller;
    }
    case
}

fn simplifications(case: &Case) -> Vec<Case> {
    let mut simpler = Vec::new();
    let mut add = |change: &dyn Fn(&mut Case)| {
        let mut changed = case.clone();
        change(&mut changed);
        if changed != *case {
            simpler.push(changed);
        }
    };
    for (index, row) in case.sketch.rows.iter().enumerate() {
        add(&|case| _ = case.sketch.rows.remove(index));
        add(&|case| case.sketch.rows[index].divisor = 1);
        add(&|case| case.sketch.rows[index].indicator = None);
        for term in 0..row.terms.len() {
            add(&|case| _ = case.sketch.rows[index].terms.remove(term));
        }
    }
    for index in 0..case.sketch.sets.len() {
        add(&|case| _ = case.sketch.sets.remove(index));
    }
    for index in 0..case.sketch.columns.len() {
        add(&|case| case.sketch.columns[index].cost = 0);
        add(&|case| case.sketch.columns[index].is_semi = false);
    }
    for index in 0..case.settings.tuning.len() {
        add(&|case| _ = case.settings.tuning.remove(index));
    }
    add(&|case| case.sketch.constant = 0);
    add(&|case| case.sketch.cost_divisor = 1);
    add(&|case| case.settings.knows_solution = false);
    simpler
}
