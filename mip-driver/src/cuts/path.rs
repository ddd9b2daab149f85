//! Cuts from single rows, and from paths of rows that share continuous columns.
//!
//! A continuous column strictly between its bounds spoils every cut of a row that holds it. Adding
//! a multiple of another tight row removes it. In a network this merges neighbouring nodes into a
//! cut set, and in lot sizing it joins periods. Each row starts two paths: one removes columns with
//! positive coefficients first and one those with negative ones, which follows the flow both ways.

use std::cmp::Reverse;

use hashbrown::HashMap;
use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;
use smallvec::SmallVec;

use super::base_row::BaseRow;
use super::cut::{AT_BOUND, Family};
use super::generator::Generator;
use super::mixing;
use super::slack_form::SlackForm;
use crate::numerics::SparseMatrix;

/// The most rows on a path, in a thorough search and otherwise. On the usual budget, long paths
/// leave too little for the other starting rows.
const MAX_LENGTH: usize = 10;
const MAX_USUAL_LENGTH: usize = 6;

/// A path with more terms is searched as usual. Its dense cuts would slow the LP and crowd out others.
const MAX_THOROUGH_TERMS: usize = 40;

/// Flow covers are tried on paths up to this length. On longer ones they seldom beat rounding.
const MAX_FLOW_COVER_LENGTH: usize = 2;

/// A row's weight stays within this factor of one.
const MAX_WEIGHT: f64 = 1e6;

const SIGNS: [f64; 2] = [1.0, -1.0];

/// The base rows of each prefix of a path, for each of the [`SIGNS`].
type BaseRows = [Vec<BaseRow>; 2];

type Path = SmallVec<[usize; MAX_LENGTH]>;

struct Network {
    tight_rows: Vec<usize>,
    /// For each continuous column strictly between its bounds, the tight rows that hold it.
    rows_of: SparseMatrix,
    /// For each row, how many such columns it holds.
    loose_counts: Vec<usize>,
}

/// The paths of one round.
struct Walker<'a, 'b> {
    generator: &'a mut Generator<'b>,
    network: &'a Network,
    random: &'a mut Xoshiro256PlusPlus,
    /// Each set of rows that has been tried, sorted, and whether it gave a cut.
    tried: HashMap<Path, bool>,
    is_thorough: bool,
}

pub(super) fn separate(
    generator: &mut Generator,
    is_thorough: bool,
    random: &mut Xoshiro256PlusPlus,
) {
    let network = Network::new(generator.relaxation);
    let count = network.tight_rows.len();
    // A new first row in each round lets a short budget reach them all in time.
    let first = random.random_range(0..count.max(1));
    let mut walker =
        Walker { generator, network: &network, random, tried: HashMap::new(), is_thorough };
    for &row in network.tight_rows.iter().cycle().skip(first).take(count) {
        if walker.generator.work.is_exhausted() {
            return;
        }
        walker.start_from(row);
    }
}

impl Walker<'_, '_> {
    fn start_from(&mut self, row: usize) {
        let mut bases = BaseRows::default();
        self.generator.combine([(row, 1.0)]);
        let has_cut = self.cut_from_path(&[row], &mut bases);
        let is_cut = row >= self.generator.relaxation.problem_rows;
        if (!has_cut || self.goes_far())
            && !is_cut
            && self.network.loose_counts[row] > 0
            && self.generator.tuning.cuts_paths
        {
            for direction in SIGNS {
                self.follow(row, direction, bases.clone());
            }
        }
    }

    /// Whether the path goes on after its first cut. The longer cuts are often the deeper ones.
    fn goes_far(&self) -> bool {
        self.is_thorough && self.generator.equation().nonzeros().count() <= MAX_THOROUGH_TERMS
    }

