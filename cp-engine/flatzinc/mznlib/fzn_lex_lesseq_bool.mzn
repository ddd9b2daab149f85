predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
  cp_engine_lex_lesseq([bool2int(b) | b in x], [bool2int(b) | b in y]);
