//! What [`Model::explain`] answers.

use super::{Member, Part};
use crate::control::Status;
use crate::model::{Model, Variable};

/// Why a model has no optimum, if it has none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Explanation {
    /// The model has no solution, and neither has this part of it.
    Infeasible(Subsystem),
    /// The model has solutions, and they improve without end along this ray.
    Unbounded(Ray),
    /// The model has a solution, and its objective is bounded.
    Feasible,
    /// The same, where only the [relaxation](crate::Options::relax) was asked about.
    FeasibleRelaxation,
    /// The run ended for this reason before anything was known.
    Undecided(Status),
}

/// Members of a model that no point satisfies together, given the kinds of their variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Subsystem {
    /// Sorted.
    pub(super) members: Vec<Member>,
    /// Sorted.
    pub(super) undecided: Vec<Member>,
    pub(super) shortfall: Option<Status>,
    /// Whether the members could hold if each were missed by the tolerance.
    pub(super) is_slight: bool,
    pub(super) is_relaxed: bool,
}

impl Subsystem {
    /// The members in the model's order: rows, then sets, then bounds.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The members that were not shown to be necessary, in the same order.
    pub fn undecided(&self) -> &[Member] {
        &self.undecided
    }

    /// Whether, for each member, a checked point satisfies all the others.
    pub fn is_irreducible(&self) -> bool {
        self.undecided.is_empty()
    }

    /// What left members undecided when the search ended: a limit, an interrupt or numerical
    /// trouble. [`Status::NodeLimit`] stands for the limit on the effort of a single test.
    pub fn shortfall(&self) -> Option<Status> {
        self.shortfall
    }

    /// The members and their variables as a model of their own, with no objective. Members that
    /// `model` does not have are left out.
    pub fn to_model(&self, model: &Model) -> Model {
        let members = self.members.iter().copied().filter(|member| member.name(model).is_some());
        Part::new(model, members.collect(), self.is_relaxed).into_model()
    }
}

/// A direction that leads from a solution to ever better ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Ray {
    pub(super) steps: Vec<(Variable, f64)>,
    pub(super) slope: f64,
    pub(super) is_relaxed: bool,
}

impl Ray {
    /// The variables that move, each with its step. The longest step has length one.
    pub fn steps(&self) -> &[(Variable, f64)] {
        &self.steps
    }

    /// The change of the objective with each step.
    pub fn slope(&self) -> f64 {
        self.slope
    }
}
