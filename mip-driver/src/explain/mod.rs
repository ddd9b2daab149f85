//! Why a model has no optimum: an irreducible infeasible subsystem, or a ray. And its cheapest `repair`.
//!
//! A `part` of the model has members that switch on and off. Three `trials` ask whether those that
//! are on can hold together: the `relaxation`, the engine's `cores`, and a whole solve. The `filter`
//! switches members off until each one that is left is known to be necessary.

mod cores;
mod describe;
mod explanation;
mod families;
mod farkas_lp;
mod filter;
mod member;
mod part;
mod ray;
mod repair;
mod rotation;
mod trials;

pub use explanation::{Explanation, Ray, Subsystem};
#[cfg(feature = "cli")]
pub(crate) use families::families;
pub use member::Member;
pub use repair::{Change, Repair, RepairWeights};

use self::filter::Filter;
use self::part::Part;
use self::trials::{Context, Effort, Trials};
use crate::control::{OptionError, Options, Status};
use crate::model::Model;

/// Whether the members that are switched on can hold together.
enum Answer {
    /// They cannot, and neither can those of them that have these positions in the part.
    Infeasible(Vec<usize>),
    /// They hold at this point, which has been checked.
    Feasible(Vec<f64>),
    Unknown(Status),
}

impl Model {
    /// Says why the model is infeasible or unbounded, or that it is neither.
    ///
    /// Of the options, the time limit, the interrupt, the seed, `threads`, `relax` and the tuning count.
    ///
    /// ```
    /// use mip_driver::{Explanation, Model, Options, VariableKind};
    ///
    /// let mut model = Model::new();
    /// let trucks = model.add_variable("trucks", VariableKind::Integer, 0.0, 9.0)?;
    /// model.add_row("load", (10.0 * trucks).at_least(25.0))?;
    /// model.add_row("drivers", trucks.at_most(4.0))?;
    /// model.add_row("budget", (7.0 * trucks).at_most(20.0))?;
    ///
    /// let Explanation::Infeasible(subsystem) = model.explain(&Options::new())? else {
    ///     unreachable!("three trucks cost 21")
    /// };
    /// let names: Vec<_> = subsystem.members().iter().filter_map(|m| m.name(&model)).collect();
    /// assert_eq!(names, ["load", "budget"]);
    /// assert!(subsystem.is_irreducible());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, options: &Options) -> Result<Explanation, OptionError> {
        self.explain_with(options, |_| {})
    }

    /// Like [`explain`](Self::explain), and shows `observer` the smallest infeasible subsystem so
    /// far, each time more is known of it.
    pub fn explain_with(
        &self,
        options: &Options,
        mut observer: impl FnMut(&Subsystem),
    ) -> Result<Explanation, OptionError> {
        options.validate()?;
        Ok(explain(self, &Context::new(options), &mut observer))
    }
}

fn explain(
    model: &Model,
    context: &Context<'_>,
    observer: &mut dyn FnMut(&Subsystem),
) -> Explanation {
    let relax = context.options.relax;
    let mut trials = Trials::new(Part::new(model, Member::all(model, relax), relax));
    match trials.run(Effort::Unlimited, context) {
        Answer::Infeasible(proof) => {
            Explanation::Infeasible(Filter::new(model, trials, context, observer).run(&proof))
        }
        Answer::Feasible(_) => match ray::find(model, context) {
            Ok(Some(ray)) => Explanation::Unbounded(ray),
            Ok(None) if relax => Explanation::FeasibleRelaxation,
            Ok(None) => Explanation::Feasible,
            Err(status) => Explanation::Undecided(status),
        },
        Answer::Unknown(status) => Explanation::Undecided(status),
    }
}
