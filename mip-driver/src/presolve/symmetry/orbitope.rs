//! Orbitopes: blocks of columns that can be permuted at will, such as identical machines.
//!
//! The blocks may be required to be in descending lexicographic order. That is strongest on the
//! positions that at most one block can take: there each block starts later than the one before,
//! which fixes a triangle of columns and has short rows with unit coefficients.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::{Breaker, Permutation};
use crate::control::Budget;

/// The binary positions that a row compares, by powers of two; more would hurt the LP.
const COMPARED_POSITIONS: usize = 8;

/// A row that sums over more earlier positions is dense and hardly ever tight.
const LONGEST_PREFIX: usize = 10;

/// A group has exchanges of a few sizes, unless it has no blocks worth finding.
const TRIED_SIZES: usize = 8;

/// A column's look-ups in hash tables cost about as much as visiting this many entries.
const LOOK_UP_WORK: usize = 10;

/// The image of each column that a symmetry moves.
type Image = HashMap<usize, usize>;

pub(super) struct Orbitope {
    /// Blocks of equal length. Exchanging any two, position by position, is a symmetry.
    blocks: Vec<Vec<usize>>,
    columns: HashSet<usize>,
    /// How many of the generators went into it as they are.
    pub(super) generator_count: usize,
}

impl Orbitope {
    /// The largest that grows from the exchanges of one size. One of two blocks comes last, since
    /// any symmetry that undoes itself gives that.
    pub(super) fn find(generators: &[&Permutation], budget: &Budget) -> Option<Self> {
        let images: Vec<Image> =
            generators.iter().map(|generator| generator.moves.iter().copied().collect()).collect();
        let is_exchange = |image: &&Image| image.iter().all(|(from, to)| image[to] == *from);
        let mut by_size: BTreeMap<usize, Vec<&Image>> = BTreeMap::new();
        for exchange in images.iter().filter(is_exchange) {
            by_size.entry(exchange.len()).or_default().push(exchange);
        }
        let grown = by_size.into_iter().rev().take(TRIED_SIZES).map(|(size, exchanges)| {
            let mut orbitope = Self::grow(&exchanges);
            orbitope.spread(images.iter().filter(|image| image.len() != size), budget);
            orbitope
        });
        grown.min_by_key(|grown| Reverse((grown.block_count() > 2, grown.columns.len())))
    }

    /// Adds each block that one of the exchanges, all of one size, pairs with a known one.
    fn grow(exchanges: &[&Image]) -> Self {
        let first = first_block(exchanges);
        let columns = first.iter().copied().collect();
        let mut orbitope = Self { blocks: vec![first], columns, generator_count: 0 };
        let mut next = 0;
        while next < orbitope.block_count() {
            for image in exchanges {
                let block = orbitope.blocks[next].iter().map(|column| image.get(column).copied());
                let block = block.map(|to| to.filter(|to| !orbitope.columns.contains(to)));
                orbitope.push(block.collect());
            }
            next += 1;
        }
        Self { generator_count: orbitope.block_count() - 1, ..orbitope }
    }

    /// Adds the blocks that other symmetries lead to. These may reorder the positions too.
    ///
    /// The images of the blocks are interchangeable in turn. If one of them is a known block in
    /// some order, each that is wholly new joins in that order.
    fn spread<'a>(&mut self, images: impl Iterator<Item = &'a Image> + Clone, budget: &Budget) {
        let mut count = 0;
        while std::mem::replace(&mut count, self.block_count()) < count {
            for image in images.clone().take_while(|_| !budget.is_exhausted()) {
                budget.spend(LOOK_UP_WORK * self.columns.len());
                let to = |column: &usize| *image.get(column).unwrap_or(column);
                let moved: Vec<Vec<usize>> =
                    self.blocks.iter().map(|block| block.iter().map(to).collect()).collect();
                let Some(order) = moved.iter().find_map(|block| self.order_of(block)) else {
                    continue;
                };
                for block in moved {
                    let block = order.iter().map(|&position| block[position]);
                    self.push(
                        block.map(|to| (!self.columns.contains(&to)).then_some(to)).collect(),
                    );
                }
            }
        }
    }

    /// If these are the columns of a block, where each of its positions is among them.
    fn order_of(&self, columns: &[usize]) -> Option<Vec<usize>> {
        if !columns.iter().all(|column| self.columns.contains(column)) {
            return None;
        }
        let places: HashMap<usize, usize> = columns.iter().copied().zip(0..).collect();
        let order = |block: &Vec<usize>| block.iter().map(|at| places.get(at).copied()).collect();
        self.blocks.iter().find_map(order)
    }

    fn push(&mut self, block: Option<Vec<usize>>) {
        self.columns.extend(block.iter().flatten());
        self.blocks.extend(block);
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
        self.sort_start(breaker, packed);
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
        self.sort_start(breaker, &positions);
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

    /// Puts the blocks of the start in descending lexicographic order at these positions.
    fn sort_start(&self, breaker: &mut Breaker<'_>, positions: &[usize]) {
        let Some(start) = breaker.start.as_deref_mut() else { return };
        let mut sorted: Vec<&Vec<usize>> = self.blocks.iter().collect();
        sorted.sort_by(|a, b| {
            let orders = positions.iter().map(|&at| start[b[at]].total_cmp(&start[a[at]]));
            orders.fold(Ordering::Equal, Ordering::then)
        });
        let (from, to) = (sorted.into_iter().flatten(), self.blocks.iter().flatten());
        Permutation { moves: from.copied().zip(to.copied()).collect() }.apply_to(start);
    }
}

/// One column of each pair of the first exchange. If another exchange moves exactly one of each
/// pair, those are a block; if none does, any choice is.
fn first_block(exchanges: &[&Image]) -> Vec<usize> {
    let mut pairs: Vec<(usize, usize)> =
        exchanges[0].iter().map(|(&from, &to)| (from, to)).filter(|(from, to)| from < to).collect();
    pairs.sort_unstable();
    let shared = exchanges[1..].iter().find_map(|&image| {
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
