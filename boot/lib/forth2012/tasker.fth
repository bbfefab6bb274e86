\ Gforth's cooperative tasker.
\
\ This library is built on the library `tasks`, whose tasks run only once. A task of this library can be activated
\ many times. It is the address of a cell that holds the underlying task, or 0 if there is none.

require tasks

\ Holds the running task of this library.
user (tasker) ( -- addr )
\ Allocate a task that has nothing to do yet. The size is ignored, because every task has full-size stacks.
: NewTask ( size -- task ) drop  cell allocate throw  0 over ! ;
\ Return the running task. If `spawn` started it, the first call allocates a task of this library to stand for it.
: up@ ( -- task )
    (tasker) @ ?dup if  dup @ this-task = if exit then  drop  then
    0 NewTask  this-task over !  dup (tasker) ! ;
\ End whatever a task is running. The task can be activated again.
: kill ( task -- ) dup @  0 rot !  ?dup if cancel then ;

\ `(pass)` returns twice, like Unix's `fork`: it starts the task at its own return address. The task starts with n
\ cells and a false flag, and the caller gets a true flag.

\ The error code for an invalid numeric argument.
#-24 constant (e-pass-count) ( -- code )
\ Start a task at the code after this call, with n cells and a false flag. Return true to the caller.
: (pass) ( x1..xn n task -- flag )
    over 0< if (e-pass-count) throw then
    r@  (tasker) @ >r                   ( x1..xn n task xt ) ( R: caller )
    over (tasker) !                     \ The new task inherits this value.
    swap >r >r                          ( x1..xn n ) ( R: caller task xt )
    false swap 1+  r> (fork)            ( new ) ( R: caller task )
    r@ @  swap r> !  r> (tasker) !      ( old|0 )
    ?dup if cancel then  true ;         \ End whatever the task was running before.
\ Move n cells to a task, and have the task run the rest of this definition. The caller exits the definition.
: pass ( x1..xn n task -- ) postpone (pass)  postpone if  postpone exit  postpone then ; immediate compile-only
\ Have a task run the rest of this definition. The caller exits the definition.
: activate ( task -- ) 0 postpone literal  postpone swap  postpone pass ; immediate compile-only
\ Suspend a task until `wake` is called on it.
: sleep ( task -- ) @ (suspend) ;
\ Let a suspended task run again.
: wake ( task -- ) @ (resume) ;
\ Suspend the running task until another task wakes it.
: stop ( -- ) this-task (suspend) pause ;
\ Is the running task the only task that is not suspended?
: single-tasking? ( -- flag ) (awake) 1 = ;
