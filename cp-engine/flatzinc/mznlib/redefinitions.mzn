% The constraints that fzn-cp-engine takes beside the standard built-ins.

% Set variables become Booleans.
include "nosets.mzn";
include "cp_engine_half_reified.mzn";

% Global constraints. `first` is the index that an array had before it was flattened.
predicate cp_engine_all_different(array[int] of var int: x);
predicate cp_engine_all_different_except(array[int] of var int: x, array[int] of int: values);
predicate cp_engine_bin_packing_load(
  array[int] of var int: load, int: first, array[int] of var int: bin, array[int] of int: size
);
predicate cp_engine_circuit(array[int] of var int: x, int: first);
predicate cp_engine_count(array[int] of var int: x, var int: y, var int: c);
predicate cp_engine_cumulative(
  array[int] of var int: s, array[int] of var int: d, array[int] of var int: r,
  array[int] of var bool: present, var int: b
);
predicate cp_engine_diffn(
  array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy
);
predicate cp_engine_disjunctive(
  array[int] of var int: s, array[int] of var int: d, array[int] of var bool: present
);
predicate cp_engine_global_cardinality(
  array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts
);
predicate cp_engine_global_cardinality_low_up(
  array[int] of var int: x, array[int] of int: cover,
  array[int] of int: least, array[int] of int: most
);
predicate cp_engine_increasing(array[int] of var int: x);
predicate cp_engine_inverse(
  array[int] of var int: f, int: f_first, array[int] of var int: g, int: g_first
);
predicate cp_engine_lex_less(array[int] of var int: x, array[int] of var int: y);
predicate cp_engine_lex_lesseq(array[int] of var int: x, array[int] of var int: y);
predicate cp_engine_regular(
  array[int] of var int: x, array[int] of int: symbols, array[int] of int: targets,
  int: start, array[int] of int: accepting
);
predicate cp_engine_strictly_increasing(array[int] of var int: x);
predicate cp_engine_subcircuit(array[int] of var int: x, int: first);
predicate cp_engine_table(array[int] of var int: x, array[int] of int: cells);
predicate cp_engine_value_precede_chain(array[int] of int: values, array[int] of var int: x);

% The rest serves the other files of this library.

function int: cp_engine_first(array[int] of var int: x) =
  if length(x) = 0 then 1 else min(index_set(x)) endif;

% The starts of optional tasks. One that is known to be absent has none, so it gets 0.
function array[int] of var int: cp_engine_starts(array[int] of var opt int: s) =
  [if ub(bool2int(occurs(t))) = 1 then deopt(t) else 0 endif | t in s];

% Whether each entry is known to be at least `least`.
test cp_engine_reach(array[int] of var int: x, int: least) =
  forall(v in x)(if has_bounds(v) then lb(v) >= least else false endif);

% The engine lets a task of duration 0 lie inside another, so those are ordered pair by pair.
predicate cp_engine_disjunctive_strict(
  array[int] of var int: s, array[int] of var int: d, array[int] of var bool: present
) =
  cp_engine_disjunctive(s, d, present) /\
  forall(i, j in index_set(s) where i < j /\ not cp_engine_reach([d[i], d[j]], 1))(
    present[i] /\ present[j] -> s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]
  );

predicate cp_engine_diffn_among(
  set of int: S, array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy
) =
  cp_engine_diffn([x[i] | i in S], [y[i] | i in S], [dx[i] | i in S], [dy[i] | i in S]);

predicate cp_engine_apart(
  int: i, int: j, array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy
) =
  x[i] + dx[i] <= x[j] \/ x[j] + dx[j] <= x[i] \/ y[i] + dy[i] <= y[j] \/ y[j] + dy[j] <= y[i];
