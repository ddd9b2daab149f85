//! Rows of integer data over integer variables, by residual activity in exact arithmetic.
//!
//! The coefficients of a row are positive and sum to at most `i64::MAX`, so no activity overflows
//! an `i128`. Terms are sorted by how far they could grow at the root, so a scan stops early.

use super::cycles::Link;
use super::slack::{Slacks, State, Watermark};
use super::step::integer_move;
use super::{Explanation, Inequality};
use crate::domain::{Bound, Domains, Failure, Reason, UNBOUNDED, Var};

#[derive(Clone, Copy)]
struct Term {
    var: Var,
    coefficient: i64,
    /// The width of the variable's root domain when the row was added; `u64::MAX` if it had none.
    width: u64,
}

impl Term {
    fn times(&self, value: i64) -> i128 {
        i128::from(self.coefficient) * i128::from(value)
    }

    /// How much the term grows across a domain of this width.
    fn growth(&self, width: u64) -> i128 {
        if width == u64::MAX { i128::MAX } else { i128::from(self.coefficient) * i128::from(width) }
    }
}

fn width(var: Var, domains: &Domains) -> u64 {
    match (domains.lower(var), domains.lower(-var)) {
        (UNBOUNDED, _) | (_, UNBOUNDED) => u64::MAX,
        (lower, twin_lower) => lower.abs_diff(-twin_lower),
    }
}

/// Which bound of an explanation is weakened, when no more can be dropped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weakening {
    /// That of the term that can grow most.
    Widest,
    /// That of the term with the least coefficient, which can use all of the surplus. With
    /// `total = 1000x + 1500y`, a conflict then rules out a whole gap between totals, not one value.
    Finest,
}

struct IntegerRow {
    terms: Box<[Term]>,
    limit: i128,
    /// The literal under which the row holds. It is true when this 0/1 variable or twin is larger.
    condition: Option<Var>,
    weakening: Weakening,
}

#[derive(Default)]
pub(crate) struct IntegerRows {
    rows: Vec<IntegerRow>,
    pub(super) slacks: Slacks<i128>,
}

impl IntegerRows {
    /// Adds `Σ terms ≤ limit + objective_var` at the root. The row reads the upper bound of the `objective_var`
    /// variable but never raises its lower bound, which would otherwise move at every step.
    pub(super) fn add(
        &mut self,
        &Inequality { ref terms, limit, weakening }: &Inequality,
        objective_var: Option<Var>,
        domains: &Domains,
    ) -> Reason {
        let term = |(var, coefficient)| Term { var, coefficient, width: width(var, domains) };
        let objective_term = objective_var.map(|var| (-var, 1));
        let mut terms: Box<[Term]> =
            objective_term.into_iter().chain(terms.iter().copied()).map(term).collect();
        let start = usize::from(objective_var.is_some());
        terms[start..].sort_by_key(|term| -term.growth(term.width));
        let row = self.rows.len() as u32;
        let entries = terms.iter().map(|term| (term.var, term.coefficient));
        self.slacks.attach(row, entries, limit, start as u32, domains);
        self.rows.push(IntegerRow { terms, limit, condition: None, weakening });
        Reason::IntegerRow(row)
    }

    /// Adds a row that holds under a literal, whose variable is not among the terms.
    pub(super) fn add_if(&mut self, literal: Var, inequality: &Inequality, domains: &Domains) {
        let row = self.rows.len();
        self.add(inequality, None, domains);
        self.rows[row].condition = Some(literal);
        // The row is not scanned before the literal is true, so until then every move queues it.
        self.slacks.listen(row as u32, literal, 0);
    }

    pub(super) fn len(&self, row: u32) -> usize {
        self.rows[row as usize].terms.len()
    }

    pub(super) fn propagate(
        &mut self,
        row: u32,
        muted: bool,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        let state = self.slacks.states[row as usize];
        let is_violated = state.unbounded == 0 && state.slack < 0;
        if let Some(condition) = self.rows[row as usize].condition.map(Var::literal)
            && !domains.is_true(condition)
        {
            let reason = Reason::IntegerRow(row);
            return if is_violated { domains.infer(!condition, reason) } else { Ok(()) };
        }
        if is_violated {
            return Err(Failure::of(Reason::IntegerRow(row)));
        }
        match state.unbounded {
            0 if !muted => self.scan(row, &state, domains),
            1 if !muted => self.bound_the_unbounded(row, &state, domains),
            _ => {}
        }
        Ok(())
    }

