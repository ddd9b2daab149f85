predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  cp_engine_disjunctive_strict(array1d(s), array1d(d), [true | i in index_set(s)]);
