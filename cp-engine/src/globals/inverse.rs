//! Two permutations that undo each other, by making their value literals equivalent.

use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Requires `forward[i] = j` exactly when `backward[j] = i`, where each term is a place in the
    /// other list, counting from 0. Lists of different lengths cannot satisfy that.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (job_of, worker_of) = (engine.new_integers(3, 0..3)?, engine.new_integers(3, 0..3)?);
    /// engine.add_inverse(&job_of, &worker_of)?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 6);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_inverse(
        &mut self,
        forward: impl IntoIterator<Item = impl Into<Expression>>,
        backward: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        let (forward, backward) = self.term_lists(forward, backward)?;
        if forward.len() != backward.len() {
            return self.add_disjunction(&[]);
        }
        let last = forward.len() as i128 - 1;
        forward.iter().chain(&backward).try_for_each(|&term| self.confine(term, 0, last))?;
        for (&there, from) in forward.iter().zip(0..) {
            for (&back, to) in backward.iter().zip(0..) {
                let (goes, returns) = (self.term_equals(there, to)?, self.term_equals(back, from)?);
                self.add_disjunction(&[!goes, returns])?;
                self.add_disjunction(&[goes, !returns])?;
            }
        }
        Ok(())
    }
}