    fn scan(&mut self, row: u32, state: &State<i128>, domains: &mut Domains) {
        let mut mark = Watermark { threshold: 0, start: state.start };
        for term in &self.rows[row as usize].terms[state.start as usize..] {
            domains.work += 2;
            if term.growth(term.width) <= state.slack {
                mark.threshold = mark.threshold.max(term.growth(term.width));
                break;
            }
            if term.growth(width(term.var, domains)) > state.slack {
                let upper = i128::from(domains.lower(term.var)) + divide(state.slack, term);
                limit_above(term.var, upper, row, domains);
            }
            mark.threshold = mark.threshold.max(term.growth(width(term.var, domains)));
            mark.start += u32::from(mark.threshold == 0);
        }
        domains.work += 6;
        self.slacks.set_watermark(row, mark, domains.level());
    }

    /// With one term that has no lower bound, only that term can be bounded from above.
    fn bound_the_unbounded(&self, row: u32, state: &State<i128>, domains: &mut Domains) {
        let (skipped, terms) = self.rows[row as usize].terms.split_at(state.start as usize);
        let is_unbounded = |term: &&Term| domains.lower(term.var) == UNBOUNDED;
        if skipped.first().filter(is_unbounded).is_none()
            && let Some(term) = terms.iter().find(is_unbounded)
        {
            limit_above(term.var, divide(state.slack, term), row, domains);
        }
    }

    /// A row that has raised `target`, as an arc from the like term that has moved most often.
    pub(super) fn link(&self, row: u32, target: Var, domains: &Domains) -> Option<Link> {
        let IntegerRow { terms, limit, condition, .. } = &self.rows[row as usize];
        let own = terms.iter().find(|term| term.var == -target)?;
        let others = terms.iter().filter(|term| term.var != own.var);
        let alike = others.clone().filter(|term| term.coefficient == own.coefficient);
        let source = alike.max_by_key(|term| domains.moves(term.var))?.var;
        let (mut room, mut reasons) = (*limit, Vec::from_iter(condition.map(Var::literal)));
        for term in others.filter(|term| term.var != source) {
            let lower = Some(domains.lower(term.var)).filter(|&lower| lower != UNBOUNDED)?;
            room -= term.times(lower);
            reasons.push(term.var.at_least(lower));
        }
        Some(Link { source, offset: -divide(room, own), reasons })
    }

    /// Names the lower bounds of the other terms, each as weak as the row's surplus allows.
    pub(super) fn explain(&self, row: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        let IntegerRow { terms, limit, condition, weakening } = &self.rows[row as usize];
        let opposite = bound.map(|bound| !bound);
        if let Some(condition) = condition.filter(|&c| opposite.is_none_or(|o| o.var != c)) {
            to.add(condition.literal());
        }
        let is_other = |term: &&Term| opposite.is_none_or(|opposite| opposite.var != term.var);
        let activity = terms.iter().map(|term| match opposite {
            Some(opposite) if opposite.var == term.var => term.times(opposite.value),
            _ => term.times(to.lower(term.var)),
        });
        let mut surplus = activity.sum::<i128>() - limit - 1;
        debug_assert!(surplus >= 0);
        // Dropping a bound is worth more than weakening one, so only one term is weakened.
        let mut last_kept: Option<(&Term, i64)> = None;
        for term in terms.iter().rev().filter(is_other) {
            let lower = to.lower(term.var);
            let free = to.free_lower(term.var).min(lower);
            let price = term.times(lower) - term.times(free);
            if free != UNBOUNDED && price <= surplus {
                surplus -= price;
                to.add(term.var.at_least(free));
            } else if *weakening == Weakening::Finest
                && last_kept.is_some_and(|(kept, _)| kept.coefficient < term.coefficient)
            {
                to.add(term.var.at_least(lower));
            } else if let Some((kept, lower)) = last_kept.replace((term, lower)) {
                to.add(kept.var.at_least(lower));
            }
        }
        if let Some((term, lower)) = last_kept {
            let weakest = i64::try_from(i128::from(lower) - divide(surplus, term));
            to.add(term.var.at_least(weakest.unwrap_or(lower)));
        }
    }
}

/// `amount / coefficient` rounded down, avoiding the slow wide division where it can.
fn divide(amount: i128, term: &Term) -> i128 {
    match i64::try_from(amount) {
        _ if term.coefficient == 1 => amount,
        Ok(narrow) => narrow.div_euclid(term.coefficient).into(),
        Err(_) => amount.div_euclid(term.coefficient.into()),
    }
}

/// Gives `var` an upper bound that is not below its lower bound.
fn limit_above(var: Var, upper: i128, row: u32, domains: &mut Domains) {
    if let Some(twin_lower) = integer_move(-var, -upper, domains) {
        domains.push((-var).at_least(twin_lower), Reason::IntegerRow(row));
    }
}
