//! Probing: trying each binary at both values in the engine.
//!
//! If one value fails, the other holds. A bound that follows from both values holds anyway, and an
//! integer that each value fixes is a function of the binary. What a single value implies makes
//! coefficients stronger and cliques larger. Probing is dear, so each find buys the work to go on.

mod strengthening;

use cp_engine::{Bound, Engine, Refuted, Var};

use super::arithmetic::is_in_exact_range;
use super::cliques::Literal;
use super::interval::{Interval, SIDES};
use super::parity::ParitySets;
use super::rows::bound_tightening::is_worthwhile;
use super::workspace::{Infeasible, Verdict, Workspace};
use crate::bridge::Bridge;

/// The work granted at the start, for each entry of the problem.
const EFFORT: usize = 30;

/// The work granted at the start to however small a problem: about a millisecond.
const BASE_WORK: usize = 100_000;

/// The work that each find buys, in tries of average cost.
const TRIES_PER_FIND: u64 = 30;

/// The conflicts that are kept for clique merging, for each entry of the problem.
const CONFLICTS_PER_ENTRY: usize = 4;

/// The integer columns that a value moves, in order and with their new bounds.
type Consequences = Vec<(usize, Interval)>;

impl From<Refuted> for Infeasible {
    fn from(_: Refuted) -> Self {
        Self
    }
}

/// An engine that holds the workspace's problem, addressed by the workspace's column numbers.
struct Prober {
    engine: Engine,
    bridge: Bridge,
    /// The workspace's number of each of the engine's columns.
    columns: Vec<usize>,
    /// The variable of each of the workspace's integer columns.
    vars: Vec<Option<Var>>,
    /// Columns that are already tied together by equations found here.
    tied: ParitySets,
    conflicts: Vec<[Literal; 2]>,
    conflict_limit: usize,
}

/// Returns pairs of literals that cannot be true together.
pub(super) fn probe(workspace: &mut Workspace<'_>) -> Verdict<Vec<[Literal; 2]>> {
    let mut binaries: Vec<usize> =
        workspace.live_columns().filter(|&column| workspace.is_binary(column)).collect();
    if binaries.is_empty() {
        return Ok(Vec::new());
    }
    binaries.sort_by_cached_key(|&column| {
        (workspace.was_probed(column), std::cmp::Reverse(workspace.column_length(column)))
    });
    let mut prober = Prober::load(workspace)?;
    let start = workspace.budget.after(0);
    let mut end = workspace.budget.after(BASE_WORK + EFFORT * workspace.size());
    for (tries, column) in (1..).zip(binaries) {
        if workspace.budget.has_reached(end) {
            break;
        }
        let (work, reductions) = (prober.engine.statistics().work, workspace.reductions());
        prober.probe(workspace, column)?;
        workspace.budget.spend((prober.engine.statistics().work - work) as usize);
        if workspace.reductions() > reductions {
            end += TRIES_PER_FIND * (workspace.budget.after(0) - start) / tries;
        }
    }
    prober.export_root_bounds(workspace)?;
    Ok(prober.conflicts)
}

impl Prober {
    fn load(workspace: &Workspace<'_>) -> Verdict<Self> {
        let (mut problem, columns) = workspace.to_problem();
        // Without a cutoff the objective implies nothing, and would only be work to keep up.
        problem.costs.fill(0.0);
        let (bridge, mut engine) = Bridge::load(&problem, workspace.budget.stop());
        engine.switch_to(&[])?;
        let mut vars = vec![None; workspace.column_count()];
        for &(column, var) in bridge.integers() {
            vars[columns[column]] = Some(var);
        }
        let (tied, conflict_limit) = (ParitySets::new(vars.len()), CONFLICTS_PER_ENTRY * workspace.size());
        Ok(Self { engine, bridge, columns, vars, tied, conflicts: Vec::new(), conflict_limit })
    }

    /// The column's bounds at the engine's present node. Those of a continuous column are the
    /// workspace's, because the engine's are widened by a tolerance.
    fn bounds(&self, workspace: &Workspace<'_>, column: usize) -> Interval {
        let mut bounds = workspace.bounds(column);
        if let Some((lower, upper)) = self.vars[column].map(|var| self.engine.bounds(var)) {
            let exact = Interval { lower, upper };
            for side in SIDES.into_iter().filter(|&side| is_in_exact_range(exact[side])) {
                bounds[side] = exact[side];
            }
        }
        bounds
    }

