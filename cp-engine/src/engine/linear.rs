//! An expression as the engine takes it in: checked, with its literals turned into variables.

use super::{Engine, Error};
use crate::domain::{Domains, UNBOUNDED, Var};
use crate::model::{Atom, Expression, Range};

/// `Σ coefficient · var + constant`, over distinct unnegated variables in order. No coefficient
/// is 0, and their magnitudes sum to less than `i64::MAX`.
pub(crate) struct Linear {
    pub(crate) terms: Vec<(Var, i64)>,
    pub(crate) constant: i64,
}

impl Linear {
    /// The variable or twin that the terms come down to, if they do.
    pub(crate) fn lone_var(&self) -> Option<Var> {
        match self.terms[..] {
            [(var, 1)] => Some(var),
            [(var, -1)] => Some(-var),
            _ => None,
        }
    }

    /// The least and the greatest value that the bounds at the root allow.
    pub(crate) fn root_range(&self, domains: &Domains) -> Range {
        let end = |sign: i64| {
            let terms = self.terms.iter().map(|&(var, weight)| (var, sign * weight));
            let least = least_sum(terms, |var| domains.root_lower(var))?;
            Some(i128::from(sign) * least + i128::from(self.constant))
        };
        (end(1), end(-1))
    }

    /// Checks that one more term, with the coefficient 1, would fit.
    pub(super) fn require_room(&self) -> Result<(), Error> {
        let weight: i64 = self.terms.iter().map(|term| term.1.abs()).sum();
        if weight + 1 < i64::MAX { Ok(()) } else { Err(Error::Overflow) }
    }
}

/// The least value of a sum, if it has one, where `lower` gives the stored bounds.
pub(super) fn least_sum(
    terms: impl Iterator<Item = (Var, i64)>,
    lower: impl Fn(Var) -> i64,
) -> Option<i128> {
    let least = |(var, weight): (Var, i64)| {
        let lower = lower(if weight > 0 { var } else { -var });
        (lower != UNBOUNDED).then(|| i128::from(weight.abs()) * i128::from(lower))
    };
    terms.map(least).sum()
}

impl Engine {
    /// Checks an expression. It may add auxiliary variables, for literals on general integers.
    pub(crate) fn linear(&mut self, expression: &Expression) -> Result<Linear, Error> {
        if expression.has_overflowed {
            return Err(Error::Overflow);
        }
        let mut constant = i128::from(expression.constant);
        let mut terms = Vec::with_capacity(expression.terms.len());
        for &(atom, weight) in &expression.terms {
            let var = match atom {
                Atom::Var(var) => var,
                Atom::Literal(literal) => {
                    self.require_bounds(&[literal])?;
                    let var = self.as_boolean(literal).var;
                    // The twin of a 0/1 variable runs from -1 to 0.
                    constant += if var.is_negated() { weight.into() } else { 0 };
                    var
                }
            };
            terms.push((var, weight));
        }
        let mut terms = self.integer_terms(&terms)?;
        terms.retain(|term| term.1 != 0);
        Ok(Linear { terms, constant: constant.try_into().map_err(|_| Error::Overflow)? })
    }
}
