predicate fzn_global_cardinality_low_up(
  array[int] of var int: x,
  array[int] of int: cover,
  array[int] of int: least,
  array[int] of int: most
) =
  cp_engine_global_cardinality_low_up(x, cover, least, most);
