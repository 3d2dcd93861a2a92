\ A school needs 40 meals a day, and can cook them itself if it hires a cook.
Minimize
 cost: 10 lunch_box + 90 cook + 2 cooked
Subject To
 meals: 40 lunch_box + cooked >= 40
 kitchen: cooked - 60 cook <= 0
Binaries
 lunch_box cook
End
