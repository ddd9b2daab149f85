NAME
OBJSENSE MAX
ROWS
 N  output 2 1 2 0.1
 N  idle 0 1 0 0
 N  cost -1 -1.5 0 0
 L  room
COLUMNS
    x  output  1  cost  3
    x  room    1
    y  output  1  cost  1
    y  room    1
RHS
    RHS1  output  -3  room  10
BOUNDS
 UP BND1  x  6
 UP BND1  y  6
ENDATA
