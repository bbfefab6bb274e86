\ Recursion with locals: Takeuchi's function.
: tak ( x y z -- n ) +L3
    y@ x@ < if0 z@ -L exit then
    x@ 1- y@ z@ tak  y@ 1- z@ x@ tak  z@ 1- x@ y@ tak  -L tak ;
30 20 10 tak . cr bye
