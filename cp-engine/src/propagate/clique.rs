//! The clique table: sets of 0/1 literals of which at most one is true.
//!
//! A literal is a 0/1 variable or its twin, and is true at its larger value. A pair is stored as
//! two direct implications; a longer clique is stored once, and each member lists it.

use super::slot_table::SlotTable;
use crate::domain::{Domains, Failure, Reason, Var};

pub(super) struct Clique {
    pub(super) literals: Box<[Var]>,
    /// Whether another constraint makes at least one of the literals true.
    pub(super) is_exact: bool,
}

#[derive(Default)]
struct Memberships {
    /// The literals that form a pair with this one.
    partners: Vec<Var>,
    cliques: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Cliques {
    cliques: Vec<Clique>,
    memberships: SlotTable<Memberships>,
}

impl Cliques {
    /// Adds a clique of unfixed literals over distinct variables.
    pub(super) fn add(&mut self, literals: &[Var], is_exact: bool) {
        if let &[first, second] = literals {
            self.memberships.entry(first).partners.push(second);
            self.memberships.entry(second).partners.push(first);
            return;
        }
        for &literal in literals {
            self.memberships.entry(literal).cliques.push(self.cliques.len() as u32);
        }
        self.cliques.push(Clique { literals: literals.into(), is_exact });
    }

    pub(super) fn get(&self, clique: u32) -> &Clique {
        &self.cliques[clique as usize]
    }

    /// The cliques of three or more that hold the literal.
    pub(super) fn containing(&self, literal: Var) -> &[u32] {
        self.memberships.get(literal).map_or(&[], |memberships| &memberships.cliques)
    }

    /// Makes false everything that shares a clique with `literal`, which has just become true.
    #[inline]
    pub(super) fn propagate(&self, literal: Var, domains: &mut Domains) -> Result<(), Failure> {
        let Some(memberships) = self.memberships.get(literal) else { return Ok(()) };
        let reason = Reason::Clique(literal);
        domains.work += memberships.partners.len() as u64;
        for &partner in &memberships.partners {
            domains.infer((-partner).literal(), reason)?;
        }
        for &clique in &memberships.cliques {
            let literals = &self.get(clique).literals;
            domains.work += literals.len() as u64;
            for &other in literals.iter().filter(|&&other| other != literal) {
                domains.infer((-other).literal(), reason)?;
            }
        }
        Ok(())
    }
}
