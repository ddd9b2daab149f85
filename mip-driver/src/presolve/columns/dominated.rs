//! Dominated columns.
//!
//! Suppose that raising one column and lowering another by the same amount harms neither the
//! objective nor any row. If the first column's upper bound is implied, the exchange can always go
//! on until the second column reaches its lower bound, so it is fixed there: this is common in
//! packing. It is also fixed if the first column, once at its bound, leaves the second free to fall
//! alone: this is common in covering. The same holds for the other three pairs of directions.

use crate::numerics::{Side, is_in_exact_range};
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{PresolveResult, Workspace};

/// Entries visited for each entry of the problem.
const EFFORT: usize = 40;

/// A step of a column towards one of its bounds.
#[derive(Clone, Copy)]
struct Move {
    column: usize,
    direction: Side,
}

impl Move {
    fn cost(self, workspace: &Workspace) -> f64 {
        self.direction.outward() * workspace.cost(self.column)
    }

    fn bound(self, workspace: &Workspace) -> f64 {
        workspace.bounds(self.column)[self.direction]
    }
}

/// The rows in which a move does harm and those in which it can make up for harm, hashed to bits.
#[derive(Clone, Copy, Default)]
struct Signature {
    harms: u64,
    helps: u64,
}

struct Pass {
    /// By column and direction.
    signatures: Vec<[Signature; 2]>,
    /// Scratch values for each row, all zero between calls.
    changes: Vec<f64>,
    /// The budget's reading at which the pass ends.
    end: u64,
}

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let mut pass = Pass {
        signatures: (0..workspace.column_count())
            .map(|column| signatures(workspace, column))
            .collect(),
        changes: vec![0.0; workspace.row_count()],
        end: workspace.budget.after(EFFORT * workspace.size()),
    };
    for column in 0..workspace.column_count() {
        for direction in SIDES {
            if workspace.is_movable(column) && !workspace.budget.has_reached(pass.end) {
                pass.try_partners(workspace, Move { column, direction });
            }
        }
    }
    Ok(())
}

impl Pass {
    fn try_partners(&mut self, workspace: &mut Workspace, anchor: Move) {
        // A partner must make up for the harm in every row, so the shortest names all candidates.
        let locks = workspace.locks(anchor.column, anchor.direction);
        let Some((row, value)) = locks.min_by_key(|&(row, _)| workspace.row_length(row)) else {
            return;
        };
        let is_unhindered = workspace.is_bound_implied(anchor.column, anchor.direction);
        let may_yield = anchor.cost(workspace) <= 0.0
            && workspace.excess(row, anchor.direction.times(value)).is_finite()
            && !workspace.is_equation(row);
        if !is_unhindered && !may_yield {
            return;
        }
        for partner in self.partners(workspace, anchor, (row, value)) {
            if !workspace.is_movable(partner.column) || workspace.budget.has_reached(self.end) {
                continue;
            }
            if is_unhindered && self.can_exchange(workspace, anchor, partner) {
                fix(workspace, partner);
            } else if may_yield
                && frees(workspace, partner, anchor)
                && self.can_exchange(workspace, partner, anchor)
            {
                return fix(workspace, anchor);
            }
        }
    }

    /// The moves that make up for the anchor's `value` in `row`, and may do so in all rows.
    fn partners(
        &self,
        workspace: &Workspace,
        anchor: Move,
        (row, value): (usize, f64),
    ) -> Vec<Move> {
        let signature = |step: Move| self.signatures[step.column][step.direction as usize];
        let first = signature(anchor);
        workspace
            .row(row)
            .filter(|&(column, weight)| column != anchor.column && weight.abs() >= value.abs())
            .map(|(column, weight)| Move {
                column,
                direction: anchor.direction.times(-value * weight),
            })
            .filter(|&partner| {
                let second = signature(partner);
                (first.harms & !second.helps) | (second.harms & !first.helps) == 0
                    && anchor.cost(workspace) + partner.cost(workspace) <= 0.0
            })
            .collect()
    }

    /// Whether no row and no integrality keeps `taker` from moving along until `giver` is at its bound.
    fn can_exchange(&mut self, workspace: &Workspace, taker: Move, giver: Move) -> bool {
        let stays_integer =
            workspace.is_integer(giver.column) || !workspace.is_integer(taker.column);
        if !stays_integer || giver.bound(workspace).is_infinite() {
            return false;
        }
        let entries = |step: Move| {
            workspace
                .column(step.column)
                .map(move |(row, value)| (row, step.direction.outward() * value))
        };
        let touched = entries(taker).chain(entries(giver));
        touched.clone().for_each(|(row, value)| self.changes[row] += value);
        let mut is_harmless = true;
        for (row, _) in touched {
            let total = std::mem::take(&mut self.changes[row]);
            is_harmless &=
                total == 0.0 || workspace.sides(row)[Side::Upper.times(total)].is_infinite();
        }
        is_harmless
    }
}

fn fix(workspace: &mut Workspace, step: Move) {
    workspace.fix(step.column, step.bound(workspace));
    workspace.count("presolve.dominated_columns");
}

/// Whether `taker` at its bound satisfies every row that could hold `giver` back.
fn frees(workspace: &Workspace, taker: Move, giver: Move) -> bool {
    let reach = taker.direction.outward() * workspace.bounds(taker.column).width();
    reach.is_finite()
        && workspace.locks(giver.column, giver.direction).all(|(row, value)| {
            let side = giver.direction.times(value);
            let relief = -side.outward() * reach * workspace.coefficient(row, taker.column);
            workspace.excess(row, side) <= relief && is_in_exact_range(relief)
        })
}

fn signatures(workspace: &Workspace, column: usize) -> [Signature; 2] {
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
