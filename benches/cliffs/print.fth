\ Ten million numbers.
10000000 for i . next cr
