predicate fzn_subcircuit(array[int] of var int: x) =
  cp_engine_subcircuit(x, cp_engine_first(x));
