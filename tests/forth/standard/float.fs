\ Floating point.

1e f. -1.5E+2 f. .5e f. 25e-3 f. 1e20 f. 0e f. -0e f. 1e 3e f/ f.       \ => 1. -150. 0.5 0.025 100000000000000000000. 0. -0. 0.333333333333333
: a 0e 1.25e ; a f. f.  1.5 d.  hex 1e . decimal fdepth .               \ => 1.25 0. 15 1E 0
precision . 5 set-precision 12345.678e fdup fs. fe. 0.012e fe.          \ => 15 1.2346E4 12.346E3 12.000E-3
-1e-100 fs. 999.999e f. 0e fe. 1 set-precision 123e fe.                 \ => -1.0000E-100 1000. 0.0000E0 100.E0
1e 0e f/ f. -inf f. nan f. inf infinity f= . inf fs.                    \ => infinity -infinity NaN -1 infinity

1e 2e fswap f.s fover f.s frot f.s f-rot f.s                            \ => <2> 2. 1. <3> 2. 1. 2. <3> 1. 2. 2. <3> 2. 1. 2.
fnip fdrop 3e ftuck f.s 1 fpick fdup f. f.                              \ => <3> 3. 2. 3. 2. 2.
: a 1e f>r 2e fr@ fr> f+ f+ ; a f.                                      \ => 4.

7e 2e f+ f. 7e 2e f- f. 7e 2e f* f. 7e fnegate fdup f. fabs f.          \ => 9. 5. 14. -7. 7.
3e f2* f. 3e f2/ f. 3e f**2 f. 4e 1/f f. 2e 10e f** f. 9e fsqrt f.      \ => 6. 1.5 9. 0.25 1024. 3.
1e 2e fmax f. 1e 2e fmin f. -7e 2e fmod f. 7e -2e fmod f. 3e -0e fcopysign f. \ => 2. 1. 1. -1. -3.
-2.5e floor f. 2.5e fround f. 3.5e fround f. -2.7e ftrunc f.            \ => -3. 2. 4. -2.
-2.7e f>s . -7 s>f f. -1e12 f>d d. -5. d>f f. 12345678901234. d>f f.    \ => -2 -7. -1000000000000 -5. 12345678901234.

6 set-precision 1e fexp f. 1e-9 fexpm1 fs. 2e fln f. 1e-9 flnp1 fs.     \ => 2.71828 1.00000E-9 0.693147 1.00000E-9
1000e flog f. 2e falog f. pi f. 1e -1e fatan2 f. 1e fsincos f. f.       \ => 3. 100. 3.14159 2.35619 0.540302 0.841471
.5e fsin f. .5e fcos f. .5e ftan f. .5e fasin f. .5e facos f. .5e fatan f. \ => 0.479426 0.877583 0.546302 0.523599 1.0472 0.463648
.5e fsinh f. .5e fcosh f. .5e ftanh f. .5e fasinh f. 2e facosh f. .5e fatanh f. \ => 0.521095 1.12763 0.462117 0.481212 1.31696 0.549306

: a fover fover f< . fover fover f<= . fover fover f= . fover fover f<> . fover fover f>= . f> . ;
1e 2e a  2e 2e a  nan 2e a                                              \ => -1 -1 0 -1 0 0  0 -1 -1 0 -1 0  0 0 0 -1 0 0
: b fdup f0< . fdup f0<= . fdup f0= . fdup f0<> . fdup f0>= . f0> . ;
-1e b  -0e b                                                            \ => -1 -1 0 -1 0 0  0 -1 -1 0 -1 0
1e 1.05e .1e f~ . 100e 101e -.01e f~ . 0e -0e 0e f~ . nan nan 0e f~ .   \ => -1 -1 0 -1
1e 2e .5e f~abs . 1e 2e .5e f~rel .                                     \ => 0 -1

fvariable v  v f@ f. 2e v f! 3e v f+! v df@ f. 4e v df! v f@ f.         \ => 0. 5. 4.
.1e v sf! v sf@ f.  2e fconstant c  3e fvalue w  : a c w f* to w ; a 1e +to w w f. \ => 0.100000001490116 7.
: b [ 1e 4e f/ ] fliteral ; b f.  1 allot falign here 5e f, dup f@ f. 7 and . \ => 0.25 5. 0
float . 2 floats . 2 sfloats . 2 dfloats . 1 float+ . 1 sfloat+ . 1 dfloat+ . \ => 8 16 8 16 9 5 9
9 faligned . 9 sfaligned . 9 dfaligned . 1 allot sfalign here 3 and . 1 allot dfalign here 7 and . \ => 16 12 16 0 0
1 sffield: s  ffield: f  1+ dffield: d  . 0 s . 0 f . 0 d .             \ => 32 4 8 24
9e fstk float+ f@ f.                                                    \ => 9.

: a >float if f. else ." no " then ;
s" 1." a s" -.5E-1" a s" 1d2" a s" 1+2" a s"   " a s" 1e400" a          \ => 1. -0.05 100. 100. 0. infinity
s" ." a s" e5" a s" 1 " a s" 1.2.3" a s" inf" a s" 1e+-1" a s" --1" a   \ => no no no no no no no
: b >r pad r@ represent . . . pad r> type space ;
.1e 20 b -999.5e 3 b 0e 2 b 2.5e 1 b nan 3 b                            \ => -1 0 0 10000000000000000555 -1 -1 4 100 -1 0 1 00 -1 0 1 2 0 0 0 NaN

123.456e 8 2 1 f.rdp 123456789e 8 2 1 f>str-rdp type .5e 4 3 0 f.rdp 1e100 pad 4 2 0 f>buf-rdp pad 4 type
\ exactly:   123.461.2346E8.500****

: a 1e 2e 5 throw ; 9e ' a catch . f.s                                  \ => 5 <1> 9.
' fdrop catch drop  ' fdrop catch .  5 ' fpick catch . drop             \ => -45 -45
: b begin 1e again ; ' b catch . fdepth .                               \ => -44 0
: c 0e 1000 0 do i s>f fsqrt fdup f* fround f+ loop ; c f.              \ => 499500.

: a 1.5e f+ ; see-code a                                                     \ => : a 1.5e0 f+ ;

1e f+
\ error: float stack underflow

2e 10e f** f. 10e 15e f** f. -2e 3e f** f. 1000e flog f. 1e fexp fln f.         \ => 1024. 1000000000000000. -8. 3. 1.
-0.5e f>d d.  2e 31e f** f>d d.  2e 62e f** fnegate f>d d.                      \ => 0 2147483648 -4611686018427387904
