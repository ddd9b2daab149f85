//! What the engine remembers about each variable in order to branch well.

mod activity;
mod inferences;
mod phases;

pub(crate) use activity::Activities;
pub(crate) use inferences::Inferences;
pub(crate) use phases::Phases;

use crate::domain::{Domains, Entry};

#[derive(Default)]
pub(crate) struct History {
    pub(crate) activities: Activities,
    pub(crate) inferences: Inferences,
    pub(crate) phases: Phases,
}

impl History {
    /// Makes room for the variables that are new. Every integer among them may be decided.
    pub(crate) fn grow(&mut self, domains: &Domains) {
        self.activities.grow(domains);
        self.inferences.grow(domains.var_count());
        self.phases.grow(domains.var_count());
    }

    /// Notes an entry that is about to be undone.
    #[inline]
    pub(crate) fn undoing(&mut self, domains: &Domains, entry: &Entry) {
        if domains.is_fixed(entry.var) {
            self.phases.save(entry.var, entry.new);
            self.activities.release(entry.var);
        }
    }
}
