\Problem name: warehouses
\
\ Which of six warehouses should open, and which of them should supply each of twelve towns?
\ open(w) is 1 if warehouse w opens, and supply(w,t) is 1 if it meets all of town t's demand.

Minimize
\ Rent, and then transport.
 cost: + 500 open(north) + 540 open(harbour) + 550 open(mill) + 450 open(airport)
   + 370 open(south) + 490 open(quarry)
   + 122 supply(north,ash) + 184 supply(north,birch) + 70 supply(north,cedar)
   + 344 supply(north,elm) + 78 supply(north,fir) + 293 supply(north,hazel)
   + 86 supply(north,larch) + 58 supply(north,maple) + 55 supply(north,oak)
   + 116 supply(north,pine) + 109 supply(north,rowan) + 107 supply(north,yew)
   + 169 supply(harbour,ash) + 175 supply(harbour,birch) + 55 supply(harbour,cedar)
   + 319 supply(harbour,elm) + 88 supply(harbour,fir) + 298 supply(harbour,hazel)
   + 99 supply(harbour,larch) + 40 supply(harbour,maple) + 42 supply(harbour,oak)
   + 138 supply(harbour,pine) + 111 supply(harbour,rowan) + 65 supply(harbour,yew)
   + 336 supply(mill,ash) + 239 supply(mill,birch) + 75 supply(mill,cedar)
   + 273 supply(mill,elm) + 128 supply(mill,fir) + 354 supply(mill,hazel)
   + 154 supply(mill,larch) + 27 supply(mill,maple) + 44 supply(mill,oak)
   + 218 supply(mill,pine) + 160 supply(mill,rowan) + 127 supply(mill,yew)
   + 204 supply(airport,ash) + 26 supply(airport,birch) + 54 supply(airport,cedar)
   + 189 supply(airport,elm) + 52 supply(airport,fir) + 134 supply(airport,hazel)
   + 68 supply(airport,larch) + 89 supply(airport,maple) + 48 supply(airport,oak)
   + 108 supply(airport,pine) + 16 supply(airport,rowan) + 157 supply(airport,yew)
   + 148 supply(south,ash) + 174 supply(south,birch) + 60 supply(south,cedar)
   + 326 supply(south,elm) + 83 supply(south,fir) + 293 supply(south,hazel)
   + 92 supply(south,larch) + 48 supply(south,maple) + 46 supply(south,oak)
   + 128 supply(south,pine) + 108 supply(south,rowan) + 80 supply(south,yew)
   + 328 supply(quarry,ash) + 135 supply(quarry,birch) + 95 supply(quarry,cedar)
   + 91 supply(quarry,elm) + 78 supply(quarry,fir) + 114 supply(quarry,hazel)
   + 107 supply(quarry,larch) + 115 supply(quarry,maple) + 72 supply(quarry,oak)
   + 164 supply(quarry,pine) + 80 supply(quarry,rowan) + 247 supply(quarry,yew)

Subject To
\ Each town has one supplier.
 served(ash): + supply(north,ash) + supply(harbour,ash) + supply(mill,ash)
   + supply(airport,ash) + supply(south,ash) + supply(quarry,ash) = 1
 served(birch): + supply(north,birch) + supply(harbour,birch) + supply(mill,birch)
   + supply(airport,birch) + supply(south,birch) + supply(quarry,birch) = 1
 served(cedar): + supply(north,cedar) + supply(harbour,cedar) + supply(mill,cedar)
   + supply(airport,cedar) + supply(south,cedar) + supply(quarry,cedar) = 1
 served(elm): + supply(north,elm) + supply(harbour,elm) + supply(mill,elm)
   + supply(airport,elm) + supply(south,elm) + supply(quarry,elm) = 1
 served(fir): + supply(north,fir) + supply(harbour,fir) + supply(mill,fir)
   + supply(airport,fir) + supply(south,fir) + supply(quarry,fir) = 1
 served(hazel): + supply(north,hazel) + supply(harbour,hazel) + supply(mill,hazel)
   + supply(airport,hazel) + supply(south,hazel) + supply(quarry,hazel) = 1
 served(larch): + supply(north,larch) + supply(harbour,larch) + supply(mill,larch)
   + supply(airport,larch) + supply(south,larch) + supply(quarry,larch) = 1
 served(maple): + supply(north,maple) + supply(harbour,maple) + supply(mill,maple)
   + supply(airport,maple) + supply(south,maple) + supply(quarry,maple) = 1
 served(oak): + supply(north,oak) + supply(harbour,oak) + supply(mill,oak)
   + supply(airport,oak) + supply(south,oak) + supply(quarry,oak) = 1
 served(pine): + supply(north,pine) + supply(harbour,pine) + supply(mill,pine)
   + supply(airport,pine) + supply(south,pine) + supply(quarry,pine) = 1
 served(rowan): + supply(north,rowan) + supply(harbour,rowan) + supply(mill,rowan)
   + supply(airport,rowan) + supply(south,rowan) + supply(quarry,rowan) = 1
 served(yew): + supply(north,yew) + supply(harbour,yew) + supply(mill,yew)
   + supply(airport,yew) + supply(south,yew) + supply(quarry,yew) = 1
