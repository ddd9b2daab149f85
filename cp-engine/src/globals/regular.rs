//! Regular: the terms spell a word that an automaton accepts.
//!
//! The automaton is unrolled into one layer of edges for each term, and only the edges on a path
//! from the start to an accepting state are kept. States and edges get literals. Each needs a
//! neighbour on both sides, and each value an edge, so unit propagation removes every value that is
//! on no path.

use std::collections::{BTreeMap, BTreeSet};

use crate::domain::Bound;
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

/// By the state before a term and the state after it, the values that lead from one to the other.
type Layer = BTreeMap<(usize, usize), Vec<i64>>;

/// The literal of each state that a path may be in between two terms.
type States = BTreeMap<usize, Bound>;

impl Engine {
    /// Requires the values of the terms to lead an automaton from `start` to an accepting state.
    /// A transition is `(from, value, to)`, and a state may have several for one value.
    ///
    /// If no variable is repeated, every value that is left belongs to an accepted word.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let works_at_night = engine.new_integers(5, 0..=1)?;
    /// // State 1 follows a night, and allows no second one.
    /// engine.add_regular(&works_at_night, 0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)], &[0, 1])?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 13);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "automaton")]
    pub fn add_regular(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        start: usize,
        transitions: impl IntoIterator<Item = (usize, i64, usize)>,
        accepting: &[usize],
    ) -> Result<(), Error> {
        let terms = self.terms(terms)?;
        let mut layers = self.unroll(&terms, start, &transitions.into_iter().collect());
        let mut useful: BTreeSet<usize> = accepting.iter().copied().collect();
        for layer in layers.iter_mut().rev() {
            layer.retain(|(_, to), _| useful.contains(to));
            useful = layer.keys().map(|&(from, _)| from).collect();
        }
        if !useful.contains(&start) {
            return self.add_disjunction(&[]);
        }
        let mut states = States::from([(start, self.truth())]);
        for (&term, layer) in terms.iter().zip(&layers) {
            states = self.require_layer(term, layer, &states)?;
        }
        Ok(())
    }

    /// The edges that can be reached from the start.
    fn unroll(
        &self,
        terms: &[Term],
        start: usize,
        transitions: &BTreeSet<(usize, i64, usize)>,
    ) -> Vec<Layer> {
        let mut reached = BTreeSet::from([start]);
        let leaving = |&from: &usize| transitions.range((from, i64::MIN, 0)..=(from, i64::MAX, !0));
        let next_layer = |&term: &Term| {
            let mut layer = Layer::new();
            for &(from, value, to) in reached.iter().flat_map(leaving) {
                if self.is_possible(term, value.into()) {
                    layer.entry((from, to)).or_default().push(value);
                }
            }
            reached = layer.keys().map(|&(_, to)| to).collect();
            layer
        };
        terms.iter().map(next_layer).collect()
    }

    /// States the clauses of one layer, and gives the states after it.
    fn require_layer(
        &mut self,
        term: Term,
        layer: &Layer,
        before: &States,
    ) -> Result<States, Error> {
        self.require_member(term, layer.values().flatten().map(|&value| value..=value))?;
        let mut leaving: BTreeMap<usize, Vec<Bound>> = BTreeMap::new();
        let mut entering = leaving.clone();
        let mut supports: BTreeMap<i64, Vec<Bound>> = BTreeMap::new();
        for (&(from, to), values) in layer {
            let is_only_way = layer.range((from, 0)..=(from, !0)).nth(1).is_none();
            let edge = if is_only_way { before[&from] } else { self.new_auxiliary_boolean() };
            self.add_disjunction(&[!edge, before[&from]])?;
            let mut clause = vec![!edge];
            for &value in values {
                clause.push(self.term_equals(term, value.into())?);
                supports.entry(value).or_default().push(edge);
            }
            self.add_disjunction(&clause)?;
            leaving.entry(from).or_default().push(edge);
            entering.entry(to).or_default().push(edge);
        }
        for (from, mut edges) in leaving {
            edges.push(!before[&from]);
            self.add_disjunction(&edges)?;
        }
        for (value, mut edges) in supports {
            edges.push(!self.term_equals(term, value.into())?);
            self.add_disjunction(&edges)?;
        }
        Ok(entering.into_iter().map(|(to, edges)| (to, self.disjunction(&edges))).collect())
    }
}
