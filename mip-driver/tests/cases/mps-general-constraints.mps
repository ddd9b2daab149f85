NAME
OBJSENSE MAX
ROWS
 N  obj
 L  room
COLUMNS
    x       room  1
    y       room  1
    high    obj   -1
    low     obj   -1
    size    obj   1
    line    obj   1
    sum     obj   1
    most    obj   1
    a       obj   1
    b       obj   0
    both    obj   -1
    either  obj   1
RHS
    RHS1    room  -1
BOUNDS
 LO BND1    x     -3
 UP BND1    x     5
 UP BND1    y     4
 FR BND1    low
 FR BND1    line
 BV BND1    a
 BV BND1    b
 BV BND1    both
 BV BND1    either
GENCONS
 MAX top
    high
    x
    y
    1.5
 MIN bottom
    low
    x
    y
 ABS distance
    size
    x
 AND all
    both
    a
    b
 OR any
    either
    a
    b
 PWL curve
    x  line
    -1  3
    0  1
    2  2
 NORM 1 one
    sum
    x
    y
 NORM INF far
    most
    x
    y
ENDATA
