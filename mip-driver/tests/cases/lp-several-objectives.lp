Maximize multi-objectives
 output: Priority=2 Weight=1 AbsTol=2 RelTol=0.1
  x + y + 3
 idle:
 cost: Weight=-1.5 Priority=-1
  3 x + y
Subject To
 room: x + y <= 10
Bounds
 x <= 6
 y <= 6
End
