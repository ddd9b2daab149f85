//! No-overlap of rectangles.
//!
//! Each pair gets a literal for each side on which one can lie of the other. The rectangles that
//! cross one line must also fit along it, which is a cumulative resource in each direction.
//! Those that cross one line wherever they lie are a no-overlap resource along it.

use super::task::{Amount, Span, Task};
use crate::domain::MAX_VALUE;
use crate::engine::{Engine, Error};

/// With fewer rectangles, their pairs see all that a resource would.
const FEWEST_FOR_RESOURCE: usize = 3;

impl Engine {
    /// Requires that no two rectangles overlap. A rectangle is a pair of tasks: its position and
    /// size along each axis. It occupies nothing if either task is absent or has duration 0.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// # use cp_engine::Task;
    /// // Three squares of side 2, in a strip of height 5.
    /// let (x, y) = (engine.new_integers(3, 0..=9)?, engine.new_integers(3, 0..=3)?);
    /// engine.add_no_overlap_2d((0..3).map(|i| [Task::new(x[i], 2), Task::new(y[i], 2)]))?;
    /// assert_eq!(engine.solver().minimize(x[0] + x[1] + x[2])?.bound, Some(2));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "diffn")]
    pub fn add_no_overlap_2d(
        &mut self,
        rectangles: impl IntoIterator<Item = [Task; 2]>,
    ) -> Result<(), Error> {
        let (sides, []) = self.checked_spans(rectangles.into_iter().flatten(), [])?;
        let mut rectangles = Vec::new();
        for pair in sides.chunks(2) {
            if pair.iter().all(|side| self.may_take_time(side)) {
                let presence = match (pair[0].presence, pair[1].presence) {
                    (Some(first), Some(second)) => Some(self.conjunction(first, second)),
                    (first, second) => first.or(second),
                };
                rectangles.push([pair[0], pair[1]].map(|side| Span { presence, ..side }));
            }
        }
        for (index, first) in rectangles.iter().enumerate() {
            rectangles[..index].iter().try_for_each(|second| self.separate(first, second))?;
        }
        if rectangles.len() < FEWEST_FOR_RESOURCE {
            return Ok(());
        }
        for [along, across] in [[0, 1], [1, 0]] {
            let sides: Vec<_> =
                rectangles.iter().map(|sides| (sides[along], sides[across])).collect();
            self.add_projection(&sides)?;
            self.add_stacks(&sides)?;
        }
        Ok(())
    }

    fn separate(&mut self, first: &[Span; 2], second: &[Span; 2]) -> Result<(), Error> {
        let orders = || first.iter().zip(second).flat_map(|(a, b)| [(a, b), (b, a)]);
        if orders().any(|(before, after)| self.always_precedes(before, after)) {
            return Ok(());
        }
        let possible: Vec<_> =
            orders().filter(|(before, after)| self.may_precede(before, after)).collect();
        let conditions = first.iter().chain(second).flat_map(|side| self.conditions_to_run(side));
        let mut clause: Vec<_> = conditions.map(|condition| !condition).collect();
        if let ([], &[(a, b), (c, d)]) = (&clause[..], &possible[..]) {
            let is_before = self.new_auxiliary_boolean();
            self.require_precedence(is_before, a, b)?;
            return self.require_precedence(!is_before, c, d);
        }
        for (before, after) in possible {
            let is_before = self.new_auxiliary_boolean();
            self.require_precedence(is_before, before, after)?;
            clause.push(is_before);
        }
        self.add_disjunction(&clause)
    }

    /// Adds the resource on which each rectangle runs along one side, and demands the other.
    fn add_projection(&mut self, sides: &[(Span, Span)]) -> Result<(), Error> {
        let (mut bottom, mut top) = (i128::MAX, i128::MIN);
        for (_, across) in sides {
            bottom = bottom.min(*self.root_values(across.start).start());
            top = top.max(self.latest_end(across));
        }
        if top - bottom > MAX_VALUE.into() {
            return Ok(());
        }
        let spans = sides.iter().map(|&(along, across)| Span { demand: across.length, ..along });
        let capacity = Amount::constant((top - bottom) as i64);
        self.add_profile(spans.collect(), capacity)
    }

    /// Adds edge finding across each largest set of rectangles whose compulsory parts share a point.
    fn add_stacks(&mut self, sides: &[(Span, Span)]) -> Result<(), Error> {
        let compulsory_part = |(along, across): &(Span, Span)| {
            let (first, last) = self.root_values(along.start).into_inner();
            (last..first + i128::from(along.length.least), Span { demand: Amount::ONE, ..*across })
        };
        let mut parts: Vec<_> = sides.iter().map(compulsory_part).collect();
        parts.retain(|(part, _)| !part.is_empty());
        parts.sort_by_key(|(part, _)| part.start);
        for (index, (part, _)) in parts.iter().enumerate() {
            let stack = parts[..=index].iter().filter(|(other, _)| other.end > part.start);
            let next_start = parts.get(index + 1).map_or(i128::MAX, |(next, _)| next.start);
            if stack.clone().any(|(other, _)| other.end <= next_start) {
                let spans: Vec<Span> = stack.map(|&(_, span)| span).collect();
                if spans.len() >= FEWEST_FOR_RESOURCE {
                    self.structure.ordered_starts.extend(spans.iter().map(|span| span.start.var));
                    self.add_edge_finding(spans, Amount::ONE)?;
                }
            }
        }
        Ok(())
    }
}
