//! The reverse Cuthill–McKee order of the rows, which keeps the factors within a band.
//!
//! Minimum degree sees only what is near. On a model of many periods it eats into all of them at
//! once and leaves one large dense block, where a sweep through time needs ten times less work.

use crate::lp::sparse::Lines;

pub(super) struct Band {
    pub(super) order: Vec<u32>,
    /// For each row, in no order, the most entries that it can have in the factor.
    pub(super) widths: Vec<u32>,
}

impl Band {
    /// Two rows are neighbours if they share a column that `rows` lists.
    pub(super) fn new(columns: &Lines, rows: &Lines) -> Self {
        let first = Self::sweep(columns, rows, 0..rows.count() as u32);
        // A sweep ends at the rim, and one that starts there has the narrowest front.
        Self::sweep(columns, rows, first.order.into_iter())
    }

    /// A breadth-first search, from the next of the `starts` whenever it runs dry. Its queue holds
    /// every row that fill can join to the present one.
    fn sweep(columns: &Lines, rows: &Lines, starts: impl Iterator<Item = u32>) -> Self {
        let (mut order, mut widths) = (Vec::new(), Vec::new());
        let (mut is_listed, mut is_used) =
            (vec![false; rows.count()], vec![false; columns.count()]);
        let is_new = |flags: &mut [bool], at: usize| !std::mem::replace(&mut flags[at], true);
        for start in starts {
            order.extend(is_new(&mut is_listed, start as usize).then_some(start));
            while let Some(&row) = order.get(widths.len()) {
                for entry in
                    rows.line(row as usize).iter().filter(|at| is_new(&mut is_used, at.index()))
                {
                    let others = columns.line(entry.index()).iter().map(|other| other.index);
                    order.extend(others.filter(|&other| is_new(&mut is_listed, other as usize)));
                }
                widths.push((order.len() - widths.len() - 1) as u32);
            }
        }
        order.reverse();
        Self { order, widths }
    }
}

#[cfg(test)]
mod tests {
    use super::{Band, Lines};

    #[test]
    fn a_scrambled_chain_gets_a_band_of_width_one() {
        let (mut columns, mut rows) = (Lines::default(), Lines::default());
        let chain = [0, 1, 2, 3, 4, 5, 6].map(|link| (3 * link + 5) % 7);
        for pair in chain.windows(2) {
            pair.iter().for_each(|&row| columns.push(row, 1.0));
            columns.close();
        }
        rows.transpose_from(&columns, chain.len());
        let Band { mut order, widths } = Band::new(&columns, &rows);
        if order[0] as usize != chain[0] {
            order.reverse();
        }
        assert_eq!(order, chain.map(|row| row as u32));
        assert_eq!(widths.into_iter().max(), Some(1));
    }
}
