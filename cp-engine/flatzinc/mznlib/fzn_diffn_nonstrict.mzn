% The engine takes no negative sizes, so rectangles that may have one are kept apart pair by pair.
predicate fzn_diffn_nonstrict(
  array[int] of var int: x,
  array[int] of var int: y,
  array[int] of var int: dx,
  array[int] of var int: dy
) =
  let {
    set of int: sound = {i | i in index_set(x) where cp_engine_reach([dx[i], dy[i]], 0)}
  } in
    cp_engine_diffn_among(sound, x, y, dx, dy) /\
    forall(i, j in index_set(x) where i < j /\ not (i in sound /\ j in sound))(
      dx[i] = 0 \/ dy[i] = 0 \/ dx[j] = 0 \/ dy[j] = 0 \/ cp_engine_apart(i, j, x, y, dx, dy)
    );