\ An open warehouse ships at most its capacity, and a closed one nothing.
 capacity(north): + 28 supply(north,ash) + 29 supply(north,birch) + 14 supply(north,cedar)
   + 28 supply(north,elm) + 9 supply(north,fir) + 25 supply(north,hazel)
   + 11 supply(north,larch) + 10 supply(north,maple) + 10 supply(north,oak)
   + 15 supply(north,pine) + 16 supply(north,rowan) + 28 supply(north,yew) - 60 open(north)
   <= 0
 capacity(harbour): + 28 supply(harbour,ash) + 29 supply(harbour,birch)
   + 14 supply(harbour,cedar) + 28 supply(harbour,elm) + 9 supply(harbour,fir)
   + 25 supply(harbour,hazel) + 11 supply(harbour,larch) + 10 supply(harbour,maple)
   + 10 supply(harbour,oak) + 15 supply(harbour,pine) + 16 supply(harbour,rowan)
   + 28 supply(harbour,yew) - 90 open(harbour) <= 0
 capacity(mill): + 28 supply(mill,ash) + 29 supply(mill,birch) + 14 supply(mill,cedar)
   + 28 supply(mill,elm) + 9 supply(mill,fir) + 25 supply(mill,hazel) + 11 supply(mill,larch)
   + 10 supply(mill,maple) + 10 supply(mill,oak) + 15 supply(mill,pine)
   + 16 supply(mill,rowan) + 28 supply(mill,yew) - 80 open(mill) <= 0
 capacity(airport): + 28 supply(airport,ash) + 29 supply(airport,birch)
   + 14 supply(airport,cedar) + 28 supply(airport,elm) + 9 supply(airport,fir)
   + 25 supply(airport,hazel) + 11 supply(airport,larch) + 10 supply(airport,maple)
   + 10 supply(airport,oak) + 15 supply(airport,pine) + 16 supply(airport,rowan)
   + 28 supply(airport,yew) - 90 open(airport) <= 0
 capacity(south): + 28 supply(south,ash) + 29 supply(south,birch) + 14 supply(south,cedar)
   + 28 supply(south,elm) + 9 supply(south,fir) + 25 supply(south,hazel)
   + 11 supply(south,larch) + 10 supply(south,maple) + 10 supply(south,oak)
   + 15 supply(south,pine) + 16 supply(south,rowan) + 28 supply(south,yew) - 70 open(south)
   <= 0
 capacity(quarry): + 28 supply(quarry,ash) + 29 supply(quarry,birch)
   + 14 supply(quarry,cedar) + 28 supply(quarry,elm) + 9 supply(quarry,fir)
   + 25 supply(quarry,hazel) + 11 supply(quarry,larch) + 10 supply(quarry,maple)
   + 10 supply(quarry,oak) + 15 supply(quarry,pine) + 16 supply(quarry,rowan)
   + 28 supply(quarry,yew) - 70 open(quarry) <= 0

Binaries
 open(north) open(harbour) open(mill) open(airport) open(south) open(quarry)
 supply(north,ash) supply(north,birch) supply(north,cedar) supply(north,elm)
   supply(north,fir) supply(north,hazel) supply(north,larch) supply(north,maple)
   supply(north,oak) supply(north,pine) supply(north,rowan) supply(north,yew)
   supply(harbour,ash) supply(harbour,birch) supply(harbour,cedar) supply(harbour,elm)
   supply(harbour,fir) supply(harbour,hazel) supply(harbour,larch) supply(harbour,maple)
   supply(harbour,oak) supply(harbour,pine) supply(harbour,rowan) supply(harbour,yew)
   supply(mill,ash) supply(mill,birch) supply(mill,cedar) supply(mill,elm) supply(mill,fir)
   supply(mill,hazel) supply(mill,larch) supply(mill,maple) supply(mill,oak)
   supply(mill,pine) supply(mill,rowan) supply(mill,yew) supply(airport,ash)
   supply(airport,birch) supply(airport,cedar) supply(airport,elm) supply(airport,fir)
   supply(airport,hazel) supply(airport,larch) supply(airport,maple) supply(airport,oak)
   supply(airport,pine) supply(airport,rowan) supply(airport,yew) supply(south,ash)
   supply(south,birch) supply(south,cedar) supply(south,elm) supply(south,fir)
   supply(south,hazel) supply(south,larch) supply(south,maple) supply(south,oak)
   supply(south,pine) supply(south,rowan) supply(south,yew) supply(quarry,ash)
   supply(quarry,birch) supply(quarry,cedar) supply(quarry,elm) supply(quarry,fir)
   supply(quarry,hazel) supply(quarry,larch) supply(quarry,maple) supply(quarry,oak)
   supply(quarry,pine) supply(quarry,rowan) supply(quarry,yew)
End
