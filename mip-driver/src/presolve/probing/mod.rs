mod mirror;
mod strengthening;

use cp_engine::{Engine, Refuted};

use self::mirror::Mirror;
use super::interval::{Interval, SIDES};
use super::parity::ParitySets;
use super::rows::bound_tightening::is_worthwhile;
use super::workspace::{Infeasible, PresolveResult, Workspace};
use crate::bridge::{Implied, Probed, try_both};
use crate::numerics::is_in_exact_range;
use crate::problem::Literal;

/// The work granted at the start, for each entry of the problem.
const EFFORT: usize = 15;

/// The work of one round at most, for each entry of the problem, however much it finds.
const GREATEST_EFFORT: usize = 100;

/// The work granted at the start to however small a problem: about a millisecond.
const BASE_WORK: usize = 100_000;

/// The work that each find buys, in tries of average cost.
const TRIES_PER_FIND: u64 = 25;

/// The conflicts that are kept for clique merging, for each entry of the problem.
const CONFLICTS_PER_ENTRY: usize = 2;

/// The integer columns that a value fixes, in order and with their values.
type Fixings = Vec<(usize, f64)>;

impl From<Refuted> for Infeasible {
    fn from(_: Refuted) -> Self {
        Self
    }
}

/// What probing has found that is not in the engine.
struct Findings {
    /// Columns that are already tied together by equations found here.
    tied: ParitySets,
    conflicts: Vec<[Literal; 2]>,
    conflict_limit: usize,
}

/// Returns pairs of literals that cannot be true together.
pub(super) fn probe(workspace: &mut Workspace) -> PresolveResult<Vec<[Literal; 2]>> {
    let mut binaries: Vec<usize> =
        workspace.live_columns().filter(|&column| workspace.is_binary(column)).collect();
    if binaries.is_empty() || !workspace.has_room(Mirror::FOOTPRINT) {
        return Ok(Vec::new());
    }
    binaries.sort_by_cached_key(|&column| {
        (workspace.was_probed(column), std::cmp::Reverse(workspace.column_length(column)))
    });
    let Some((mirror, mut engine)) = Mirror::load(workspace)? else { return Ok(Vec::new()) };
    let mut findings = Findings {
        tied: ParitySets::new(workspace.column_count()),
        conflicts: Vec::new(),
        conflict_limit: CONFLICTS_PER_ENTRY * workspace.size(),
    };
    let start = workspace.budget.after(0);
    let mut end = workspace.budget.after(BASE_WORK + EFFORT * workspace.size());
    let latest = workspace.budget.after(BASE_WORK + GREATEST_EFFORT * workspace.size());
    for (tries, column) in (1..).zip(binaries) {
        if workspace.budget.has_reached(end.min(latest)) {
            break;
        }
        let (work, reductions) = (engine.statistics().work, workspace.reductions());
        findings.probe(workspace, &mirror, &mut engine, column)?;
        workspace.budget.spend((engine.statistics().work - work) as usize);
        if workspace.reductions() > reductions {
            end += TRIES_PER_FIND * (workspace.budget.after(0) - start) / tries;
        }
    }
    import_root_bounds(workspace, &mirror, &engine)?;
    Ok(findings.conflicts)
}

impl Findings {
    fn probe(
        &mut self,
        workspace: &mut Workspace,
        mirror: &Mirror,
        engine: &mut Engine,
        column: usize,
    ) -> PresolveResult {
        let Some(var) = mirror.var(column) else { return Ok(()) };
        workspace.mark_probed(column);
        let mut fixings = [Fixings::new(), Fixings::new()];
        let visit = |engine: &Engine, value: bool, implied: &[Implied]| {
            let (literal, fixed) = (Literal::new(column, value), &mut fixings[usize::from(value)]);
            workspace.budget.spend(implied.len());
            let bound =
                |workspace: &Workspace, other, side| mirror.bound(workspace, engine, other, side);
            for other in implied.iter().map(|implied| mirror.column(implied.column)) {
                let [lower, upper] = SIDES.map(|side| bound(workspace, other, side));
                if lower == upper && workspace.is_integer(other) {
                    fixed.push((other, lower));
                }
            }
            self.record_conflicts(workspace, literal, fixed);
            if !implied.is_empty() {
                strengthening::reduce(workspace, literal, bound);
            }
        };
        match try_both(&mirror.bridge, engine, var, visit)? {
            Probed::Fixed => workspace.count("presolve.probing_fixings"),
            Probed::Open { common_bounds: 1.. } => workspace.count("presolve.probing_bounds"),
            Probed::Open { .. } | Probed::Skipped => {}
        }
        for &(other, off) in &fixings[0] {
            if let Ok(position) = fixings[1].binary_search_by_key(&other, |&(fixed, _)| fixed) {
                self.tie(workspace, other, column, [off, fixings[1][position].1]);
            }
        }
        Ok(())
    }

    fn record_conflicts(&mut self, workspace: &Workspace, literal: Literal, fixings: &Fixings) {
        let room = self.conflict_limit.saturating_sub(self.conflicts.len());
        let binaries = fixings.iter().filter(|&&(other, _)| workspace.is_binary(other));
        let excluded = binaries.map(|&(other, value)| Literal::new(other, value == 0.0));
        self.conflicts.extend(excluded.map(|other| [literal, other]).take(room));
    }

    /// Adds the equation by which `column` has one of the `values` for each value of `binary`.
    /// Substituting it is left to the rule for doubleton equations.
    fn tie(&mut self, workspace: &mut Workspace, column: usize, binary: usize, values: [f64; 2]) {
        let step = values[1] - values[0];
        let is_new = step != 0.0 && self.tied.find(column).0 != self.tied.find(binary).0;
        let can_go = workspace.tuning.presolve_doubleton_equations && !workspace.is_pinned(column);
        if is_new && can_go && is_in_exact_range(step) {
            self.tied.join(column, binary, false);
            workspace.add_row(Interval::point(values[0]), [(column, 1.0), (binary, -step)]);
            workspace.count("presolve.probing_equivalences");
        }
    }
}

fn import_root_bounds(
    workspace: &mut Workspace,
    mirror: &Mirror,
    engine: &Engine,
) -> PresolveResult {
    for column in 0..workspace.column_count() {
        for side in SIDES {
            let bound = mirror.bound(workspace, engine, column, side);
            if is_worthwhile(workspace, column, side, bound)
                && workspace.tighten(column, side, bound)?
            {
                workspace.count("presolve.tightened_bounds");
            }
        }
    }
    Ok(())
}
