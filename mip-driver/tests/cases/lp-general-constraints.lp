Maximize
 obj: 0 x + 0 y - high - low + size + line + sum + most + a + 0 b - both + either
Subject To
 room: x + y <= -1
Bounds
 -3 <= x <= 5
 y <= 4
 low free
 line free
Binaries
 a b both either
General Constraints
 top: high = MAX ( x , y , 1.5 )
 bottom: low = MIN(x, y)
 distance: size = ABS ( x )
 all: both = AND ( a ,
   b )
 any: either = OR ( a , b )
 curve: line = PWL ( x ) : (-1, 3) (0, 1)
   (2, 2)
 one: sum = NORM ( 1 ) ( x , y )
 far: most = NORM ( Inf ) ( x , y )
End
