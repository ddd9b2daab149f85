predicate fzn_disjunctive_strict_opt(array[int] of var opt int: s, array[int] of var int: d) =
  cp_engine_disjunctive_strict(cp_engine_starts(s), array1d(d), [occurs(t) | t in s]);
