predicate fzn_count_eq(array[int] of var int: x, var int: y, var int: c) =
  cp_engine_count(x, y, c);