    fn follow(&mut self, start: usize, direction: f64, mut bases: BaseRows) {
        self.generator.combine([(start, 1.0)]);
        let mut path = Path::from_slice(&[start]);
        while path.len() < if self.goes_far() { MAX_LENGTH } else { MAX_USUAL_LENGTH }
            && let Some((row, weight)) =
                self.network.next_row(self.generator, &path, direction, self.random)
        {
            path.push(row);
            self.generator.add_row(row, weight);
            if self.cut_from_path(&path, &mut bases) && !self.goes_far() {
                break;
            }
        }
        let generator = &mut *self.generator;
        for bases in bases.iter().filter(|bases| bases.len() > 1 && generator.tuning.cuts_mixing) {
            generator.work.spend(bases.iter().map(|base| 2 * base.terms.len()).sum());
            if let Some(cut) = mixing::mix(bases) {
                generator.keep(&cut, Family::Mixing);
            }
        }
    }

    /// Appends the base rows of the generator's equation, and says whether they give a cut.
    fn cut_from_path(&mut self, path: &[usize], bases: &mut BaseRows) -> bool {
        let mut rows = Path::from_slice(path);
        rows.sort_unstable();
        let known = self.tried.get(&rows).copied();
        let mut has_cut = known.unwrap_or(false);
        for (sign, bases) in SIGNS.into_iter().zip(bases) {
            let Some(base) = self.generator.base_row(sign) else { continue };
            if known.is_none() {
                has_cut |= self.generator.cut_from(&base, None)
                    || (path.len() <= MAX_FLOW_COVER_LENGTH && self.flow_cover(sign));
            }
            bases.push(base);
        }
        self.tried.insert(rows, has_cut);
        has_cut
    }

    fn flow_cover(&mut self, sign: f64) -> bool {
        let generator = &mut *self.generator;
        generator.tuning.cuts_flow_cover
            && generator
                .flow_row(sign)
                .is_some_and(|base| generator.cut_from(&base, Some(Family::FlowCover)))
    }
}

impl Network {
    fn new(relaxation: &SlackForm) -> Self {
        let is_loose: Vec<bool> = (0..relaxation.column_count)
            .map(|column| {
                !relaxation.point().is_integer[column]
                    && relaxation.least_distance(column) > AT_BOUND
            })
            .collect();
        let (mut tight_rows, mut loose) = (Vec::new(), SparseMatrix::default());
        for (row, entries) in relaxation.rows.lines().enumerate() {
            if relaxation.least_distance(relaxation.slack(row)) <= AT_BOUND {
                tight_rows.push(row);
                loose.push_line(entries.iter().filter(|&(column, _)| is_loose[column]));
            } else {
                loose.push_line([]);
            }
        }
        let loose_counts = loose.lines().map(|entries| entries.len()).collect();
        Self { tight_rows, rows_of: loose.transposed(relaxation.column_count), loose_counts }
    }

    /// The row and weight that remove the column furthest from its bounds.
    fn next_row(
        &self,
        generator: &Generator,
        path: &[usize],
        direction: f64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<(usize, f64)> {
        let relaxation = generator.relaxation;
        let mut columns: Vec<(usize, f64)> = (generator.equation().nonzeros())
            .filter(|&(column, _)| column < relaxation.column_count)
            .filter(|&(column, _)| self.rows_of.line(column).len() > 1)
            .collect();
        let urgency = |&(column, value): &(usize, f64)| {
            (value * direction > 0.0, relaxation.least_distance(column))
        };
        columns.sort_by(|a, b| {
            let (a, b) = (urgency(a), urgency(b));
            b.0.cmp(&a.0).then(b.1.total_cmp(&a.1))
        });
        columns.into_iter().find_map(|(column, coefficient)| {
            let rows = self.rows_of.line(column);
            generator.work.spend(rows.len());
            rows.iter()
                .map(|(row, value)| (row, -coefficient / value))
                .filter(|(row, _)| !path.contains(row))
                .filter(|(_, weight)| (MAX_WEIGHT.recip()..=MAX_WEIGHT).contains(&weight.abs()))
                .max_by_key(|&(row, _)| (self.merit(relaxation, row), random.random::<u32>()))
        })
    }

    /// Equations come first, since they bring no slack, and then rows with few columns to remove.
    fn merit(&self, relaxation: &SlackForm, row: usize) -> impl Ord + use<> {
        (relaxation.point().is_fixed(relaxation.slack(row)), Reverse(self.loose_counts[row]))
    }
}
