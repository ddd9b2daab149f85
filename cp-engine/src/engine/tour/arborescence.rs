//! The cheapest way for each node to choose one successor so that all reach node 0, by Edmonds'
//! algorithm in `O(n²)`. Every tour is such a choice, so its cost bounds theirs.
//!
//! A path of cheapest arcs is grown until it reaches a node that is done. A cycle on it is merged
//! into one *set*, which then needs an arc of its own. The cost of each set's arc is its dual value.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    OnPath,
    Done,
}

/// A node, or a merged cycle of sets.
#[derive(Clone, Copy)]
struct Set {
    state: State,
    /// The set that it was merged into, or else itself.
    parent: usize,
    /// The row of `cheapest` that it owns.
    row: usize,
    /// The tail and the head of its cheapest leaving arc, and what that costs beyond the duals of
    /// the sets inside.
    arc: (usize, usize),
    dual: i64,
}

#[derive(Default)]
pub(super) struct Arborescence {
    count: usize,
    /// The nodes come first, and each set before its parent.
    sets: Vec<Set>,
    /// By set's row and head, the reduced cost and the tail of the cheapest arc.
    cheapest: Vec<(i64, usize)>,
    /// By node, the largest set that holds it.
    outermost: Vec<usize>,
    path: Vec<usize>,
}

impl Arborescence {
    /// Gives the least total cost, for the costs of all arcs by tail and then head.
    pub(super) fn solve(&mut self, count: usize, costs: impl Fn(usize, usize) -> i64) -> i64 {
        self.count = count;
        self.sets.clear();
        self.cheapest.clear();
        for tail in 0..count {
            self.sets.push(Set {
                state: State::New,
                parent: tail,
                row: tail,
                arc: (0, 0),
                dual: 0,
            });
            self.cheapest.extend((0..count).map(|head| (costs(tail, head), tail)));
        }
        self.outermost.clear();
        self.outermost.extend(0..count);
        self.choose_arc(0);
        self.sets[0].state = State::Done;
        for start in 1..count {
            let mut set = self.outermost[start];
            while self.sets[set].state != State::Done {
                self.sets[set].state = State::OnPath;
                self.path.push(set);
                set = self.choose_arc(set);
                if self.sets[set].state == State::OnPath {
                    set = self.merge_from(set);
                }
            }
            self.path.drain(..).for_each(|set| self.sets[set].state = State::Done);
        }
        self.sets.iter().map(|set| set.dual).sum()
    }

    fn row(&self, set: usize) -> Range<usize> {
        let first = self.sets[set].row * self.count;
        first..first + self.count
    }

    /// Gives a set its cheapest leaving arc, and names the set that this leads to.
    fn choose_arc(&mut self, set: usize) -> usize {
        let (mut dual, mut arc) = (i64::MAX, (0, 0));
        let arcs = self.cheapest[self.row(set)].iter().zip(&self.outermost).enumerate();
        for (head, (&(cost, tail), &owner)) in arcs {
            if cost < dual && owner != set {
                (dual, arc) = (cost, (tail, head));
            }
        }
        (self.sets[set].dual, self.sets[set].arc) = (dual, arc);
        self.outermost[arc.1]
    }

    /// Merges the sets on the path from `first` on, and names the new set.
    fn merge_from(&mut self, first: usize) -> usize {
        let (merged, own) = (self.sets.len(), self.row(first));
        let dual = self.sets[first].dual;
        self.cheapest[own.clone()].iter_mut().for_each(|arc| arc.0 -= dual);
        while let Some(member) = self.path.pop().filter(|&member| member != first) {
            let dual = self.sets[member].dual;
            for (to, from) in own.clone().zip(self.row(member)) {
                let (cost, tail) = self.cheapest[from];
                if cost - dual < self.cheapest[to].0 {
                    self.cheapest[to] = (cost - dual, tail);
                }
            }
            self.sets[member].parent = merged;
        }
        self.sets[first].parent = merged;
        self.sets.push(Set { state: State::New, ..self.sets[first] });
        self.outermost.iter_mut().for_each(|set| *set = self.sets[*set].parent);
        merged
    }

    /// The head of each arc of the last solution. A set's arc replaces those of the sets inside it
    /// that hold its tail.
    pub(super) fn heads(&self) -> impl Iterator<Item = usize> {
        let mut is_replaced = vec![false; self.sets.len()];
        (0..self.sets.len()).rev().filter_map(move |set| {
            let (mut inner, head) = Some(self.sets[set].arc).filter(|_| !is_replaced[set])?;
            while inner != set {
                is_replaced[inner] = true;
                inner = self.sets[inner].parent;
            }
            Some(head)
        })
    }

    /// Fills `duals` so that it starts, by head, with the sum of the duals of the sets that an arc
    /// from `tail` leaves. An arc's cost less that sum is its reduced cost.
    pub(super) fn duals_from(&self, tail: usize, duals: &mut Vec<i64>) {
        const UNKNOWN: i64 = i64::MIN;
        duals.clear();
        duals.resize(self.sets.len(), UNKNOWN);
        let (mut set, mut sum) = (tail, 0);
        while duals[set] == UNKNOWN {
            duals[set] = sum;
            sum += self.sets[set].dual;
            set = self.sets[set].parent;
        }
        for (set, &Set { parent, .. }) in self.sets.iter().enumerate().rev() {
            if duals[set] == UNKNOWN {
                duals[set] = if parent == set { sum } else { duals[parent] };
            }
        }
    }
}
