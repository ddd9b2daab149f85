% The engine lets a rectangle without area lie anywhere, so those are kept apart pair by pair.
predicate fzn_diffn(
  array[int] of var int: x,
  array[int] of var int: y,
  array[int] of var int: dx,
  array[int] of var int: dy
) =
  let {
    set of int: solid = {i | i in index_set(x) where cp_engine_reach([dx[i], dy[i]], 1)}
  } in
    cp_engine_diffn_among(solid, x, y, dx, dy) /\
    forall(i, j in index_set(x) where i < j /\ not (i in solid /\ j in solid))(
      cp_engine_apart(i, j, x, y, dx, dy)
    );
