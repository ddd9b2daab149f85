predicate fzn_disjunctive_opt(array[int] of var opt int: s, array[int] of var int: d) =
  cp_engine_disjunctive(cp_engine_starts(s), d, [occurs(t) | t in s]);
