//! A feasibility tolerance above the usual one.
//!
//! A search that was given the room from the start would spend it on the objective. So the model
//! is solved as it is, and with wider sides only if that gives no solution.

use super::session::{self, Extras};
use crate::control::{Event, Options, Outcome, Status};
use crate::model::Model;
use crate::numerics::tolerance::FEASIBILITY;

/// Returns the wider model too, if it was needed.
pub(super) fn solve(
    model: &Model,
    options: &Options,
    extras: &mut Extras<'_>,
    observer: &mut dyn FnMut(Event<'_>),
) -> (Outcome, Option<Model>) {
    let strict = session::solve(model, options, extras, observer);
    let is_refuted = match strict.status {
        Status::Infeasible | Status::Cutoff => true,
        status => status == Status::NumericalTrouble && strict.solution.is_none(),
    };
    let tolerance = options.feasibility_tolerance;
    if !is_refuted || tolerance <= FEASIBILITY {
        return (strict, None);
    }
    observer(Event::Note("searching again, with the sides widened by the feasibility tolerance"));
    let options = options.after(strict.statistics.time, strict.statistics.nodes);
    let widened = widened(model, tolerance - FEASIBILITY, options.relax);
    let mut outcome = session::solve(&widened, &options, extras, observer);
    outcome.statistics.add(&strict.statistics);
    if outcome.solution.is_some() {
        let text = format!("the solution may miss rows by the feasibility tolerance {tolerance:e}");
        observer(Event::Warning(&text));
    }
    (outcome, Some(widened))
}

/// The model with each side moved outward by this share of its size, or of 1 if that is more.
fn widened(model: &Model, share: f64, relax: bool) -> Model {
    let mut widened = model.clone();
    for row in 0..model.row_count() {
        let is_whole = !relax && model.has_whole_activity(row);
        let sides = [(&mut widened.row_lower[row], -1.0), (&mut widened.row_upper[row], 1.0)];
        for (side, outward) in sides {
            if side.is_finite() && !(is_whole && side.fract() == 0.0) {
                *side += outward * share * side.abs().max(1.0);
            }
        }
    }
    widened
}
