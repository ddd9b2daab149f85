predicate fzn_alldifferent_except(array[int] of var int: x, set of int: S) =
  cp_engine_all_different_except(x, set2array(S));
