\ Prints the first primes with a chain of tasks:  qwc primes.fs 10
\
\ One task counts up from 2. Each prime that comes out at the end of the chain adds a task that drops its multiples.

require tasks

\ The numbers that can wait between two tasks.
4 constant backlog

: count-up {: out -- :} 2 begin dup out send 1+ again ;

: drop-multiples {: prime in out -- :}
    begin in receive  dup prime mod if out send else drop then again ;

\ Start a task that writes to a new channel, which comes after the task's other n cells.
: stage ( x1..xn n xt -- channel ) backlog channel {: n xt out :}  out n 1+ xt spawn drop  out ;

: primes ( n -- )
    0 ['] count-up stage  swap 0 ?do
        dup receive  dup .  swap 2 ['] drop-multiples stage
    loop drop cr ;

: wanted ( -- n ) next-arg dup if evaluate else 2drop 10 then ;

\ The program ends with this, its first task, though the others would go on for ever.
wanted primes
