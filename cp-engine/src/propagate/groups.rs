//! Tightening rows with the clique table.
//!
//! A row's least activity counts every literal at its best value, although at most one literal of
//! a clique is true. So the terms that share a clique are replaced by one new integer, which takes
//! the value of the true literal. The row then propagates at the clique's strength, and conflicts
//! can say "this group costs at least 7" in one bound. Rows that weigh a group alike share the integer.

use hashbrown::HashMap;
use num_integer::gcd;

use super::choice::Choice;
use super::classify::Inequality;
use super::{Propagators, Subscriber};
use crate::domain::{Domains, MAX_VALUE, Var};

/// A smaller group gains too little for the variable that it costs.
const SMALLEST_GROUP: usize = 3;

/// Only this many cliques of each literal are tried, which keeps the search linear in the row.
const CLIQUES_PER_LITERAL: usize = 8;

/// Each option's value and literal, sorted, with the least value 0 and no common factor.
type Options = Box<[(i64, Var)]>;

/// A variable that the engine made, and what it stands for.
pub(crate) enum Definition {
    /// True when none of these literals is.
    NoneOf(Box<[Var]>),
    ValueOf(Options),
}

#[derive(Default)]
pub(crate) struct Groups {
    values: HashMap<Options, Var>,
    fillers: HashMap<Box<[Var]>, Var>,
    /// In the order of creation.
    pub(crate) definitions: Vec<(Var, Definition)>,
}

impl Propagators {
    /// Replaces groups of the row's terms by their values, wherever that makes the row stronger.
    pub(super) fn replace_groups(&mut self, row: &mut Inequality, domains: &mut Domains) {
        if row.terms.len() < SMALLEST_GROUP || row.weight() > i128::from(MAX_VALUE / 2) {
            return;
        }
        // By clique, the terms in it: each term's index and its literal as the clique has it.
        let mut members: HashMap<u32, Vec<(usize, Var)>> = HashMap::new();
        for (index, &(var, _)) in row.terms.iter().enumerate() {
            for literal in [var, -var] {
                for &clique in self.cliques.containing(literal).iter().take(CLIQUES_PER_LITERAL) {
                    members.entry(clique).or_default().push((index, literal));
                }
            }
        }
        let mut members: Vec<_> = members.into_iter().collect();
        members.sort_unstable_by_key(|(clique, terms)| (usize::MAX - terms.len(), *clique));
        for (clique, mut terms) in members {
            terms.retain(|&(index, _)| row.terms[index].1 != 0);
            if let Some(options) = self.options(clique, &mut terms, row, domains) {
                for &(index, _) in &terms {
                    row.remove_term(index);
                }
                self.add_value_term(options, row, domains);
            }
        }
        row.terms.retain(|term| term.1 != 0);
    }

    /// What each literal of an exact clique adds to the row, if `terms` are worth replacing.
    /// `terms` is cut down to those that the options stand for.
    fn options(
        &mut self,
        clique: u32,
        terms: &mut Vec<(usize, Var)>,
        row: &Inequality,
        domains: &mut Domains,
    ) -> Option<Vec<(i64, Var)>> {
        let option = |&(index, literal): &(usize, Var)| {
            let (var, coefficient) = row.terms[index];
            (if var == literal { coefficient } else { -coefficient }, literal)
        };
        let clique = self.cliques.get(clique);
        // Nearly all of an exact clique: the rest are options that add nothing.
        if clique.is_exact && terms.len() >= SMALLEST_GROUP.max(clique.literals.len() * 4 / 5) {
            let mut options: Vec<_> = terms.iter().map(option).collect();
            options.sort_unstable_by_key(|option| option.1);
            let is_absent = |l: &&Var| options.binary_search_by_key(*l, |option| option.1).is_err();
            let absent: Vec<_> =
                clique.literals.iter().filter(is_absent).map(|&l| (0, l)).collect();
            options.extend(absent);
            return Some(options);
        }
        // Otherwise only the literals that lower the activity gain from excluding each other.
        terms.retain(|term| option(term).0 < 0);
        if terms.len() < SMALLEST_GROUP {
            return None;
        }
        let mut options: Vec<_> = terms.iter().map(option).collect();
        options.push((0, self.filler(terms.iter().map(|term| term.1).collect(), domains)));
        Some(options)
    }

    /// A literal that makes the clique `literals` exact.
    fn filler(&mut self, mut literals: Vec<Var>, domains: &mut Domains) -> Var {
        literals.sort_unstable();
        if let Some(&filler) = self.groups.fillers.get(literals.as_slice()) {
            return filler;
        }
        let filler = domains.add(0, -1, false);
        self.add_var();
        self.groups.fillers.insert(literals.as_slice().into(), filler);
        self.groups.definitions.push((filler, Definition::NoneOf(literals.as_slice().into())));
        for &literal in &literals {
            self.cliques.add(&[literal, filler], false);
        }
        literals.push(filler);
        self.add_cover(&literals);
        filler
    }

    /// Adds to the row a term that equals the value of the true option.
    fn add_value_term(
        &mut self,
        mut options: Vec<(i64, Var)>,
        row: &mut Inequality,
        domains: &mut Domains,
    ) {
        // One of the two signs is picked by the literals alone, so both sides of an equation agree.
        options.sort_unstable_by_key(|option| option.1);
        let first = options[0].0;
        let differing = options.iter().find(|option| option.0 != first);
        let sign = differing.map_or(1, |option| (option.0 - first).signum());
        let least = options.iter().map(|option| sign * option.0).min().unwrap_or(0);
        let factor = options.iter().fold(0, |factor, option| gcd(factor, option.0 - first));
        // A literal that is a twin runs from -1 to 0, where its option counts from 0 to 1.
        let twins = options.iter().filter(|option| option.1.is_negated());
        row.limit += twins.map(|option| i128::from(option.0)).sum::<i128>();
        row.limit -= i128::from(sign * least);
        if factor == 0 {
            return;
        }
        options.iter_mut().for_each(|option| option.0 = (sign * option.0 - least) / factor);
        options.sort_unstable();
        let value = self.value_of(options.into(), domains);
        row.terms.push((if sign > 0 { value } else { -value }, factor));
    }

    fn value_of(&mut self, options: Options, domains: &mut Domains) -> Var {
        if let Some(&value) = self.groups.values.get(&options) {
            return value;
        }
        let value = domains.add(0, -options[options.len() - 1].0, false);
        self.add_var();
        let mirrored = options.iter().rev().map(|&(value, literal)| (-value, literal)).collect();
        for (value, options) in [(value, options.clone()), (-value, mirrored)] {
            let first_open = domains.trailed.add(0);
            self.subscribers.add(Subscriber::Choice(Choice { value, options, first_open }));
        }
        self.groups.definitions.push((value, Definition::ValueOf(options.clone())));
        self.groups.values.insert(options, value);
        value
    }
}
