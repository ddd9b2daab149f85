predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  if length(f) != length(g) then false
  else cp_engine_inverse(f, cp_engine_first(f), g, cp_engine_first(g))
  endif;
