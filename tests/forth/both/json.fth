\ The library `json`.

require json  stdin json-read dup json-type json-free
\ input: ﻿ {"z": [1, -0, -2.50e+3, 123456789012345678901234567890, true, false, null, [], {}], "a": 1, "\u00e9\ud83d\ude00": "\"\\\/\b\u0001", "a": {"b": ""}}
\ exactly: {"z":[1,-0,-2.50e+3,123456789012345678901234567890,true,false,null,[],{}],"a":{"b":""},"é😀":"\"\\/\b\u0001"}

require json  stdin json-read constant v  : f 0= 0= 1 and . ;  : at v -rot json-field ;
s" n" at json>integer .  s" r" at json>real real> type space  s" s" at json>string type space  s" t" at json>flag f \ => -7 0.25 x 1
s" a" at json>array array-size .  v json>map map-size .  s" none" at json-null = f \ => 2 5 1
s" n" at json-integer? f  s" r" at json-integer? f  s" s" at json-integer? f \ => 1 0 0
s" n" at json-kind json-number = f  s" s" at json-kind json-string = f  s" t" at json-kind json-boolean = f \ => 1 1 1
s" a" at json-kind json-array = f  v json-kind json-object = f          \ => 1 1
\ input: {"n": -7, "r": 2.5e-1, "s": "x", "t": true, "a": [1, 2]}

require json  : same integer>json dup json>integer swap json-free ;  : most -1 1 rshift ;
most same most - .  most invert same most + .  most integer> json-parse json>integer most - . \ => 0 -1 0

require json  array-new constant a  map-new constant m  text-new constant t
s" 0.1" >real drop real>json a array-push  s" é" string>json a array-push  0 flag>json a array-push
a array>json s" k" m map!  m map>json t json>text  t text@ type         \ => {"k":[0.1,"é",false]}

require json  s" 1.5" json-parse json>integer
\ error: the JSON number 1.5 is not an integer

require json  s" 1e999" json-parse json>real
\ error: too large for a float

require json  s" [1]" json-parse json>string
\ error: expected a string in the JSON, but found an array

require json  require floats  1e 0e f/ real>json
\ error: no infinity

require json  text-new constant t  $FF t text-emit  t text@ string>json json-type
\ error: must be UTF-8

require json  array-new dup array>json dup rot array-push json-type
\ error: nested more than 1000 deep

require json  text-new constant t
: nest t text-clear dup ?for '[' t text-emit ?next ?for ']' t text-emit ?next t text@ json-parse ;
json-depth-limit nest json-free  json-depth-limit 1+ nest
\ error: line 1, column 1001: arrays and objects are nested more than 1000 deep

require json  stdin json-read
\ input: [1,\n"é", ]
\ error: invalid JSON at line 2, column 6: expected a value

require json  : try ['] json-parse catch . 2drop ;  stdin ' try each-line \ => -261 -261 -261 -261 -261 -261 -261 -261 -261 -261 -261 -261 -261 -261
\ input: \n01\n1.\n-\n1 2\n"\x"\n"\ud800"\n"\udc00\udc00"\n"a\n{"a" 1}\n{1:1}\n[1}\ntru\n"\u12"
