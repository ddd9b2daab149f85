//! Parity, by a chain of literals that each stand for the parity so far.

use crate::domain::Bound;
use crate::engine::{Engine, Error};

impl Engine {
    /// Requires an odd number of the literals to hold. Negate one of them for an even number.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let switches = [(); 4].map(|()| engine.new_boolean());
    /// engine.add_xor(&switches)?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 8);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "parity")]
    pub fn add_xor(&mut self, literals: &[Bound]) -> Result<(), Error> {
        self.require_bounds(literals)?;
        let [first, middle @ .., last] = literals else { return self.add_disjunction(literals) };
        let mut is_odd = *first;
        for (place, &literal) in middle.iter().enumerate() {
            let is_final = place + 1 == middle.len();
            let next = if is_final { !*last } else { self.new_auxiliary_boolean() };
            for (before, after) in [(is_odd, next), (!is_odd, !next)] {
                self.add_disjunction(&[!before, literal, after])?;
                self.add_disjunction(&[!before, !literal, !after])?;
            }
            is_odd = next;
        }
        self.add_disjunction(&[is_odd, *last])?;
        self.add_disjunction(&[!is_odd, !*last])
    }
}
