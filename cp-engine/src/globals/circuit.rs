//! Circuit: successors that form one cycle through all nodes.
//!
//! The successors are a permutation, so the arcs that are fixed form paths and cycles. The last
//! node of a path may not lead back to its first while a node off the path must be visited.

use crate::domain::{Bound, Failure, Var};
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::{Inference, Priority, Propagator, Term, both_bounds};

/// Which nodes a cycle must pass through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visits {
    All,
    /// Those that are not their own successors.
    Some,
}

impl Engine {
    /// Requires one cycle through all nodes, where `successors[i]` is the node after `i`, counting
    /// from 0.
    ///
    /// The successors are [all different](Self::add_all_different), and an arc that would close a
    /// shorter cycle is ruled out. Each arc within the successors' bounds gets a literal, which is
    /// the one that [`equals`](Self::equals) gives.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let next = engine.new_integers(4, 0..4)?;
    /// engine.add_circuit(&next)?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 6);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_circuit(
        &mut self,
        successors: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        self.terms(successors).and_then(|successors| self.require_cycle(&successors, Visits::All))
    }

    pub(super) fn require_cycle(
        &mut self,
        successors: &[Term],
        visits: Visits,
    ) -> Result<(), Error> {
        let last = successors.len() as i128 - 1;
        successors.iter().try_for_each(|&successor| self.confine(successor, 0, last))?;
        if last <= 0 || self.kernel.is_infeasible {
            return Ok(());
        }
        let mut nodes = Vec::new();
        for (&successor, own) in successors.iter().zip(0..) {
            let heads = self.root_values(successor);
            let arcs = heads.clone().map(|head| self.term_equals(successor, head));
            let arcs = arcs.collect::<Result<_, _>>()?;
            let node = Node { successor, first_head: *heads.start() as usize, arcs };
            if let Some(self_loop) = node.arc(own).filter(|_| visits == Visits::All) {
                self.add_disjunction(&[!self_loop])?;
            }
            nodes.push(node);
        }
        if visits == Visits::All {
            self.structure.circuits.push(successors.to_vec());
        }
        self.require_all_different(successors)?;
        self.add_propagator(Subtours { nodes, ..Subtours::default() })
    }
}

struct Node {
    successor: Term,
    /// The head of the first of `arcs`.
    first_head: usize,
    arcs: Vec<Bound>,
}

impl Node {
    /// The literal that `head` is the successor, unless the root rules that out.
    fn arc(&self, head: usize) -> Option<Bound> {
        self.arcs.get(head.checked_sub(self.first_head)?).copied()
    }

    /// The successor and the literal of its arc, once it is fixed.
    fn fixed_arc(&self, inference: &Inference<'_>) -> Option<(usize, Bound)> {
        let head = self.successor.shifted(inference.value(self.successor.var)?) as usize;
        Some((head, self.arc(head)?))
    }
}

/// The vectors after `nodes` are scratch space.
#[derive(Default)]
struct Subtours {
    nodes: Vec<Node>,
    /// By node, its fixed arc to another node, until a path has taken it.
    next: Vec<Option<(usize, Bound)>>,
    has_predecessor: Vec<bool>,
    /// The nodes that cannot be their own successors.
    required: Vec<usize>,
    /// By node, the first node of the last path that it was on.
    path_of: Vec<usize>,
    path: Vec<Bound>,
}

impl Subtours {
    /// Takes the fixed arcs from `first` on, and keeps them from closing too early.
    fn follow(&mut self, first: usize, inference: &mut Inference<'_>) -> Result<(), Failure> {
        if self.next[first].is_none() {
            return Ok(());
        }
        self.path.clear();
        self.path_of[first] = first;
        let mut last = first;
        while let Some((head, arc)) = self.next[last].take() {
            self.path.push(arc);
            self.path_of[head] = first;
            last = head;
        }
        let arcs = self.path.iter().copied();
        let is_off_path = |&node: &usize| self.path_of[node] != first;
        let stays = |node: usize| self.nodes[node].arc(node);
        if let Some(missed) = self.required.iter().copied().find(is_off_path) {
            let reasons = arcs.chain(stays(missed).map(|stays| !stays));
            let closing = self.nodes[last].arc(first);
            if last == first {
                return Err(inference.fail_because(reasons));
            }
            closing.map_or(Ok(()), |closing| inference.infer_because(!closing, reasons))
        } else if last == first {
            let mut left_out = (0..self.nodes.len()).filter(is_off_path).filter_map(stays);
            left_out.try_for_each(|stays| inference.infer_because(stays, arcs.clone()))
        } else {
            Ok(())
        }
    }
}

impl Propagator for Subtours {
    fn watches(&self) -> Vec<Var> {
        let loops = self.nodes.iter().enumerate().filter_map(|(own, node)| node.arc(own));
        let mut watches = both_bounds(self.nodes.iter().map(|node| node.successor));
        watches.extend(loops.map(|stays| (!stays).var()));
        watches
    }

    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
        let count = self.nodes.len();
        inference.count_work(12 * count);
        self.next.clear();
        self.required.clear();
        for (own, node) in self.nodes.iter().enumerate() {
            self.next.push(node.fixed_arc(inference).filter(|&(head, _)| head != own));
            if node.arc(own).is_none_or(|stays| inference.is_true(!stays)) {
                self.required.push(own);
            }
        }
        self.path_of.clear();
        self.path_of.resize(count, usize::MAX);
        self.has_predecessor.clear();
        self.has_predecessor.resize(count, false);
        for &(head, _) in self.next.iter().flatten() {
            self.has_predecessor[head] = true;
        }
        // Paths go first, each from its start. The arcs that they leave lie on cycles.
        for is_cycle in [false, true] {
            for first in 0..count {
                if self.has_predecessor[first] == is_cycle {
                    self.follow(first, inference)?;
                }
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
