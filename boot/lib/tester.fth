\ Tests, written as  T{ 1 2 + -> 3 }T

(import) tester
