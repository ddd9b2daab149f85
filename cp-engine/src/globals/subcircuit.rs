//! Subcircuit: a circuit whose nodes may be left out. It shares the circuit's propagator.

use super::circuit::Visits;
use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Like [`add_circuit`](Self::add_circuit), but a node that is its own successor is left out.
    /// The other nodes, if there are any, form one cycle.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let next = engine.new_integers(3, 0..3)?;
    /// engine.add_subcircuit(&next)?; // no cycle, one of three pairs, or one of two tours
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 6);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_subcircuit(
        &mut self,
        successors: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        self.terms(successors).and_then(|successors| self.require_cycle(&successors, Visits::Some))
    }
}
