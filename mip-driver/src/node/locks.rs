//! For each column and direction, how many rows a move that way can violate.

use super::Direction;
use crate::numerics::Side;
use crate::problem::Problem;

pub(crate) struct Locks(Vec<[u32; 2]>);

impl Locks {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut locks = vec![[0; 2]; problem.column_count()];
        for (lower, entries, upper) in problem.ranged_rows() {
            for (column, value) in entries.iter() {
                let raising = Direction::up_if(value > 0.0);
                locks[column][raising as usize] += u32::from(upper.is_finite());
                locks[column][raising.opposite() as usize] += u32::from(lower.is_finite());
            }
        }
        for implication in &problem.implications {
            locks[implication.trigger][Direction::up_if(implication.when) as usize] += 1;
            locks[implication.column]
                [Direction::up_if(implication.side == Side::Upper) as usize] += 1;
        }
        Self(locks)
    }

    pub(crate) fn get(&self, column: usize, direction: Direction) -> u32 {
        self.0[column][direction as usize]
    }

    /// A direction that can violate no row, if there is one.
    pub(crate) fn free_direction(&self, column: usize) -> Option<Direction> {
        Direction::BOTH.into_iter().find(|&direction| self.get(column, direction) == 0)
    }
}
