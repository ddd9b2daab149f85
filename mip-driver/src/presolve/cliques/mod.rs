//! Clique merging.
//!
//! A row that allows at most one of some literals can take in any literal that conflicts with all
//! of them. The longer row is stronger in the LP, and every such row inside it can go: a model
//! written with pairwise conflicts shrinks to its maximal cliques. If the row demands exactly one
//! literal, then a literal that conflicts with all of them is false.

mod extraction;

use self::extraction::{Extracted, Source};
use super::interval::Interval;
use super::symmetry;
use super::workspace::{Entries, PresolveResult, Workspace};
use crate::numerics::Side;
use crate::problem::{ConflictGraph, Literal};

/// Entries visited, for each entry of the problem, before the pass must show a gain.
const EFFORT: usize = 10;

/// The work granted to however small a problem: about a millisecond.
const BASE_WORK: usize = 200_000;

/// The work that each row removed or column fixed buys.
const WORK_PER_GAIN: u64 = 500;

/// Extensions may add this share of the problem's entries, beyond those of the rows they replace.
const GROWTH_SHARE: f64 = 0.2;

/// When cliques are merged. Merging is greedy, so it treats symmetric rows differently, and would
/// hide their symmetry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Merging {
    Now,
    UnlessSymmetric,
    /// It is left to another presolve, after the symmetry has been broken.
    Deferred,
}

/// The conflicts that single rows show.
pub(super) fn conflict_graph(workspace: &Workspace) -> ConflictGraph {
    ConflictGraph::new(workspace.column_count(), Extracted::from_rows(workspace).cliques)
}

/// Merges cliques, knowing also that no pair in `conflicts` can be true together.
pub(super) fn merge(workspace: &mut Workspace, conflicts: &[[Literal; 2]]) -> PresolveResult {
    let mut extracted = Extracted::from_rows(workspace);
    let mut order: Vec<usize> = (0..extracted.sources.len())
        .filter(|&clique| extracted.sources[clique] != Source::Implied)
        .collect();
    if order.is_empty() || is_deferred(workspace) {
        return Ok(());
    }
    order.sort_by_key(|&clique| std::cmp::Reverse(extracted.cliques[clique].len()));
    let is_live = |literal: &Literal| {
        workspace.is_binary(literal.column()) && !workspace.is_removed(literal.column())
    };
    for &pair in conflicts.iter().filter(|pair| pair.iter().all(is_live)) {
        extracted.push(pair, Source::Implied);
    }
    let size = workspace.size();
    let end = workspace.budget.after(BASE_WORK + EFFORT * size);
    let mut merger = Merger {
        graph: ConflictGraph::new(workspace.column_count(), extracted.cliques),
        hits: vec![0; extracted.sources.len()],
        sources: extracted.sources,
        spare_entries: (GROWTH_SHARE * size as f64) as usize,
        gains: 0,
    };
    for clique in order {
        if workspace.budget.has_reached(end + WORK_PER_GAIN * merger.gains) {
            break;
        }
        merger.extend(workspace, clique)?;
    }
    Ok(())
}

fn is_deferred(workspace: &mut Workspace) -> bool {
    if workspace.merging == Merging::UnlessSymmetric {
        let is_symmetric = symmetry::is_wanted(workspace.tuning)
            && symmetry::has_symmetry(&workspace.to_problem().0, workspace.budget.stop());
        workspace.merging = if is_symmetric { Merging::Deferred } else { Merging::Now };
    }
    workspace.merging == Merging::Deferred
}

struct Merger {
    graph: ConflictGraph,
    sources: Vec<Source>,
    /// Scratch counts for each clique, all zero between calls.
    hits: Vec<u32>,
    /// The entries that extensions may still add.
    spare_entries: usize,
    /// The rows removed and the columns fixed so far.
    gains: u64,
}

impl Merger {
    fn extend(&mut self, workspace: &mut Workspace, clique: usize) -> PresolveResult {
        let source = self.sources[clique];
        if source == Source::Implied {
            return Ok(());
        }
        let mut literals = self.graph.clique(clique).to_vec();
        let mut candidates = self.common_neighbours(workspace, clique, &mut literals);
        if let Source::Packing(row) = source {
            self.sources[clique] = Source::Implied;
            let original_length = literals.len();
            while let Some(&added) = candidates.first().filter(|_| self.spare_entries > 0) {
                literals.push(added);
                self.spare_entries -= 1;
                self.graph.keep_neighbours(added, &mut candidates, &workspace.budget);
            }
            if literals.len() > original_length {
                write_clique(workspace, row, &literals);
            }
        } else {
            for literal in candidates {
                if falsify(workspace, literal)? {
                    workspace.count("presolve.clique_fixings");
                    self.gains += 1;
                }
            }
        }
        self.remove_rows_inside(workspace, &literals);
        Ok(())
    }

    /// The literals that conflict with the whole clique. Those that share a row with it come
    /// first, since taking them in may make that row redundant.
    fn common_neighbours(
        &mut self,
        workspace: &Workspace,
        clique: usize,
        literals: &mut [Literal],
    ) -> Vec<Literal> {
        literals.sort_by_key(|&literal| self.graph.degree(literal));
        let mut around: Vec<usize> =
            self.graph.cliques_of(literals[0]).filter(|&other| other != clique).collect();
        around.sort_by_key(|&other| !matches!(self.sources[other], Source::Packing(_)));
        let mut candidates = self.graph.members(&around, literals, &workspace.budget);
        for &literal in &literals[1..] {
            if candidates.is_empty() {
                break;
            }
            self.graph.keep_neighbours(literal, &mut candidates, &workspace.budget);
        }
        candidates
    }

    fn remove_rows_inside(&mut self, workspace: &mut Workspace, literals: &[Literal]) {
        let met = || literals.iter().flat_map(|&literal| self.graph.cliques_of(literal));
        for clique in met() {
            self.hits[clique] += 1;
        }
        for clique in met() {
            workspace.budget.spend(1);
            let hits = std::mem::take(&mut self.hits[clique]) as usize;
            if let Source::Packing(row) = self.sources[clique]
                && hits == self.graph.clique(clique).len()
            {
                self.sources[clique] = Source::Implied;
                self.spare_entries += hits;
                workspace.remove_row(row);
                workspace.count("presolve.dominated_cliques");
                self.gains += 1;
            }
        }
    }
}

fn write_clique(workspace: &mut Workspace, row: usize, literals: &[Literal]) {
    let entries: Entries = literals.iter().map(|literal| literal.entry()).collect();
    let negated = literals.iter().filter(|literal| !literal.value()).count();
    workspace.replace_row(row, Interval::half(Side::Upper, 1.0 - negated as f64), &entries);
    workspace.count("presolve.extended_cliques");
}

/// Returns whether the literal could still have been true.
fn falsify(workspace: &mut Workspace, literal: Literal) -> PresolveResult<bool> {
    let (side, bound) = if literal.value() { (Side::Upper, 0.0) } else { (Side::Lower, 1.0) };
    workspace.tighten(literal.column(), side, bound)
}
