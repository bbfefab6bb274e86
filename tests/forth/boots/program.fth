-42 const answer
: main ." answer " answer .  3 times i . loop  2 begin dup . 1 - dup while drop  0 if ." never" then ;
main  2 for i . next
: hot 0 300000 times i 7 and + loop . ; hot
