predicate fzn_increasing_int(array[int] of var int: x) =
  cp_engine_increasing(x);
