\ Files and pipes. The words are built in, except in an image from before there were pipes.

[undefined] open-pipe [if] (import) pipes [then]
