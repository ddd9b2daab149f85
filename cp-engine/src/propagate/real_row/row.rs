//! One row with real data or real variables: `Σ coefficient · var ≤ limit`.
//!
//! Every conclusion is drawn from a fresh sum, widened by a bound on that sum's rounding error, so
//! no point that satisfies the row in exact arithmetic is removed.

use crate::domain::{Bound, Domains, Failure, Reason, UNBOUNDED, Var, encode_real};
use crate::propagate::Explanation;
use crate::propagate::step::{integer_move, is_real_move, least_real_move};

/// A factor that outweighs the rounding of a few operations.
const OUTWARD: f64 = 1.0 + 8.0 * f64::EPSILON;

#[derive(Default)]
pub(crate) struct RealRow {
    /// Distinct variables with positive coefficients.
    pub(super) terms: Vec<(Var, f64)>,
    pub(super) limit: f64,
    /// The leading terms that are read but never tightened: the objective variable, or none.
    pub(super) passive: usize,
}

/// A sum that knows how far rounding may have moved it.
#[derive(Default)]
struct Sum {
    value: f64,
    magnitude: f64,
    count: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        self.value += term;
        self.magnitude += term.abs();
        self.count += 1.0;
    }

    fn error(&self) -> f64 {
        (self.count + 4.0) * f64::EPSILON * self.magnitude
    }
}

/// What a scan found, for deciding when to scan again.
pub(super) struct Scan {
    pub(super) slack: f64,
    pub(super) threshold: f64,
}

