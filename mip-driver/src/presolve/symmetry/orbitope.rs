//! Orbitopes: blocks of columns that can be permuted at will, such as identical machines.
//!
//! The blocks may be required to be in descending lexicographic order. That is strongest on the
//! positions that at most one block can take: there each block starts later than the one before,
//! which fixes a triangle of columns and has short rows with unit coefficients.

use hashbrown::{HashMap, HashSet};

use super::{Breaker, Permutation};

/// The binary positions that a row compares, by powers of two; more would hurt the LP.
const COMPARED_POSITIONS: usize = 8;

/// A row that sums over more earlier positions is dense and hardly ever tight.
const LONGEST_PREFIX: usize = 10;

pub(super) struct Orbitope {
    /// Blocks of equal length. Exchanging any two, position by position, is a symmetry.
    blocks: Vec<Vec<usize>>,
    /// How many of the generators went into it.
    pub(super) generator_count: usize,
}

impl Orbitope {
    /// Starts from the largest exchange of two blocks, and adds each block that a generator
    /// exchanges with a known one.
    pub(super) fn grow(generators: &[&Permutation]) -> Option<Self> {
        let exchanges =
            generators.iter().map(|generator| generator.moves.iter().copied().collect());
        let is_exchange =
            |image: &HashMap<usize, usize>| image.iter().all(|(from, to)| image[to] == *from);
        let mut exchanges: Vec<HashMap<usize, usize>> = exchanges.filter(is_exchange).collect();
        let size = exchanges.iter().map(HashMap::len).max()?;
        exchanges.retain(|image| image.len() == size);
        let mut blocks = vec![first_block(&exchanges)];
        let mut used: HashSet<usize> = blocks[0].iter().copied().collect();
        let mut next = 0;
        while next < blocks.len() {
            for image in &exchanges {
                let fresh = |column| image.get(column).copied().filter(|to| !used.contains(to));
                if let Some(block) = blocks[next].iter().map(fresh).collect::<Option<Vec<_>>>() {
                    used.extend(&block);
                    blocks.push(block);
                }
            }
            next += 1;
        }
        Some(Self { generator_count: blocks.len() - 1, blocks })
    }

    pub(super) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The positions that at most one block can take. By symmetry one pair of blocks tells.
    pub(super) fn packed_positions(&self, breaker: &mut Breaker<'_>) -> Vec<usize> {
        let (first, second) = (&self.blocks[0], &self.blocks[1]);
        (0..first.len())
            .filter(|&position| {
                !breaker.conflicting(first[position], &[second[position]]).is_empty()
            })
            .collect()
    }

    /// Orders the blocks by the first of the `packed` positions that they take.
    pub(super) fn order_by_packed(&self, breaker: &mut Breaker<'_>, packed: &[usize]) {
        for (rank, &position) in packed.iter().enumerate() {
            for block in self.blocks.iter().skip(rank + 1) {
                breaker.fix_to_zero(block[position]);
            }
            // If this or a later block takes the position, the one before took an earlier one.
            let reach = self.blocks.len().min(rank + 1);
            for number in (rank + 1).saturating_sub(LONGEST_PREFIX).max(1)..reach {
                let earlier =
                    packed[number - 1..rank].iter().map(|&at| (self.blocks[number - 1][at], 1.0));
                let later = self.blocks[number..reach].iter().map(|block| (block[position], -1.0));
                breaker.add_row(&earlier.chain(later).collect::<Vec<_>>());
            }
        }
    }

    /// Orders the blocks by their first binary positions, or by one position if none is binary.
    pub(super) fn order_by_value(&self, breaker: &mut Breaker<'_>) {
        let first = &self.blocks[0];
        let binary =
            (0..first.len()).filter(|&position| breaker.problem.is_binary(first[position]));
        let mut positions: Vec<usize> = binary.take(COMPARED_POSITIONS).collect();
        if positions.is_empty() {
            positions.push(0);
        }
        for pair in self.blocks.windows(2) {
            let weighted = positions
                .iter()
                .rev()
                .zip(0..)
                .map(|(&position, rank)| (position, 2f64.powi(rank)));
            let entries =
                weighted.flat_map(|(at, weight)| [(pair[0][at], weight), (pair[1][at], -weight)]);
            breaker.add_row(&entries.collect::<Vec<_>>());
        }
    }
}

/// One column of each pair of the first exchange. If another exchange moves exactly one of each
/// pair, those are a block; if none does, any choice is.
fn first_block(exchanges: &[HashMap<usize, usize>]) -> Vec<usize> {
    let mut pairs: Vec<(usize, usize)> =
        exchanges[0].iter().map(|(&from, &to)| (from, to)).filter(|(from, to)| from < to).collect();
    pairs.sort_unstable();
    let shared = exchanges[1..].iter().find_map(|image| {
        let moved_one = |&(left, right): &(usize, usize)| {
            let moves_left = image.contains_key(&left);
            (moves_left != image.contains_key(&right)).then_some(if moves_left {
                left
            } else {
                right
            })
        };
        pairs.iter().map(moved_one).collect()
    });
    shared.unwrap_or_else(|| pairs.iter().map(|&(left, _)| left).collect())
}
