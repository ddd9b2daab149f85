//! Driving the engine from a search of your own, such as the tree of a MIP solver.

use super::{Engine, Error};
use crate::domain::{AnyVar, Bound, Domains, RealVar, Reason, Var};
use crate::propagate::RealRow;
use crate::search::Refuted;

/// # Low level: paths and lemmas
impl Engine {
    /// Moves to the node that `path` leads to from the root, and propagates there.
    ///
    /// The levels shared with the last path stay. A failure on the way is analysed, and what is
    /// learned holds everywhere. After an error the bounds are those of an ancestor.
    ///
    /// ```
    /// # use cp_engine::Engine;
    /// let mut engine = Engine::new();
    /// let (x, y) = (engine.new_integer(0..=9)?, engine.new_integer(0..=9)?);
    /// engine.add_linear(&[(x, 1), (y, 2)], ..=10)?;
    /// engine.switch_to(&[x.at_least(4)])?;
    /// assert_eq!(engine.upper(y), Some(3));
    /// assert_eq!(engine.switch_to(&[x.at_least(4), y.at_least(4)]).unwrap_err().depth, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn switch_to(&mut self, path: &[Bound]) -> Result<(), Refuted> {
        self.kernel.set_path(path);
        self.arrive()
    }

    /// Moves to a child of the present node.
    pub fn descend(&mut self, step: Bound) -> Result<(), Refuted> {
        self.kernel.backtrack(self.kernel.node_level());
        self.kernel.path.push(step);
        self.arrive()
    }

    /// Moves to the ancestor whose path has `depth` steps, or to the node itself if it has no more.
    pub fn retract_to(&mut self, depth: usize) -> Result<(), Refuted> {
        self.kernel.shorten_path(depth);
        self.arrive()
    }

    /// The steps from the root to the present node.
    pub fn path(&self) -> &[Bound] {
        &self.kernel.path
    }

    /// The variables whose lower bounds have moved since the first `depth` steps of the path, in
    /// order and with repeats. A negated variable stands for an upper bound.
    pub fn moved_since(&self, depth: usize) -> impl Iterator<Item = AnyVar> {
        let domains = &self.kernel.domains;
        let start = domains.level_end(u32::try_from(depth).unwrap_or(u32::MAX));
        domains.trail()[start..].iter().map(|entry| match entry.var {
            var if domains.is_real(var) => AnyVar::Real(RealVar(var)),
            var => AnyVar::Integer(var),
        })
    }

    /// The integers that are new, or whose bounds may have moved either way, since the last call.
    /// Each comes once, unnegated. With this, a copy of the bounds such as an LP's keeps up with
    /// the engine without reading them all.
    ///
    /// ```
    /// # use cp_engine::Engine;
    /// let mut engine = Engine::new();
    /// let (x, y) = (engine.new_binary(), engine.new_binary());
    /// assert!(engine.take_moved_integers().eq([x, y]));
    /// engine.switch_to(&[y.at_most(0)])?;
    /// assert!(engine.take_moved_integers().eq([y]));
    /// engine.descend(x.at_least(1))?;
    /// engine.retract_to(0)?;
    /// assert!(engine.take_moved_integers().eq([y]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn take_moved_integers(&mut self) -> impl Iterator<Item = Var> + use<> {
        self.kernel.domains.take_moved().into_ones().map(Var::from_index)
    }

    /// Makes the bounds hold at the root, for good, and returns to the present node.
    pub fn tighten_root(&mut self, bounds: &[Bound]) -> Result<(), Refuted> {
        let kernel = &mut self.kernel;
        for &bound in bounds {
            if !kernel.domains.holds_at_root(bound) {
                kernel.backtrack(0);
                kernel.is_infeasible |= kernel.domains.infer(bound, Reason::Given).is_err();
            }
        }
        self.arrive()
    }

    /// Applies, once and at the present node, a *lemma*: a row `Σ coefficient · var ≤ limit` over
    /// distinct variables that every solution satisfies, such as the dual proof of an LP.
    ///
    /// The row is the reason of the bounds that it tightens. If the node fails, that is analysed
    /// like any other failure and the result is `false`; the bounds are then an ancestor's until
    /// the engine is next moved.
    pub fn apply_lemma(&mut self, terms: &[(AnyVar, f64)], limit: f64) -> Result<bool, Error> {
        self.require_lemma(terms, limit)?;
        let objective_var = self.objective_var();
        let kernel = &mut self.kernel;
        let fill = |row: &mut RealRow, domains: &Domains| {
            row.assign(untyped(terms), limit, objective_var, domains)
        };
        let result = kernel.propagators.real_rows.apply_once(fill, &mut kernel.domains);
        let result = result.and_then(|()| kernel.propagate());
        if let Err(failure) = result {
            kernel.learn(failure);
            kernel.settle();
        }
        Ok(result.is_ok() && !kernel.is_infeasible)
    }

    /// Keeps a [lemma](Self::apply_lemma) to propagate at every node, from the next move on. The
    /// engine forgets it when it has been idle and newer lemmas need the room.
    pub fn keep_lemma(&mut self, terms: &[(AnyVar, f64)], limit: f64) -> Result<(), Error> {
        let row = self.lemma_row(terms, limit)?;
        self.kernel.propagators.real_rows.keep_lemma(row, &self.kernel.domains);
        Ok(())
    }

    /// The lemma as a row that can be attached at once.
    pub(super) fn lemma_row(
        &mut self,
        terms: &[(AnyVar, f64)],
        limit: f64,
    ) -> Result<RealRow, Error> {
        self.require_lemma(terms, limit)?;
        let mut row = RealRow::default();
        row.assign(untyped(terms), limit, self.objective_var(), &self.kernel.domains);
        self.kernel.propagators.count(&mut self.kernel.domains);
        Ok(row)
    }

    /// Keeps only conflicts of at most this many bounds, outside a [borrow](Self::borrow).
    pub fn set_longest_conflict(&mut self, length: usize) {
        self.kernel.longest_kept = length;
    }

    /// Checks a lemma without sorting it, if its variables are in order, as those of an LP's are.
    fn require_lemma(&self, terms: &[(AnyVar, f64)], limit: f64) -> Result<(), Error> {
        if !terms.is_sorted_by(|a, b| a.0.index() < b.0.index()) {
            let is_distinct = self.real_terms(terms, limit)?.len() == terms.len();
            return if is_distinct { Ok(()) } else { Err(Error::RepeatedVariable) };
        }
        self.require_own(terms.iter().map(|term| term.0))?;
        let is_finite = limit.is_finite() && terms.iter().all(|term| term.1.is_finite());
        if is_finite { Ok(()) } else { Err(Error::NotFinite) }
    }

    fn arrive(&mut self) -> Result<(), Refuted> {
        let kernel = &mut self.kernel;
        kernel.reach_node()?;
        if let Some(solution) = &mut kernel.debug_solution {
            solution.check_bounds(&kernel.path, &kernel.domains);
        }
        Ok(())
    }
}

fn untyped(terms: &[(AnyVar, f64)]) -> impl Iterator<Item = (Var, f64)> {
    terms.iter().map(|&(var, coefficient)| (var.untyped(), coefficient))
}
