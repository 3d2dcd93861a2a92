\ A canteen needs 100 meals a day. Our two contracts come without their prices.
Minimize
 cost: 20 lunch_box + 30 hot_buffet + 260 rival + 6 cooked
Subject To
 meals: 40 lunch_box + 70 hot_buffet + 60 rival + cooked >= 100
 one_hot_counter: hot_buffet + rival <= 1
Bounds
 cooked <= 50
Binaries
 lunch_box hot_buffet rival
End
