predicate fzn_bin_packing_load(
  array[int] of var int: load,
  array[int] of var int: bin,
  array[int] of int: w
) =
  cp_engine_bin_packing_load(load, cp_engine_first(load), bin, w);
