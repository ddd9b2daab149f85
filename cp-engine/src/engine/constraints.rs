//! Stating constraints: relations, with or without a condition, and logic over literals.
//!
//! A relation comes down to rows that hold under a condition. A sum that must avoid a range is
//! below it or above it, and a new Boolean says which; the search can then learn about the order.
//! On small domains `x ≠ y + c` is stated value by value, which also makes holes in them.

use super::linear::Linear;
use super::{Engine, Error};
use crate::domain::{Bound, MAX_VALUE, Var};
use crate::model::{Claim, Expression, Range, Relation};
use crate::propagate::{Inequality, Origin};
use crate::search::Kernel;

/// `x ≠ y + c` is stated for each value that its sides share, up to this many. That is 1 kB.
const MOST_SHARED_VALUES: i128 = 128;

type Terms = [(Var, i64)];

/// A relation that has been checked, so that stating it cannot be refused halfway.
struct Checked {
    claim: CheckedClaim,
    is_true: bool,
}

enum CheckedClaim {
    Within(Vec<(Var, i64)>, Range),
    Any(Vec<Checked>),
}

/// # Constraints
///
/// Each may be added between solves, and what was learned stays. One that cannot be satisfied is no
/// error: it makes the model infeasible.
impl Engine {
    /// Requires a [`Relation`] or a literal to hold.
    pub fn add(&mut self, relation: impl Into<Relation>) -> Result<(), Error> {
        let relation = self.check(relation.into())?;
        self.require_checked(None, relation)
    }

    /// Requires the relation to hold whenever `condition` does. This is half reification: if the
    /// relation cannot hold then the condition is false, but not the other way round.
    ///
    /// The condition is a literal, or a relation such as `x.equal_to(2)`.
    pub fn add_if(
        &mut self,
        condition: impl Into<Relation>,
        relation: impl Into<Relation>,
    ) -> Result<(), Error> {
        let (condition, relation) = (condition.into(), self.check(relation.into())?);
        let condition = match condition.as_literal() {
            Some(literal) => self.require_bounds(&[literal]).map(|()| literal)?,
            None => self.reify(condition)?,
        };
        self.require_checked(Some(condition), relation)
    }

