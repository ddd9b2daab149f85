//! Dominated columns.
//!
//! Suppose that raising one column and lowering another by the same amount harms neither the
//! objective nor any row. If the first column's upper bound is implied, the exchange can always go
//! on until the second column reaches its lower bound, so it is fixed there. The same holds for the
//! other three pairs of directions. Two binaries of a clique are the commonest case.

use crate::model::Side;
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{Entries, Verdict, Workspace};

/// Entries visited for each entry of the problem.
const EFFORT: usize = 40;

/// A step of a column towards one of its bounds.
#[derive(Clone, Copy)]
struct Move {
    column: usize,
    direction: Side,
}

/// The rows in which a move does harm and those in which it can make up for harm, hashed to bits.
#[derive(Clone, Copy, Default)]
struct Signature {
    harms: u64,
    helps: u64,
}

pub(in crate::presolve) fn reduce(workspace: &mut Workspace<'_>) -> Verdict {
    let end = workspace.budget.after(EFFORT * workspace.size());
    let signatures: Vec<[Signature; 2]> =
        (0..workspace.column_count()).map(|column| signatures(workspace, column)).collect();
    let signature = |step: Move| signatures[step.column][step.direction as usize];
    let mut change = vec![0.0; workspace.row_count()];
    for (column, direction) in
        (0..workspace.column_count()).flat_map(|column| SIDES.map(|side| (column, side)))
    {
        if workspace.budget.has_reached(end) {
            break;
        }
        if !workspace.is_movable(column) || !workspace.is_bound_implied(column, direction) {
            continue;
        }
        // The partner must make up for the harm in every row, so the shortest names all candidates.
        let locks = workspace.locks(column, direction);
        let Some((row, value)) = locks.min_by_key(|&(row, _)| workspace.row_length(row)) else {
            continue;
        };
        let free = Move { column, direction };
        let partners: Vec<Move> = workspace
            .row(row)
            .filter(|&(other, weight)| other != column && weight.abs() >= value.abs())
            .map(|(other, weight)| Move {
                column: other,
                direction: direction.times(-value * weight),
            })
            .filter(|&partner| {
                let (first, second) = (signature(free), signature(partner));
                (first.harms & !second.helps) | (second.harms & !first.helps) == 0
            })
            .collect();
        for partner in partners {
            if !workspace.budget.has_reached(end)
                && is_harmless(workspace, free, partner, &mut change)
            {
                workspace.fix(partner.column, workspace.bounds(partner.column)[partner.direction]);
                workspace.count("presolve.dominated_columns");
            }
        }
    }
    Ok(())
}

fn signatures(workspace: &Workspace<'_>, column: usize) -> [Signature; 2] {
    let mut signatures = [Signature::default(); 2];
    for (row, value) in workspace.column(column) {
        for side in SIDES.into_iter().filter(|&side| workspace.sides(row)[side].is_finite()) {
            let bit = 1 << ((row + 31 * side as usize) % 64);
            signatures[side.times(value) as usize].harms |= bit;
            signatures[side.times(-value) as usize].helps |= bit;
        }
    }
    signatures
}

/// Whether both moves can be made together until `partner` is at its bound. `change` is all zeros.
fn is_harmless(workspace: &Workspace<'_>, free: Move, partner: Move, change: &mut [f64]) -> bool {
    let cost = |step: Move| step.direction.outward() * workspace.cost(step.column);
    let is_possible = cost(free) + cost(partner) <= 0.0
        && workspace.is_movable(partner.column)
        && workspace.bounds(partner.column)[partner.direction].is_finite()
        && (workspace.is_integer(partner.column) || !workspace.is_integer(free.column));
    if !is_possible {
        return false;
    }
    let entries = |step: Move| {
        workspace
            .column(step.column)
            .map(move |(row, value)| (row, step.direction.outward() * value))
    };
    let touched: Entries = entries(free).chain(entries(partner)).collect();
    for &(row, value) in &touched {
        change[row] += value;
    }
    let mut is_harmless = true;
    for &(row, _) in &touched {
        let total = std::mem::take(&mut change[row]);
        is_harmless &= total == 0.0 || workspace.sides(row)[Side::Upper.times(total)].is_infinite();
    }
    is_harmless
}
