\ Unit tests.
\
\ A test has code before the arrow and the expected results after it:  T{ 1 2 + -> 3 }T

(import) tester