    /// A literal that holds exactly when the relation does.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (x, y) = (engine.new_integer(0..=3)?, engine.new_integer(0..=3)?);
    /// let is_tie = engine.reify(x.equal_to(y))?;
    /// assert_eq!(engine.solver().maximize(x - y + 5 * is_tie)?.bound, Some(5));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn reify(&mut self, relation: impl Into<Relation>) -> Result<Bound, Error> {
        let relation = self.check(relation.into())?;
        self.reify_checked(relation)
    }

    /// Requires at least one of the literals to hold: a clause. For relations, see
    /// [`Relation::or`].
    #[doc(alias = "add_clause")]
    pub fn add_disjunction(&mut self, literals: &[Bound]) -> Result<(), Error> {
        self.require_bounds(literals).map(|()| self.insert_disjunction(literals, Origin::Model))
    }

    /// Requires at most one of the literals to hold.
    ///
    /// Add these and [exactly-one](Self::add_exactly_one) constraints early: they strengthen the
    /// sums over the same literals that come after them.
    pub fn add_at_most_one(&mut self, literals: &[Bound]) -> Result<(), Error> {
        self.add(literals.iter().sum::<Expression>().at_most(1))
    }

    /// Requires exactly one of the literals to hold.
    pub fn add_exactly_one(&mut self, literals: &[Bound]) -> Result<(), Error> {
        self.add(literals.iter().sum::<Expression>().equal_to(1))
    }

    fn check(&mut self, Relation { claim, is_true }: Relation) -> Result<Checked, Error> {
        let claim = match claim {
            Claim::Within(expression, (lower, upper)) => {
                let Linear { terms, constant } = self.linear(&expression)?;
                let shifted = |end: Option<i128>| end.map(|end| end - i128::from(constant));
                CheckedClaim::Within(terms, (shifted(lower), shifted(upper)))
            }
            Claim::Any(parts) => {
                let parts = parts.into_iter().map(|part| self.check(part));
                CheckedClaim::Any(parts.collect::<Result<_, _>>()?)
            }
        };
        Ok(Checked { claim, is_true })
    }

    fn require_checked(
        &mut self,
        condition: Option<Bound>,
        relation: Checked,
    ) -> Result<(), Error> {
        match (relation.claim, relation.is_true) {
            (CheckedClaim::Within(terms, range), is_inside) => {
                self.require(condition, &terms, range, is_inside)
            }
            (CheckedClaim::Any(parts), true) => {
                self.reify_each(parts).map(|literals| self.require_any(condition, &literals))
            }
            (CheckedClaim::Any(parts), false) => parts.into_iter().try_for_each(|part| {
                self.require_checked(condition, Checked { is_true: !part.is_true, ..part })
            }),
        }
    }

    fn reify_each(&mut self, relations: Vec<Checked>) -> Result<Vec<Bound>, Error> {
        relations.into_iter().map(|relation| self.reify_checked(relation)).collect()
    }

    fn reify_checked(&mut self, Checked { claim, is_true }: Checked) -> Result<Bound, Error> {
        let literal = match claim {
            CheckedClaim::Any(parts) => self.reify_each(parts).map(|any| self.disjunction(&any))?,
            CheckedClaim::Within(terms, range) => match self.literal_for(&terms, range)? {
                Some(literal) => literal,
                None => {
                    let literal = self.new_auxiliary_boolean();
                    self.require(Some(literal), &terms, range, true)?;
                    self.require(Some(!literal), &terms, range, false)?;
                    literal
                }
            },
        };
        Ok(if is_true { literal } else { !literal })
    }

    /// The literal that a lone variable is in the range, if the relation is that simple.
    fn literal_for(&mut self, terms: &Terms, range: Range) -> Result<Option<Bound>, Error> {
        let narrow = |end: i128| (end.abs() <= MAX_VALUE.into()).then_some(end as i64);
        let (var, range) = match *terms {
            [(var, 1)] => (var, range),
            [(var, -1)] => (-var, range),
            _ => return Ok(None),
        };
        Ok(match (range.0.map(narrow), range.1.map(narrow)) {
            (Some(Some(lower)), None) => Some(var.at_least(lower)),
            (None, Some(Some(upper))) => Some(var.at_most(upper)),
            (Some(Some(lower)), Some(Some(upper))) if lower == upper => {
                Some(self.equals(var, lower)?)
            }
            _ => None,
        })
    }

    fn require(
        &mut self,
        condition: Option<Bound>,
        terms: &Terms,
        range: Range,
        is_inside: bool,
    ) -> Result<(), Error> {
        if is_inside {
            self.require_inside(condition, terms, range);
        } else if let Some(inside) = self.literal_for(terms, range)? {
            self.require_any(condition, &[!inside]);
        } else if let Some(clashes) = self.clashing_values(terms, range) {
            for [(first, value), (second, other)] in clashes {
                let clause = [!self.equals(first, value)?, !self.equals(second, other)?];
                self.require_any(condition, &clause);
            }
        } else {
            self.require_outside(condition, terms, range);
        }
        Ok(())
    }

    fn require_any(&mut self, condition: Option<Bound>, literals: &[Bound]) {
        let excuse = condition.map(|condition| !condition);
        let clause: Vec<Bound> = literals.iter().copied().chain(excuse).collect();
        self.insert_disjunction(&clause, Origin::Model);
    }

    pub(crate) fn require_inside(&mut self, condition: Option<Bound>, terms: &Terms, range: Range) {
        if let (None, (Some(sum), Some(same))) = (condition, range)
            && sum == same
        {
            self.structure.note_equation(terms, sum, &self.kernel.domains);
        }
        for (terms, limit) in inequalities(terms, range) {
            let row = |kernel: &Kernel| Inequality::new(terms.clone(), limit, &kernel.domains);
            // A long row takes its condition as a 0/1 variable.
            self.return_to_root();
            let is_short = row(&self.kernel).is_short();
            let condition = condition.map(|c| if is_short { c } else { self.as_boolean(c) });
            self.at_root(|kernel| {
                let (row, is_equation) = (row(kernel), range.0 == range.1);
                kernel.propagators.add_conditional(condition, row, is_equation, &mut kernel.domains)
            });
        }
    }

    fn require_outside(&mut self, condition: Option<Bound>, terms: &Terms, range: Range) {
        let below = range.0.map(|lower| (None, Some(lower - 1)));
        let above = range.1.map(|upper| (Some(upper + 1), None));
        match (below, above) {
            (None, None) => self.require_any(condition, &[]),
            (Some(side), None) | (None, Some(side)) => self.require_inside(condition, terms, side),
            (Some(below), Some(above)) => {
                let is_below = self.new_auxiliary_boolean();
                let is_above =
                    if condition.is_some() { self.new_auxiliary_boolean() } else { !is_below };
                self.require_any(condition, &[is_below, is_above]);
                self.require_inside(Some(is_below), terms, below);
                self.require_inside(Some(is_above), terms, above);
            }
        }
    }

    /// For `±x ± y ≠ c`, the pairs of values that it rules out, if they are few.
    fn clashing_values(
        &self,
        terms: &Terms,
        range: Range,
    ) -> Option<impl Iterator<Item = [(Var, i64); 2]> + use<>> {
        let &[(first, a @ (1 | -1)), (second, b @ (1 | -1))] = terms else { return None };
        let sum = range.0.filter(|_| range.0 == range.1)?;
        let [first, second] = [(first, a), (second, b)].map(|(x, c)| if c > 0 { x } else { -x });
        let lower = |var: Var| i128::from(self.kernel.domains.root_lower(var));
        let least = lower(first).max(sum + lower(-second));
        let greatest = (-lower(-first)).min(sum - lower(second));
        let ends = [least, greatest, sum - least, sum - greatest];
        let is_few = greatest - least < MOST_SHARED_VALUES
            && ends.iter().all(|end| end.abs() <= MAX_VALUE.into());
        let pair = move |value: i128| [(first, value as i64), (second, (sum - value) as i64)];
        is_few.then(|| (least..=greatest).map(pair))
    }
}

/// The rows `Σ terms ≤ limit` that keep a sum in a range.
pub(super) fn inequalities(
    terms: &Terms,
    (lower, upper): Range,
) -> impl Iterator<Item = (impl Iterator<Item = (Var, i64)> + Clone, i128)> {
    let sides = [(1, upper), (-1, lower.map(|lower| -lower))].into_iter();
    sides.filter_map(move |(sign, limit)| {
        Some((terms.iter().map(move |&(var, weight)| (var, sign * weight)), limit?))
    })
}
