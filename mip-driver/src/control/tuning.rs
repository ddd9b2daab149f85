//! The tuning options that `--set KEY=VALUE` reaches: one line each, with its meaning and default.

use super::{Criteria, Criterion};

/// A type that a tuning option can have.
trait Value: Sized {
    /// What a valid value looks like, for an error message.
    const EXPECTED: &'static str;

    fn parse(text: &str) -> Option<Self>;
}

impl Value for bool {
    const EXPECTED: &'static str = "`true` or `false`";

    fn parse(text: &str) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "on" | "yes" | "1" => Some(true),
            "false" | "off" | "no" | "0" => Some(false),
            _ => None,
        }
    }
}

impl Value for u64 {
    const EXPECTED: &'static str = "a whole number, zero or more";

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok()
    }
}

impl Value for f64 {
    const EXPECTED: &'static str = "a finite number, zero or more";

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0)
    }
}

impl Value for Criteria {
    const EXPECTED: &'static str = "`all`, `nochecks`, `onlyroot`, or some of `dualbound`, `leaves`, \
        `degeneracy`, `obj`, `nsols` and `sblps` joined by `+`";

    fn parse(text: &str) -> Option<Self> {
        Self::parse(text)
    }
}

macro_rules! tuning {
    ($(#[doc = $doc:literal] $key:literal $field:ident: $kind:ty = $default:expr,)*) => {
        #[derive(Clone, Debug)]
        pub(crate) struct Tuning {
            $(#[doc = $doc] pub(crate) $field: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl Tuning {
            /// Each option's key, value and meaning.
            pub(crate) fn entries(&self) -> Vec<(&'static str, String, &'static str)> {
                vec![$(($key, self.$field.to_string(), $doc.trim()),)*]
            }

            /// `None` for an unknown key, and what was expected for a bad value.
            pub(crate) fn set(&mut self, key: &str, text: &str) -> Option<Result<(), &'static str>> {
                match key {
                    $($key => Some(
                        <$kind as Value>::parse(text)
                            .map(|value| self.$field = value)
                            .ok_or(<$kind as Value>::EXPECTED),
                    ),)*
                    _ => None,
                }
            }
        }
    };
}

tuning! {
    /// Keep the process under this many MiB, and end the run if it needs more; 0 is no limit.
    "memory_limit" memory_limit: u64 = 0,
    /// The least work between two threads' exchanges. A second thread starts after 32 times that.
    "threads.lag" threads_lag: u64 = 3_000_000,
    /// When `--rapid paper` calls the CP search: one of these criteria must hold.
    "rapid.criteria" rapid_criteria: Criteria = Criteria::only(Criterion::Degeneracy),
    /// The first depth at which the criteria may call the CP search (f); 0 allows no search below the root.
    "rapid.frequency" rapid_frequency: u64 = 5,
    /// The factor from one such depth to the next (beta); 1 is every multiple of the first.
    "rapid.base" rapid_base: u64 = 4,
    /// In `paper`, a node keeps the bounds that its CP search tightened.
    "rapid.bounds" rapid_bounds: bool = true,
    /// The tree keeps the conflicts of a CP search at a node: all in `auto`, the ten best in `paper`.
    "rapid.conflicts" rapid_conflicts: bool = true,
    /// Branching uses the inference counts of the CP searches at nodes.
    "rapid.inferences" rapid_inferences: bool = true,
    /// The solutions of the CP searches at nodes become incumbents.
    "rapid.solutions" rapid_solutions: bool = true,
    /// The conflicts of a CP search below a node hold in the whole tree, not only at that node.
    "rapid.global_conflicts" rapid_global_conflicts: bool = true,
    /// In `auto`, the CP search's work for each unit of the tree's; 0 follows its success.
    "rapid.ratio" rapid_ratio: f64 = 0.0,
    /// Log the work that sampled subtrees take from a CP search and from the tree, which doubles the time.
    "rapid.survey" rapid_survey: bool = false,
    /// Solve an LP with far more columns than rows, or rows than columns, over a growing part of them.
    "lp.sifting" lp_sifting: bool = true,
    /// Start the simplex with columns in the basis, or from the vertex nearest to a start.
    "lp.crash" lp_crash: bool = true,
    /// Probe the binaries at the root, which also seeds the branching history.
    "probing" probing: bool = true,
    /// Learn a conflict from each LP that is infeasible or cut off.
    "proofs" proofs: bool = true,
    /// Keep short LP proofs as rows that propagate.
    "proofs.keep" proofs_keep: bool = true,
    /// Tighten bounds by the LP's reduced costs.
    "reduced_cost_fixing" reduced_cost_fixing: bool = true,
    /// Presolve again when enough is fixed at the root.
    "restarts" restarts: bool = true,
    /// The observations after which a pseudocost is trusted; 0 is no strong branching.
    "branching.reliability" branching_reliability: u64 = 4,
    /// The work of strong branching for each unit of the tree's other work.
    "branching.effort" branching_effort: f64 = 0.5,
    /// Branch on the halves of a long row of which at most one binary is 1, where that gains more.
    "branching.sets" branching_sets: bool = true,
    /// Run primal heuristics beyond simple rounding and 1-opt.
    "heuristics" heuristics: bool = true,
    /// The share of the tree's work that heuristics get while they find nothing.
    "heuristics.effort" heuristics_effort: f64 = 0.05,
    /// Round the columns that no row keeps from it.
    "heuristics.rounding" heuristics_rounding: bool = true,
    /// Improve each incumbent by moving single integers.
    "heuristics.one_opt" heuristics_one_opt: bool = true,
    /// Run feasibility jump, a local search that needs no LP.
    "heuristics.jump" heuristics_jump: bool = true,
    /// Round the LP's point with propagation.
    "heuristics.fix_and_propagate" heuristics_fix_and_propagate: bool = true,
    /// Round towards the analytic centre while there is no solution.
    "heuristics.centre" heuristics_centre: bool = true,
    /// Dive.
    "heuristics.dives" heuristics_dives: bool = true,
    /// Search the roundings of the LP's point.
    "heuristics.rens" heuristics_rens: bool = true,
    /// Search where the LP's point and the incumbent differ.
    "heuristics.rins" heuristics_rins: bool = true,
    /// Search random, connected and consecutive neighbourhoods of the incumbent.
    "heuristics.mutation" heuristics_mutation: bool = true,
    /// Search the solutions that differ from the incumbent in few binaries.
    "heuristics.local_branching" heuristics_local_branching: bool = true,
    /// Search for the better solution that is nearest to the incumbent.
    "heuristics.proximity" heuristics_proximity: bool = true,
    /// While there is no solution, search neighbourhoods for a point that violates the rows less.
    "heuristics.repair" heuristics_repair: bool = true,
    /// Separate cuts below the root while that pays.
    "cuts.tree" cuts_tree: bool = true,
    /// Presolve the problem.
    "presolve" presolve: bool = true,
    /// Allow the reductions that remove feasible solutions while keeping an optimal one.
    "presolve.dual" presolve_dual: bool = true,
    /// Drop the sides and rows that the bounds already enforce.
    "presolve.redundant_rows" presolve_redundant_rows: bool = true,
    /// Fix the columns of a row that can only just be met.
    "presolve.forcing_rows" presolve_forcing_rows: bool = true,
    /// Turn rows with one entry into bounds.
    "presolve.singleton_rows" presolve_singleton_rows: bool = true,
    /// Merge rows that are multiples of each other.
    "presolve.parallel_rows" presolve_parallel_rows: bool = true,
    /// Tighten bounds by the activity of rows.
    "presolve.bound_tightening" presolve_bound_tightening: bool = true,
    /// Shrink coefficients of integer columns that are larger than their row needs.
    "presolve.coefficient_tightening" presolve_coefficient_tightening: bool = true,
    /// Scale rows over integer columns to coprime integers and round their sides.
    "presolve.integer_scaling" presolve_integer_scaling: bool = true,
    /// Rewrite a column that an integer equation determines modulo some number.
    "presolve.congruences" presolve_congruences: bool = true,
    /// Test small systems of equations for an integer solution, and reduce the basis of wide integers.
    "presolve.lattice" presolve_lattice: bool = true,
    /// Cancel entries of rows by adding equations to them.
    "presolve.sparsify" presolve_sparsify: bool = true,
    /// Substitute one column of an equation with two entries.
    "presolve.doubleton_equations" presolve_doubleton_equations: bool = true,
    /// Substitute columns whose bounds the rows imply.
    "presolve.implied_free" presolve_implied_free: bool = true,
    /// Remove costless columns that are in one row.
    "presolve.slack_columns" presolve_slack_columns: bool = true,
    /// Shift integers with two values to 0 and 1.
    "presolve.two_valued" presolve_two_valued: bool = true,
    /// Merge or fix columns that are multiples of each other.
    "presolve.parallel_columns" presolve_parallel_columns: bool = true,
    /// Fix or bound columns that the objective and the rows push the same way.
    "presolve.dual_fixing" presolve_dual_fixing: bool = true,
    /// Make a row tight, or substitute a column, when that row alone holds the column back.
    "presolve.single_locks" presolve_single_locks: bool = true,
    /// Fix continuous singleton columns by their gain per unit of their row.
    "presolve.stuffing" presolve_stuffing: bool = true,
    /// Fix columns whose reduced cost has a known sign.
    "presolve.reduced_costs" presolve_reduced_costs: bool = true,
    /// Fix columns that another column can always replace.
    "presolve.dominated_columns" presolve_dominated_columns: bool = true,
    /// Mark continuous columns that can be taken to be integers.
    "presolve.implied_integers" presolve_implied_integers: bool = true,
    /// Turn implications into bounds and rows where that is exact.
    "presolve.implications" presolve_implications: bool = true,
    /// Extend rows to maximal cliques and drop the rows that these dominate.
    "presolve.cliques" presolve_cliques: bool = true,
    /// Drop clauses that contain a shorter clause.
    "presolve.subsumption" presolve_subsumption: bool = true,
    /// Try both values of binary columns in the engine.
    "presolve.probing" presolve_probing: bool = true,
    /// Solve small independent components apart.
    "presolve.components" presolve_components: bool = true,
    /// Add rows that break the symmetries of the problem.
    "presolve.symmetry" presolve_symmetry: bool = true,
    /// Separate cutting planes.
    "cuts" cuts: bool = true,
    /// Separate Gomory mixed-integer cuts from the tableau.
    "cuts.gomory" cuts_gomory: bool = true,
    /// Separate mixed-integer rounding cuts from rows and paths of rows.
    "cuts.mir" cuts_mir: bool = true,
    /// Separate lifted covers of pure and mixed knapsacks.
    "cuts.cover" cuts_cover: bool = true,
    /// Separate flow covers.
    "cuts.flow_cover" cuts_flow_cover: bool = true,
    /// Aggregate rows along continuous columns before rounding or lifting them.
    "cuts.paths" cuts_paths: bool = true,
    /// Separate mixing cuts along paths of rows.
    "cuts.mixing" cuts_mixing: bool = true,
    /// Separate zero-half cuts.
    "cuts.zero_half" cuts_zero_half: bool = true,
    /// Separate cliques of the conflict graph.
    "cuts.clique" cuts_clique: bool = true,
    /// Separate the bounds that a binary's value implies.
    "cuts.implied_bound" cuts_implied_bound: bool = true,
    /// Separate star inequalities, which join the variable bounds of one column.
    "cuts.star" cuts_star: bool = true,
}
