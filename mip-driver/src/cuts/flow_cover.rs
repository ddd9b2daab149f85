//! Flow covers, for rows whose continuous columns are switched on by binaries.
//!
//! Read the row as a node with flows in and out, each with `0 ≤ flow ≤ capacity · open`. A flow cover
//! is a set of arcs whose capacities, if they are all open, exceed the node's limit by some `λ > 0`.
//! Its inequality is the lifted cover of a knapsack in which the cover's arcs are measured from
//! their capacities, and every other arc from whichever bound adds more violation. So this file only
//! chooses those bounds, which are often not the nearest ones; `cover` and `mir` do the lifting.

use super::base_row::Anchor;
use super::cut::{AT_BOUND, is_fractional};
use super::slack_form::SlackForm;
use crate::numerics::Side;

/// A term of the row, measured from its lower bound and scaled by its coefficient.
struct Arc {
    variable: usize,
    is_inflow: bool,
    flow: f64,
    capacity: f64,
    /// The value of its switch, or one if it has none.
    open: f64,
    /// The bound that says `flow ≤ capacity · open`.
    capacity_anchor: Anchor,
}

impl Arc {
    fn new(relaxation: &SlackForm, variable: usize, coefficient: f64) -> Option<Self> {
        let point = relaxation.point();
        let (lower, upper) = (point.lower[variable], point.upper[variable]);
        let flow = relaxation.simple_distance(variable, Side::Lower);
        let switch = relaxation.variable_bound(variable, Side::Upper).filter(|bound| {
            !point.is_integer[variable]
                && bound.slope > 0.0
                && (bound.constant - lower).abs() <= AT_BOUND
                && point.upper[bound.trigger] == 1.0
        });
        let (capacity, open, capacity_anchor) = match switch {
            Some(bound) => {
                (bound.slope, point.values[bound.trigger], Anchor::Variable(Side::Upper))
            }
            None if point.is_integer[variable] => {
                (upper - lower, flow / (upper - lower), Anchor::Simple(Side::Upper))
            }
            None => (upper - lower, 1.0, Anchor::Simple(Side::Upper)),
        };
        let (flow, capacity) = (flow * coefficient.abs(), capacity * coefficient.abs());
        let is_inflow = coefficient > 0.0;
        lower.is_finite().then_some(Self {
            variable,
            is_inflow,
            flow,
            capacity,
            open,
            capacity_anchor,
        })
    }

    /// How nearly the point has the arc as a cover would: an inflow open, an outflow closed.
    fn fit(&self) -> f64 {
        if self.is_inflow { self.open } else { 1.0 - self.open }
    }

    fn is_candidate(&self) -> bool {
        self.capacity.is_finite() && self.flow > AT_BOUND
    }
}

/// The variables of `terms ≤ rhs` to measure from their capacity, sorted, each with that anchor.
/// All others are to be measured from their lower bound.
pub(super) fn anchors(
    relaxation: &SlackForm,
    terms: &[(usize, f64)],
    rhs: f64,
) -> Option<Vec<(usize, Anchor)>> {
    let point = relaxation.point();
    let (mut arcs, mut limit) = (Vec::with_capacity(terms.len()), rhs);
    for &(variable, coefficient) in terms {
        if variable >= relaxation.column_count {
            limit -= coefficient * point.values[variable];
        } else {
            arcs.push(Arc::new(relaxation, variable, coefficient)?);
            limit -= coefficient * point.lower[variable];
        }
    }
    let is_switched = |arc: &Arc| matches!(arc.capacity_anchor, Anchor::Variable(_));
    if !arcs.iter().any(|arc| is_switched(arc) && is_fractional(arc.open)) {
        return None;
    }
    let (is_in_cover, excess) = find_cover(&mut arcs, limit)?;
    let uses_capacity = |arc: &Arc| {
        let threshold = if arc.is_inflow { arc.capacity - excess } else { excess };
        is_switched(arc) && arc.flow >= threshold * arc.open - AT_BOUND
    };
    let mut anchors: Vec<_> = (arcs.iter().zip(is_in_cover))
        .filter(|&(arc, is_in_cover)| is_in_cover || uses_capacity(arc))
        .map(|(arc, _)| (arc.variable, arc.capacity_anchor))
        .collect();
    anchors.sort_unstable_by_key(|&(variable, _)| variable);
    Some(anchors)
}

/// Starts with every used outflow in the cover. Then it adds inflows and takes out outflows, the
/// best fit first, until there is an excess. Returns which of the reordered arcs are in the cover.
fn find_cover(arcs: &mut [Arc], limit: f64) -> Option<(Vec<bool>, f64)> {
    let loss = |arc: &Arc| (1.0 - arc.fit()) / arc.capacity;
    arcs.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
    let mut is_in_cover: Vec<bool> =
        arcs.iter().map(|arc| arc.is_candidate() && !arc.is_inflow).collect();
    let outflows = arcs.iter().filter(|arc| arc.is_candidate() && !arc.is_inflow);
    let mut excess = -limit - outflows.map(|arc| arc.capacity).sum::<f64>();
    for (place, arc) in arcs.iter().enumerate() {
        if excess <= AT_BOUND && arc.is_candidate() && arc.fit() > AT_BOUND {
            is_in_cover[place] = arc.is_inflow;
            excess += arc.capacity;
        }
    }
    (excess > AT_BOUND).then_some((is_in_cover, excess))
}
