//! What propagators say about an inference as they make it: a note, or the whole reason.
//!
//! Both lie on stacks that backtracking cuts. Nothing is kept at the root, where no bound is
//! ever explained.

use crate::domain::{Bound, Level, Reason};

#[derive(Clone, Copy)]
pub(super) struct Note {
    level: Level,
    pub(super) subscriber: u32,
    pub(super) value: usize,
}

/// A stated reason: a range of `bounds`.
#[derive(Clone, Copy)]
struct Statement {
    level: Level,
    start: usize,
    end: usize,
}

#[derive(Default)]
pub(super) struct Reasons {
    notes: Vec<Note>,
    statements: Vec<Statement>,
    bounds: Vec<Bound>,
}

impl Reasons {
    pub(super) fn note(&mut self, subscriber: u32, value: usize, level: Level) -> Reason {
        if level == 0 {
            return Reason::Given;
        }
        self.notes.push(Note { level, subscriber, value });
        Reason::Noted(self.notes.len() as u32 - 1)
    }

    pub(super) fn state(
        &mut self,
        bounds: impl IntoIterator<Item = Bound>,
        level: Level,
    ) -> Reason {
        if level == 0 {
            return Reason::Given;
        }
        let start = self.bounds.len();
        self.bounds.extend(bounds);
        self.statements.push(Statement { level, start, end: self.bounds.len() });
        Reason::Stated(self.statements.len() as u32 - 1)
    }

    pub(super) fn noted(&self, index: u32) -> Note {
        self.notes[index as usize]
    }

    pub(super) fn stated(&self, index: u32) -> &[Bound] {
        let Statement { start, end, .. } = self.statements[index as usize];
        &self.bounds[start..end]
    }

    pub(super) fn backtrack(&mut self, level: Level) {
        while self.notes.pop_if(|note| note.level > level).is_some() {}
        while let Some(statement) = self.statements.pop_if(|statement| statement.level > level) {
            self.bounds.truncate(statement.start);
        }
    }
}
