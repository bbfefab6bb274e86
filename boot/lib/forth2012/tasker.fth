\ The words of Gforth's cooperative tasker.
\
\ A task of this library is a cell that holds a task of the library `tasks`, or 0. It can be activated again and again.

require tasks

\ Holds the running task.
user (tasker) ( -- a )
\ Make a task that has nothing to do yet. Every task has stacks of the full size, whatever size is asked for.
: NewTask ( size -- task ) drop  cell allocate throw  0 over ! ;
\ The task that is running. One that `spawn` has made gets a cell of its own when it first asks.
: up@ ( -- task )
    (tasker) @ ?dup if  dup @ this-task = if exit then  drop  then
    0 NewTask  this-task over !  dup (tasker) ! ;
\ End what a task is doing.
: kill ( task -- ) dup @  0 rot !  ?dup if cancel then ;
\ Start a task at the code that follows the call of this word, with those cells and a false flag. The caller gets a true flag.
: (pass) ( x1..xn n task -- flag )
    over 0< if -24 throw then
    r@  (tasker) @ >r  over (tasker) !  swap >r >r
    false swap 1+  r> (fork)  r@ @  swap r> !  r> (tasker) !
    ?dup if cancel then  true ;
\ Move n cells to a task, which runs the rest of this definition. The running task leaves the definition.
: pass ( x1..xn n task -- ) postpone (pass)  postpone if  postpone exit  postpone then ; immediate compile-only
\ Have a task run the rest of this definition. The running task leaves the definition.
: activate ( task -- ) 0 postpone literal  postpone swap  postpone pass ; immediate compile-only
\ Give a task no more turns until `wake`.
: sleep ( task -- ) @ (suspend) ;
\ Let a task have its turns again.
: wake ( task -- ) @ (resume) ;
\ Wait until another task wakes this one.
: stop ( -- ) this-task (suspend) pause ;
\ Is the running task the only one that is awake?
: single-tasking? ( -- flag ) (awake) 1 = ;
