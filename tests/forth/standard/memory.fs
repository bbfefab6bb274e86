\ The heap.

100 allocate throw 7 over !  10000000 resize throw dup ?  dup free . free .     \ => 7 0 -60
-1 allocate nip .  here free .  here 9 resize nip .                             \ => -59 -60 -61
10 allocate throw dup -1 resize . = .                                           \ => -61 -1
: churn 100000 0 do 100000 allocate throw free throw loop ; churn 1 .           \ => 1
: grow 0 20 0 do 1000000 allocate throw 999999 + 5 over c! c@ + loop ; grow .   \ => 100
