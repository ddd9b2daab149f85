predicate fzn_cumulative_opt(
  array[int] of var opt int: s,
  array[int] of var int: d,
  array[int] of var int: r,
  var int: b
) =
  cp_engine_cumulative(cp_engine_starts(s), d, r, [occurs(t) | t in s], b);
