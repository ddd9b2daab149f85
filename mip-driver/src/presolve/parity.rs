//! Disjoint sets in which each member is known to equal or to oppose its set's representative.

pub(super) struct ParitySets {
    /// Each member's parent, and whether it opposes that parent.
    links: Vec<(u32, bool)>,
}

impl ParitySets {
    pub(super) fn new(count: usize) -> Self {
        Self { links: (0..count as u32).map(|member| (member, false)).collect() }
    }

    /// The least member of the set, and whether `member` opposes it.
    pub(super) fn find(&mut self, mut member: usize) -> (usize, bool) {
        let mut opposes = false;
        while self.links[member].0 as usize != member {
            let (parent, opposes_parent) = self.links[member];
            let (grandparent, parent_opposes) = self.links[parent as usize];
            self.links[member] = (grandparent, opposes_parent != parent_opposes);
            opposes ^= self.links[member].1;
            member = grandparent as usize;
        }
        (member, opposes)
    }

    /// Joins the sets of two members. Returns whether `opposed` agrees with what was known.
    pub(super) fn join(&mut self, first: usize, second: usize, opposed: bool) -> bool {
        let (first, second) = (self.find(first), self.find(second));
        let roots_opposed = first.1 ^ second.1 ^ opposed;
        if first.0 == second.0 {
            return !roots_opposed;
        }
        self.links[first.0.max(second.0)] = (first.0.min(second.0) as u32, roots_opposed);
        true
    }
}