    fn probe(&mut self, workspace: &mut Workspace<'_>, column: usize) -> Verdict {
        workspace.mark_probed(column);
        let Some(when_on) = self.try_literal(workspace, Literal::new(column, true))? else { return Ok(()) };
        let Some(when_off) = self.try_literal(workspace, Literal::new(column, false))? else { return Ok(()) };
        let mut common = Vec::new();
        for &(other, off) in &when_off {
            let Ok(position) = when_on.binary_search_by_key(&other, |&(moved, _)| moved) else { continue };
            let on = when_on[position].1;
            common.extend(self.bounds_of_hull(workspace, other, off, on));
            if off.is_point() && on.is_point() && off != on {
                self.tie(workspace, other, column, [off.lower, on.lower]);
            }
        }
        if !common.is_empty() {
            workspace.count("presolve.probing_bounds");
        }
        Ok(self.engine.tighten_root(&common)?)
    }

    /// What the literal implies for other columns, unless its own column is or becomes fixed.
    fn try_literal(&mut self, workspace: &mut Workspace<'_>, literal: Literal) -> Verdict<Option<Consequences>> {
        let column = literal.column();
        let is_open = !self.bounds(workspace, column).is_point();
        let Some(var) = self.vars[column].filter(|_| is_open) else { return Ok(None) };
        let step = if literal.value() { var.at_least(1) } else { var.at_most(0) };
        if self.engine.assume(step).is_err() {
            self.engine.retract_to(0)?;
            self.engine.tighten_root(&[!step])?;
            workspace.count("presolve.probing_fixings");
            return Ok(None);
        }
        let moved = self.engine.moved_since(0).filter_map(|moved| self.bridge.column(moved));
        let mut moved: Vec<usize> = moved.map(|moved| self.columns[moved]).collect();
        moved.retain(|&other| other != column && workspace.is_integer(other));
        moved.sort_unstable();
        moved.dedup();
        workspace.budget.spend(moved.len());
        let consequences: Consequences =
            moved.into_iter().map(|other| (other, self.bounds(workspace, other))).collect();
        if !consequences.is_empty() {
            strengthening::reduce(workspace, literal, |workspace, other| self.bounds(workspace, other));
            self.record_conflicts(workspace, literal, &consequences);
        }
        self.engine.retract_to(0)?;
        Ok(Some(consequences))
    }

    fn record_conflicts(&mut self, workspace: &Workspace<'_>, literal: Literal, consequences: &Consequences) {
        let room = self.conflict_limit.saturating_sub(self.conflicts.len());
        let binaries = consequences.iter().filter(|&&(other, _)| workspace.is_binary(other));
        let excluded = binaries.map(|&(other, bounds)| Literal::new(other, bounds.upper == 0.0));
        self.conflicts.extend(excluded.map(|other| [literal, other]).take(room));
    }

    /// The bounds that both intervals satisfy and the root does not.
    fn bounds_of_hull(&self, workspace: &Workspace<'_>, column: usize, off: Interval, on: Interval) -> impl Iterator<Item = Bound> {
        let (root, var) = (self.bounds(workspace, column), self.vars[column]);
        let (lower, upper) = (off.lower.min(on.lower), off.upper.max(on.upper));
        let at_least = var.filter(|_| lower > root.lower).map(|var| var.at_least(lower as i64));
        let at_most = var.filter(|_| upper < root.upper).map(|var| var.at_most(upper as i64));
        at_least.into_iter().chain(at_most)
    }

    /// Adds the equation by which `column` has one of the `values` for each value of `binary`.
    /// Substituting it is left to the rule for doubleton equations.
    fn tie(&mut self, workspace: &mut Workspace<'_>, column: usize, binary: usize, values: [f64; 2]) {
        let is_new = self.tied.find(column).0 != self.tied.find(binary).0;
        let can_go = workspace.tuning.presolve_doubleton_equations && !workspace.is_pinned(column);
        if is_new && can_go && is_in_exact_range(values[0] - values[1]) {
            self.tied.join(column, binary, false);
            workspace.add_row(Interval::point(values[0]), [(column, 1.0), (binary, values[0] - values[1])]);
            workspace.count("presolve.probing_equivalences");
        }
    }

    fn export_root_bounds(&self, workspace: &mut Workspace<'_>) -> Verdict {
        for &column in &self.columns {
            let bounds = self.bounds(workspace, column);
            for side in SIDES {
                if is_worthwhile(workspace, column, side, bounds[side]) && workspace.tighten(column, side, bounds[side])? {
                    workspace.count("presolve.tightened_bounds");
                }
            }
        }
        Ok(())
    }
}
