\ Recursion with locals: Takeuchi's function.
: tak { x y z -- n }
    y x < 0= if z exit then
    x 1- y z recurse  y 1- z x recurse  z 1- x y recurse  recurse ;
30 20 10 tak . cr bye