impl RealRow {
    /// Replaces the row. Variables are distinct and coefficients finite, of either sign. Terms that
    /// are fixed at the root move into the limit. The `objective_var` is never tightened from
    /// below, since that bound would move at every step.
    pub(crate) fn assign(
        &mut self,
        terms: impl Iterator<Item = (Var, f64)>,
        limit: f64,
        objective_var: Option<Var>,
        domains: &Domains,
    ) {
        self.terms.clear();
        self.passive = 0;
        let mut rest = Sum::default();
        rest.add(limit);
        for (var, coefficient) in terms.filter(|term| term.1 != 0.0) {
            if domains.root_lower(var) == domains.root_upper(var) {
                rest.add(-coefficient * domains.lower_number(var));
            } else {
                self.terms.push((if coefficient > 0.0 { var } else { -var }, coefficient.abs()));
            }
        }
        self.limit = rest.value + rest.error();
        if let Some(index) = self.terms.iter().rposition(|term| Some(-term.0) == objective_var) {
            self.terms.swap(0, index);
            self.passive = 1;
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    /// Fails if the row is violated, and otherwise tightens what it can, unless it is `muted`.
    pub(super) fn scan(
        &self,
        reason: Reason,
        muted: bool,
        domains: &mut Domains,
    ) -> Result<Scan, Failure> {
        domains.work += 8 + 4 * self.terms.len() as u64;
        let mut sum = Sum::default();
        sum.add(self.limit);
        let (mut unbounded_count, mut unbounded) = (0, 0);
        for (index, &(var, coefficient)) in self.terms.iter().enumerate() {
            match domains.lower(var) {
                UNBOUNDED => (unbounded_count, unbounded) = (unbounded_count + 1, index),
                lower => sum.add(-coefficient * domains.number(var, lower)),
            }
        }
        let slack = sum.value + sum.error();
        let mut scan = Scan { slack: sum.value, threshold: f64::INFINITY };
        if unbounded_count == 0 && slack < 0.0 {
            return Err(Failure::of(reason));
        } else if muted || !slack.is_finite() {
            return Ok(scan);
        }
        if unbounded_count == 0 {
            scan.threshold = self.tighten_all(slack, reason, domains) + 2.0 * sum.error();
        } else if self.passive > 0 && domains.lower(self.terms[0].0) == UNBOUNDED {
            scan.threshold = f64::NEG_INFINITY;
        } else if unbounded_count == 1 {
            let (var, coefficient) = self.terms[unbounded];
            limit_above(var, 0, slack / coefficient, reason, domains);
        }
        Ok(scan)
    }

    /// Tightens each term, and returns the slack below which one of them can be tightened again.
    fn tighten_all(&self, slack: f64, reason: Reason, domains: &mut Domains) -> f64 {
        let mut threshold: f64 = 0.0;
        for &(var, coefficient) in &self.terms[self.passive..] {
            if domains.is_fixed(var) {
                continue;
            }
            let mut growth = coefficient * useful_width(var, domains);
            if growth > slack {
                limit_above(var, domains.lower(var), slack / coefficient, reason, domains);
                growth = coefficient * useful_width(var, domains);
            }
            threshold = threshold.max(growth);
        }
        threshold
    }

    /// Names the lower bounds of the other terms, each as weak as the row's surplus allows.
    pub(crate) fn explain(&self, bound: Option<Bound>, to: &mut Explanation<'_>) {
        let domains = to.domains;
        let inferred = bound.map(|bound| -bound.var);
        let mut sum = Sum::default();
        sum.add(-self.limit);
        for &(var, coefficient) in &self.terms {
            let value = match bound {
                Some(bound) if inferred == Some(var) && domains.is_real(var) => -bound.value,
                Some(bound) if inferred == Some(var) => (!bound).value,
                _ => to.lower(var),
            };
            sum.add(coefficient * domains.number(var, value));
        }
        // If rounding leaves no surplus, every bound is named in full, as the scan used them.
        let mut surplus = (sum.value - 2.0 * sum.error()) / OUTWARD;
        let rounding = 4.0 * f64::EPSILON * surplus.abs();
        to.priced.clear();
        for &(var, coefficient) in self.terms.iter().filter(|term| Some(term.0) != inferred) {
            if domains.lower(var) != domains.root_lower(var) {
                let lower = to.lower(var);
                let free = to.free_lower(var).min(lower);
                let price = coefficient * distance(var, free, lower, domains) + rounding;
                if free == lower || price >= surplus {
                    to.add(Bound { var, value: lower });
                } else {
                    to.priced.push((price, var));
                }
            }
        }
        to.priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for index in 0..to.priced.len() {
            let (price, var) = to.priced[index];
            let is_dropped = price < surplus;
            surplus -= price;
            to.add(Bound {
                var,
                value: if is_dropped { to.free_lower(var) } else { to.lower(var) },
            });
        }
    }
}

/// At least the difference of two stored bounds of `var`.
fn distance(var: Var, from: i64, to: i64, domains: &Domains) -> f64 {
    if from == UNBOUNDED || domains.is_real(var) {
        (domains.number(var, to) - domains.number(var, from)) * OUTWARD
    } else {
        to.abs_diff(from) as f64 * OUTWARD
    }
}

/// How much room the variable must be denied before its upper bound is worth moving.
fn useful_width(var: Var, domains: &Domains) -> f64 {
    if domains.lower(-var) == UNBOUNDED {
        f64::INFINITY
    } else if domains.is_real(var) {
        let (lower, upper) = (domains.lower_number(var), -domains.lower_number(-var));
        upper - lower - least_real_move(lower, upper)
    } else {
        domains.upper(var).abs_diff(domains.lower(var)) as f64
    }
}

/// Bounds `var` from above by the stored bound `base` plus `room`, rounded outward.
fn limit_above(var: Var, base: i64, room: f64, reason: Reason, domains: &mut Domains) {
    let room = if room > 0.0 { room * OUTWARD } else { room / OUTWARD };
    if domains.is_real(var) {
        let upper = (domains.number(var, base) + room).next_up();
        if is_real_move(-var, -upper, domains) {
            domains.push(Bound { var: -var, value: encode_real(-upper) }, reason);
        }
    } else {
        let upper = i128::from(base).saturating_add(room.floor() as i128);
        if let Some(twin_lower) = integer_move(-var, upper.saturating_neg(), domains) {
            domains.push((-var).at_least(twin_lower), reason);
        }
    }
}
