//! Complemented mixed-integer rounding (c-MIR), after Marchand and Wolsey.
//!
//! Divide a base row by some `δ`, and let `f` be the fraction of its right-hand side. Each integer
//! coefficient `a` may then become `⌊a⌋ + max(0, frac(a) − f) / (1 − f)`, each continuous one
//! `a / (1 − f)`, and the right-hand side its floor. Which `δ` and which integers to complement is
//! a search: the coefficients of the integers that are off their bounds, fractions of the best of
//! them, and then one complement at a time. On a tableau row, `δ = 1` gives Gomory's cut.

use super::base_row::{BaseRow, Term};
use super::cut::AT_BOUND;
use crate::control::Budget;
use crate::numerics::floor;

/// A fraction nearer than this to zero gives a weak cut, and nearer to one an ill-scaled cut.
const MIN_FRACTION: f64 = 0.005;

/// Beyond this a quotient has too few digits after the point to be rounded.
const MAX_QUOTIENT: f64 = 1e9;

/// Divisors and complements tried for one row. More rarely find a better cut.
const MAX_DIVISORS: usize = 12;
const MAX_COMPLEMENTS: usize = 20;

/// A trial must beat the best by this factor, so that rounding errors do not decide.
const IMPROVEMENT: f64 = 1.0 + 1e-6;

/// The rounding function of one divisor and right-hand side.
#[derive(Clone, Copy)]
struct Rounding {
    divisor: f64,
    reciprocal: f64,
    fraction: f64,
    /// `1 / (1 − fraction)`.
    steepness: f64,
    rhs: f64,
}

impl Rounding {
    fn new(rhs: f64, divisor: f64) -> Option<Self> {
        let reciprocal = divisor.recip();
        let quotient = rhs * reciprocal;
        let (rhs, fraction) = (floor(quotient), quotient - floor(quotient));
        let is_safe = quotient.abs() <= MAX_QUOTIENT
            && (MIN_FRACTION..=1.0 - MIN_FRACTION).contains(&fraction);
        let steepness = (1.0 - fraction).recip();
        is_safe.then_some(Self { divisor, reciprocal, fraction, steepness, rhs })
    }

    fn coefficient(&self, term: &Term) -> f64 {
        let quotient = term.coefficient * self.reciprocal;
        if !term.is_integer {
            return quotient * self.steepness;
        }
        let whole = floor(quotient);
        whole + (quotient - whole - self.fraction).max(0.0) * self.steepness
    }
}

/// A base row with the integers that are off their bounds in front, and the best rounding so far.
struct Search<'a> {
    row: BaseRow,
    active_count: usize,
    integer_count: usize,
    /// The activity and the squared norm of the continuous terms, which every rounding only scales.
    continuous: (f64, f64),
    best: Option<Rounding>,
    best_efficacy: f64,
    work: &'a Budget<'a>,
}

/// The most efficacious rounding that the search finds, if it beats `min_efficacy`.
pub(super) fn round(base: &BaseRow, min_efficacy: f64, work: &Budget) -> Option<BaseRow> {
    let mut search = Search::new(base, min_efficacy, work);
    for divisor in search.divisors() {
        search.try_divisor(divisor);
    }
    let divisor = search.best?.divisor;
    for factor in [0.5, 0.25, 0.125, 2.0, 4.0] {
        search.try_divisor(divisor * factor);
    }
    for position in 0..search.active_count.min(MAX_COMPLEMENTS) {
        search.try_complement(position);
    }
    let (rounding, mut cut) = (search.best?, search.row);
    cut.terms.iter_mut().for_each(|term| term.coefficient = rounding.coefficient(term));
    cut.rhs = rounding.rhs;
    Some(cut)
}

impl<'a> Search<'a> {
    fn new(base: &BaseRow, min_efficacy: f64, work: &'a Budget<'a>) -> Self {
        let is_active = |term: &&Term| term.value > AT_BOUND;
        let integers = base.terms.iter().filter(|term| term.is_integer);
        let mut terms = Vec::with_capacity(base.terms.len());
        terms.extend(integers.clone().filter(is_active));
        terms.sort_by(|a: &Term, b| b.value.total_cmp(&a.value));
        let active_count = terms.len();
        terms.extend(integers.filter(|term| !is_active(term)));
        let integer_count = terms.len();
        terms.extend(base.terms.iter().filter(|term| !term.is_integer));
        let continuous =
            terms[integer_count..].iter().fold((0.0, 0.0), |(activity, squares), term| {
                (
                    activity + term.coefficient * term.value,
                    squares + term.norm_share(term.coefficient),
                )
            });
        work.spend(terms.len());
        let row = BaseRow { terms, rhs: base.rhs };
        Self {
            row,
            active_count,
            integer_count,
            continuous,
            best: None,
            best_efficacy: min_efficacy,
            work,
        }
    }

    fn divisors(&self) -> Vec<f64> {
        let sizes = self.row.terms[..self.active_count].iter().map(|term| term.coefficient.abs());
        let mut divisors = vec![1.0, sizes.clone().fold(0.0, f64::max) + 1.0];
        for size in sizes {
            if divisors.len() == MAX_DIVISORS {
                break;
            }
            if divisors.iter().all(|other| (size - other).abs() > AT_BOUND * size) {
                divisors.push(size);
            }
        }
        divisors
    }

    /// Keeps the rounding if it is the best so far, and says whether it is.
    fn try_divisor(&mut self, divisor: f64) -> bool {
        let Some(rounding) = Rounding::new(self.row.rhs, divisor) else { return false };
        let (active, idle) = self.row.terms[..self.integer_count].split_at(self.active_count);
        let scale = rounding.reciprocal * rounding.steepness;
        let mut violation = scale * self.continuous.0 - rounding.rhs;
        let mut squares = scale * scale * self.continuous.1;
        for term in active {
            let coefficient = rounding.coefficient(term);
            violation += coefficient * term.value;
            squares += term.norm_share(coefficient);
        }
        self.work.spend(active.len());
        let needed = self.best_efficacy * IMPROVEMENT;
        if violation <= AT_BOUND || violation <= needed * squares.sqrt() {
            return false;
        }
        self.work.spend(idle.len());
        squares += idle.iter().map(|term| term.norm_share(rounding.coefficient(term))).sum::<f64>();
        let is_best = squares > 0.0 && violation > needed * squares.sqrt();
        if is_best {
            (self.best, self.best_efficacy) = (Some(rounding), violation / squares.sqrt());
        }
        is_best
    }

    fn try_complement(&mut self, position: usize) {
        let (term, rhs) = (self.row.terms[position], self.row.rhs);
        let Some(best) = self.best.filter(|_| term.range.is_finite()) else { return };
        self.row.complement(position);
        if !self.try_divisor(best.divisor) {
            (self.row.terms[position], self.row.rhs) = (term, rhs);
        }
    }
}
