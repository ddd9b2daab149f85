//! Which of the violated cuts enter the LP.
//!
//! Every row slows every later solve, so few are taken: the deepest first, with a penalty on length,
//! and none that is nearly parallel to one already taken, since that one does most of its work.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::cut::{Cut, Point};
use crate::control::Budget;

/// Two cuts of one round are at least 60 degrees apart.
const MAX_COSINE: f64 = 0.5;

/// A cut that scores less than this share of the best can wait in the pool.
const MIN_RELATIVE_SCORE: f64 = 0.01;

/// A round adds at most this many cuts, with these nonzeros and half the matrix's on top.
const MAX_CUTS: usize = 500;
const BASE_NONZEROS: usize = 2000;

/// A violated cut of the pool.
pub(super) struct Candidate<'a> {
    pub(super) place: usize,
    pub(super) cut: &'a Cut,
    pub(super) norm: f64,
    pub(super) violation: f64,
}

impl Candidate<'_> {
    /// The distance from the point to the cut, over the columns that can move towards it, divided
    /// by the root of their count.
    fn score(&self, point: Point) -> f64 {
        let movable = self
            .cut
            .entries()
            .iter()
            .filter(|&(column, value)| !point.is_at_minimum(column, value));
        let (count, squares) = movable.fold((0.0, 0.0), |(count, squares), (_, value)| {
            (count + 1.0, squares + value * value)
        });
        self.violation / f64::sqrt(squares * count).max(f64::MIN_POSITIVE)
    }
}

/// The places of the chosen cuts, best first.
pub(super) fn select(
    candidates: Vec<Candidate>,
    point: Point,
    matrix_size: usize,
    work: &Budget,
) -> Vec<usize> {
    let mut scored: Vec<_> = candidates.into_iter().map(|each| (each.score(point), each)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen = Chosen::default();
    let mut nonzeros = 0;
    let least = scored.first().map_or(0.0, |best| best.0.min(1.0) * MIN_RELATIVE_SCORE);
    for (score, candidate) in &scored {
        if chosen.places.len() == MAX_CUTS
            || nonzeros >= BASE_NONZEROS + matrix_size / 2
            || *score < least
        {
            break;
        }
        if chosen.largest_cosine(candidate, work) <= MAX_COSINE {
            nonzeros += candidate.cut.indices.len();
            chosen.add(candidate);
        }
    }
    chosen.places
}

/// The cuts taken so far, normalised and stored by column.
#[derive(Default)]
struct Chosen {
    places: Vec<usize>,
    columns: HashMap<usize, SmallVec<[(usize, f64); 2]>>,
    products: Vec<f64>,
}

impl Chosen {
    fn add(&mut self, candidate: &Candidate) {
        for (column, value) in candidate.cut.entries().iter() {
            self.columns
                .entry(column)
                .or_default()
                .push((self.places.len(), value / candidate.norm));
        }
        self.places.push(candidate.place);
        self.products.push(0.0);
    }

    fn largest_cosine(&mut self, candidate: &Candidate, work: &Budget) -> f64 {
        self.products.fill(0.0);
        for (column, value) in candidate.cut.entries().iter() {
            let entries = self.columns.get(&column).map_or(&[][..], |entries| entries);
            work.spend(1 + entries.len() / 4);
            entries.iter().for_each(|&(cut, other)| self.products[cut] += value * other);
        }
        self.products.iter().copied().fold(0.0, f64::max) / candidate.norm
    }
}
