//! Vilím's Θ-Λ tree. Its leaves are tasks in order of earliest start, and its root knows how early
//! a set of them can all be done, alone and with any one of a second set of *guests*.
//!
//! On a resource of capacity `c`, times are multiplied by `c` and lengths by demands.

/// The end of an empty set: before every time, and safe to add lengths to.
const NEVER: i128 = i128::MIN / 2;

#[derive(Clone, Copy)]
struct Node {
    /// The total length of the members below, and the earliest that they can all end.
    length: i128,
    end: i128,
    /// The most that those two can be with one guest.
    length_with_guest: i128,
    end_with_guest: i128,
}

const EMPTY: Node = Node { length: 0, end: NEVER, length_with_guest: 0, end_with_guest: NEVER };

#[derive(Default)]
pub(super) struct Envelope {
    /// The root is node 1, the children of `i` are `2i` and `2i + 1`, and the second half is leaves.
    nodes: Vec<Node>,
}

impl Envelope {
    /// Starts again with these members, each an earliest start and a length, earliest first.
    pub(super) fn fill(&mut self, members: impl ExactSizeIterator<Item = (i128, i128)>) {
        let leaves = members.len().next_power_of_two();
        self.nodes.resize(leaves, EMPTY);
        self.nodes.extend(members.map(|(start, length)| {
            let end = start + length;
            Node { length, end, length_with_guest: length, end_with_guest: end }
        }));
        self.nodes.resize(2 * leaves, EMPTY);
        (1..leaves).rev().for_each(|node| self.combine(node));
    }

    pub(super) fn end(&self) -> i128 {
        self.nodes[1].end
    }

    pub(super) fn end_with_guest(&self) -> i128 {
        self.nodes[1].end_with_guest
    }

    pub(super) fn is_member(&self, rank: usize) -> bool {
        self.nodes[self.leaf(rank)].length > 0
    }

    pub(super) fn make_guest(&mut self, rank: usize) {
        self.replace(rank, Node { length: 0, end: NEVER, ..self.nodes[self.leaf(rank)] });
    }

    pub(super) fn remove(&mut self, rank: usize) {
        self.replace(rank, EMPTY);
    }

    /// The guest that gives [`end_with_guest`](Self::end_with_guest), which is after the end.
    pub(super) fn latest_guest(&self) -> usize {
        let (mut at, mut seeks_end) = (1, true);
        while at < self.leaf(0) {
            let (node, left, right) = (self.nodes[at], self.nodes[2 * at], self.nodes[2 * at + 1]);
            let goes_right = if !seeks_end {
                node.length_with_guest == left.length + right.length_with_guest
            } else if node.end_with_guest == left.end + right.length_with_guest {
                seeks_end = false;
                true
            } else {
                node.end_with_guest == right.end_with_guest
            };
            at = 2 * at + usize::from(goes_right);
        }
        at - self.leaf(0)
    }

    fn leaf(&self, rank: usize) -> usize {
        self.nodes.len() / 2 + rank
    }

    fn replace(&mut self, rank: usize, leaf: Node) {
        let mut at = self.leaf(rank);
        self.nodes[at] = leaf;
        while at > 1 {
            at /= 2;
            self.combine(at);
        }
    }

    fn combine(&mut self, at: usize) {
        let (left, right) = (self.nodes[2 * at], self.nodes[2 * at + 1]);
        self.nodes[at] = Node {
            length: left.length + right.length,
            end: right.end.max(left.end + right.length),
            length_with_guest: (left.length_with_guest + right.length)
                .max(left.length + right.length_with_guest),
            end_with_guest: (right.end_with_guest)
                .max(left.end + right.length_with_guest)
                .max(left.end_with_guest + right.length),
        };
    }
}
