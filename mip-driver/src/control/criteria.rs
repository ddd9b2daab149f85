//! The option that says when `--rapid paper` calls the CP search.

use std::fmt;

/// One of the paper's six criteria, or one of its two settings that ask none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Criterion {
    DualBound,
    Leaves,
    Degeneracy,
    Objective,
    Solutions,
    StrongBranching,
    NoChecks,
    OnlyRoot,
}

const NAMES: [(Criterion, &str); 8] = [
    (Criterion::DualBound, "dualbound"),
    (Criterion::Leaves, "leaves"),
    (Criterion::Degeneracy, "degeneracy"),
    (Criterion::Objective, "obj"),
    (Criterion::Solutions, "nsols"),
    (Criterion::StrongBranching, "sblps"),
    (Criterion::NoChecks, "nochecks"),
    (Criterion::OnlyRoot, "onlyroot"),
];

/// A set of criteria, of which one must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Criteria(u8);

impl Criteria {
    pub(crate) const ALL_SIX: Self = Self(0b11_1111);

    pub(crate) const fn only(criterion: Criterion) -> Self {
        Self(1 << criterion as u8)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Criterion> {
        self.named().map(|(criterion, _)| criterion)
    }

    pub(crate) fn filter(self, holds: impl Fn(Criterion) -> bool) -> Self {
        Self(self.iter().filter(|&each| holds(each)).map(|each| Self::only(each).0).sum())
    }

    /// From names joined by `+` or `,`, or from `all`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let named = |name: &str| match name.trim() {
            "all" => Some(Self::ALL_SIX),
            name => NAMES.iter().find(|entry| entry.1 == name).map(|entry| Self::only(entry.0)),
        };
        text.split(['+', ',']).try_fold(Self(0), |set, name| Some(Self(set.0 | named(name)?.0)))
    }

    fn named(self) -> impl Iterator<Item = (Criterion, &'static str)> {
        NAMES.into_iter().filter(move |entry| self.0 & Self::only(entry.0).0 != 0)
    }
}

impl fmt::Display for Criteria {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.named().map(|entry| entry.1).collect::<Vec<_>>().join("+"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_reads_back_from_its_name() {
        let set = Criteria::parse("obj, leaves").unwrap();
        assert_eq!(set.to_string(), "leaves+obj");
        assert_eq!(Criteria::parse(&Criteria::ALL_SIX.to_string()), Criteria::parse("all"));
        assert_eq!(Criteria::parse("leaves+"), None);
    }
}
