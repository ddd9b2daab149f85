//! Zero-half cuts, by Gaussian elimination modulo two.
//!
//! Halve a sum of integer rows. If its right-hand side is odd, rounding gains one half, and loses
//! half of the rows' slacks and half of the value of each column with an odd coefficient. So the cut
//! is violated when those add up to less than one. Only parities matter, so the search works on bit
//! sets: it eliminates the columns with the largest values first, by the rows with the least slack.
//! The odd cycles of packing and covering problems are found this way.

use fixedbitset::FixedBitSet;

use super::cut::{AT_BOUND, Family};
use super::generator::Generator;
use super::slack_form::SlackForm;
use crate::control::Budget;
use crate::numerics::Side;

/// A combination whose losses reach this is barely violated or not at all.
const MAX_LOSS: f64 = 0.9;

/// The elimination is cubic, so it takes only this many of the rows with the least slack.
const MAX_ROWS: usize = 1500;

/// The most combinations that are turned into cuts in a round.
const MAX_CUTS: usize = 100;

/// A sum of rows, modulo two.
#[derive(Clone, Default)]
struct Parity {
    /// Which of the columns that are off their bounds have an odd coefficient.
    odd_columns: FixedBitSet,
    /// Which of the chosen rows are in the sum.
    members: FixedBitSet,
    is_rhs_odd: bool,
    /// At least the sum of the members' slacks.
    slack: f64,
}

impl Parity {
    /// The least slack comes first, and then the fewest rows, which keeps the cuts sparse.
    fn pivot_cost(&self) -> (u64, usize) {
        ((self.slack / AT_BOUND) as u64, self.members.count_ones(..))
    }
}

struct System {
    /// The LP's row and the slack of each chosen row.
    rows: Vec<(usize, f64)>,
    /// The distance from its bound of each column that is off its bounds, largest first.
    distances: Vec<f64>,
    sums: Vec<Parity>,
}

pub(super) fn separate(generator: &mut Generator) {
    let mut system = System::new(generator.relaxation, generator.work);
    let mut found = system.eliminate(generator.work);
    found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.len().cmp(&b.1.len())).then(a.1.cmp(&b.1)));
    found.dedup();
    for (_, rows) in found.iter().take(MAX_CUTS) {
        if generator.work.is_exhausted() {
            return;
        }
        generator
            .combine(rows.iter().map(|&row| (row, 0.5 * orientation(generator.relaxation, row))));
        if let Some(base) = generator.base_row(1.0) {
            generator.cut_from(&base, Some(Family::ZeroHalf));
        }
    }
}

/// The nearer of a variable's own bounds, and the distance from it.
fn nearest_bound(relaxation: &SlackForm, variable: usize) -> (f64, f64) {
    let distance = |side| relaxation.simple_distance(variable, side);
    let side =
        if distance(Side::Upper) < distance(Side::Lower) { Side::Upper } else { Side::Lower };
    (relaxation.simple_bound(variable, side), distance(side))
}

/// The sign that turns the row's nearer side into an upper side.
fn orientation(relaxation: &SlackForm, row: usize) -> f64 {
    let slack = relaxation.slack(row);
    if nearest_bound(relaxation, slack).0 == relaxation.point().upper[slack] { 1.0 } else { -1.0 }
}

fn is_odd(whole: f64) -> bool {
    whole as i64 & 1 == 1
}

impl System {
    fn new(relaxation: &SlackForm, work: &Budget) -> Self {
        let point = relaxation.point();
        let nearest: Vec<_> =
            (0..relaxation.variable_count()).map(|each| nearest_bound(relaxation, each)).collect();
        let is_off_bounds =
            |column: usize| point.is_integer[column] && nearest[column].1 > AT_BOUND;
        let mut columns: Vec<usize> =
            (0..relaxation.column_count).filter(|&c| is_off_bounds(c)).collect();
        columns.sort_by(|&a, &b| nearest[b].1.total_cmp(&nearest[a].1));
        let mut places = vec![None; relaxation.column_count];
        columns.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));

        let mut rows: Vec<(usize, f64)> = (0..relaxation.row_count())
            .map(|row| (row, nearest[relaxation.slack(row)].1))
            .filter(|&(row, slack)| point.is_integer[relaxation.slack(row)] && slack < MAX_LOSS)
            .filter(|&(row, _)| {
                relaxation.rows.line(row).iter().any(|(column, _)| is_off_bounds(column))
            })
            .collect();
        rows.sort_by(|a, b| a.1.total_cmp(&b.1));
        rows.truncate(MAX_ROWS);

        let parity = |(member, &(row, slack)): (usize, &(usize, f64))| {
            let mut parity = Parity {
                odd_columns: FixedBitSet::with_capacity(columns.len()),
                members: FixedBitSet::with_capacity(rows.len()),
                is_rhs_odd: is_odd(nearest[relaxation.slack(row)].0),
                slack,
            };
            parity.members.insert(member);
            work.spend(relaxation.rows.line(row).len());
            for (column, _) in relaxation.rows.line(row).iter().filter(|&(_, value)| is_odd(value))
            {
                parity.is_rhs_odd ^= is_odd(nearest[column].0);
                parity.odd_columns.extend(places[column]);
            }
            parity
        };
        let sums = rows.iter().enumerate().map(parity).collect();
        Self { distances: columns.iter().map(|&column| nearest[column].1).collect(), rows, sums }
    }

    /// Each violated sum that turns up, as its loss and its rows of the LP.
    fn eliminate(&mut self, work: &Budget) -> Vec<(f64, Vec<usize>)> {
        let mut found: Vec<_> = self.sums.iter().filter_map(|sum| self.violated(sum)).collect();
        let words = (self.rows.len() + self.distances.len()) / 64 + 1;
        let mut holders = Vec::new();
        for column in 0..self.distances.len() {
            if work.is_exhausted() || found.len() > 4 * MAX_CUTS {
                break;
            }
            holders.clear();
            holders.extend((0..self.sums.len()).filter(|&at| self.sums[at].odd_columns[column]));
            work.spend(self.sums.len() / 4 + holders.len() * words);
            let cost = |at: usize| self.sums[at].pivot_cost();
            let Some(place) = holders.iter().copied().min_by_key(|&at| cost(at)) else { continue };
            let pivot = std::mem::take(&mut self.sums[place]);
            for &holder in holders.iter().filter(|&&holder| holder != place) {
                let sum = &mut self.sums[holder];
                sum.odd_columns.symmetric_difference_with(&pivot.odd_columns);
                sum.members.symmetric_difference_with(&pivot.members);
                sum.is_rhs_odd ^= pivot.is_rhs_odd;
                sum.slack += pivot.slack;
                found.extend(self.violated(&self.sums[holder]));
            }
            self.sums.swap_remove(place);
        }
        found
    }

    fn violated(&self, sum: &Parity) -> Option<(f64, Vec<usize>)> {
        if !sum.is_rhs_odd {
            return None;
        }
        let distances = sum.odd_columns.ones().map(|column| self.distances[column]);
        let slacks = sum.members.ones().map(|member| self.rows[member].1);
        let loss = (distances.chain(slacks))
            .try_fold(0.0, |loss, part| Some(loss + part).filter(|&loss| loss < MAX_LOSS))?;
        Some((loss, sum.members.ones().map(|member| self.rows[member].0).collect()))
    }
}
