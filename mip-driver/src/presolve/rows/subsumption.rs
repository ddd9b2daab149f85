//! Subsumed clauses.
//!
//! A row that asks for at least one of some literals is implied, in the LP too, by a row that asks
//! for one of a subset of them.

use fixedbitset::FixedBitSet;

use crate::numerics::Side;
use crate::presolve::workspace::{PresolveResult, Workspace};
use crate::problem::Literal;

/// Entries visited for each entry of the problem.
const EFFORT: usize = 30;

struct Clause {
    row: usize,
    literals: Vec<Literal>,
    /// The literals hashed to bits, which rules most pairs out.
    signature: u64,
}

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let mut clauses: Vec<Clause> =
        workspace.live_rows().filter_map(|row| clause(workspace, row)).collect();
    clauses.sort_by_key(|clause| clause.literals.len());
    let end = workspace.budget.after(EFFORT * workspace.size());
    // Each shorter clause is filed under one of its literals, the rarest.
    let mut filed: Vec<Vec<&Clause>> = vec![Vec::new(); 2 * workspace.column_count()];
    let mut is_member = FixedBitSet::with_capacity(filed.len());
    for clause in &clauses {
        if workspace.budget.has_reached(end) {
            break;
        }
        let indices = clause.literals.iter().map(|literal| literal.index());
        is_member.extend(indices.clone());
        let is_subsumed = indices.clone().flat_map(|index| &filed[index]).any(|shorter| {
            workspace.budget.spend(1);
            shorter.signature & !clause.signature == 0
                && shorter.literals.iter().all(|literal| is_member.contains(literal.index()))
        });
        indices.for_each(|index| is_member.remove(index));
        if is_subsumed {
            workspace.remove_row(clause.row);
            workspace.count("presolve.subsumed_rows");
        } else if let Some(rarest) =
            clause.literals.iter().min_by_key(|literal| workspace.column_length(literal.column()))
        {
            filed[rarest.index()].push(clause);
        }
    }
    Ok(())
}

fn clause(workspace: &Workspace, row: usize) -> Option<Clause> {
    let side =
        workspace.sides(row).only_side().filter(|&side| workspace.excess(row, side) == 1.0)?;
    let literal = |(column, value): (usize, f64)| {
        let is_unit = value.abs() == 1.0 && workspace.is_binary(column);
        is_unit.then(|| Literal::new(column, side.times(value) == Side::Lower))
    };
    let literals: Vec<Literal> = workspace.row(row).map(literal).collect::<Option<_>>()?;
    let signature = literals.iter().fold(0, |bits, literal| bits | 1 << (literal.index() % 63));
    Some(Clause { row, literals, signature })
}
