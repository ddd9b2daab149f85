predicate fzn_seq_precede_chain_int(array[int] of var int: x) =
  if length(x) = 0 then true
  else
    let { int: last = min(length(x), ub_array(x)) } in
      forall(v in x)(v <= last) /\ cp_engine_value_precede_chain([v | v in 1..last], x)
  endif;
