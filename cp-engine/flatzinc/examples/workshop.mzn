% Five orders share two workers and one oven. When can the last one be done?
include "globals.mzn";

enum Order = {bread, buns, cake, pie, tart};
array[Order] of int: duration = [4, 2, 5, 3, 3];
array[Order] of int: workers = [1, 2, 1, 1, 1];
set of Order: baked = {bread, cake, pie};

array[Order] of var 0..sum(duration): start;
var int: finish = max(o in Order)(start[o] + duration[o]);

constraint cumulative(start, duration, workers, 2);
constraint disjunctive([start[o] | o in baked], [duration[o] | o in baked]);
constraint start[bread] + duration[bread] <= start[buns];

solve minimize finish;

output ["\(o) starts at \(start[o])\n" | o in Order] ++ ["done at \(finish)\n"];
