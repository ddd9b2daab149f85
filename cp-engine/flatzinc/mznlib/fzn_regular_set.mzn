predicate fzn_regular_set(
  array[int] of var int: x,
  int: Q,
  set of int: S,
  array[int, int] of int: d,
  int: q0,
  set of int: F
) =
  cp_engine_regular(x, set2array(S), array1d(d), q0, set2array(F));
