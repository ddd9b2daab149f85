% MiniZinc's circuit has no loop, even on a single node.
predicate fzn_circuit(array[int] of var int: x) =
  if length(x) = 0 then true
  else forall(i in index_set(x))(x[i] != i) /\ cp_engine_circuit(x, cp_engine_first(x))
  endif;
