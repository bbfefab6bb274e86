\ Strings.

s" ab  " -trailing nip .  s" abc" 1 /string type space  pad 2 blank pad c@ .    \ => 2 bc 32
s" ab" s" abc" compare .  s" b" s" ab" compare .  s" a" s" a" compare .         \ => -1 1 0
s" hello" s" ll" search . type space  s" hello" s" x" search . nip .            \ => -1 llo 0 5
s" abcd" pad swap cmove  pad pad 1+ 3 cmove  pad 4 type space                   \ => aaaa
s" abcd" pad swap cmove>  pad 1+ pad 3 cmove>  pad 4 type space                 \ => dddd
: a [ s" kept" ] sliteral ; a type space                                        \ => kept
s" old" s" who" replaces  s" you" s" WHO" replaces
s" hi %who%, 5%% %x%" pad 80 substitute . type space                            \ => 1 hi you, 5% %x%
s" %who%" pad 2 substitute . 2drop  s" 5%" pad unescape type                    \ => -78 5%%

variable s  s" ab" s $!  s $@ s $+!  s $@ 1 /string s 1 $ins  '!' s c$+!  s $@ type \ => ababbab!
space s 1 3 $del  s 4 99 $del  s 99 1 $del  s $@ type                   \ => abab
: grow 3000 0 do s" xy" s $+! loop ; grow  space s $@len .  s $@ 6000 /string type \ => 6004 xyxy
0 5 s ' $+! catch space . drop 2drop  s $@len .                         \ => -9 6004

: name ( n -- a n ) 0 <# #s 'k' hold #> ;  : names 500 0 do i name 2dup replaces loop ; names
s" new" s" K7" replaces  s" %k7% %K499% %k500%" pad 99 substitute . type \ => 2 new k499 %k500%
