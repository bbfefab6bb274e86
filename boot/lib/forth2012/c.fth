\ Calling C. The words are built in, except in an image from before they existed.

[undefined] c-library [if] (import) c [then]
