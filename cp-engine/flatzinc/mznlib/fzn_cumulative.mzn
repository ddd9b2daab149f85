predicate fzn_cumulative(
  array[int] of var int: s,
  array[int] of var int: d,
  array[int] of var int: r,
  var int: b
) =
  cp_engine_cumulative(s, d, r, [true | i in index_set(s)], b);
