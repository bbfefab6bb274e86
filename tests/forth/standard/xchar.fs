\ Extended characters.

'a' xc-size . 'é' xc-size . char € xc-size . $1F600 xc-size .  : a [char] é ; a . \ => 1 2 3 4 233
s" aé€😀" drop xc@+ . xc@+ . dup xchar+ xc@ hex. xchar- xc@ .            \ => 97 233 $1F600 233
$1F600 pad xc!+ pad tuck - type space  here '€' xc, 3 type space 'ñ' xemit space \ => 😀 € ñ
'€' pad 2 xc!+? . . drop  '€' pad 4 xc!+? . . drop  0. <# 'é' xhold #> type space \ => 0 2 -1 1 é
s" éa€" 2dup x-size . 2dup +x/string type space x\string- type space    \ => 2 a€ éa
s" a€" 2dup -trailing-garbage . drop 1- -trailing-garbage . drop        \ => 4 1
s" a漢" x-width . '漢' xc-width .  '€' parse a b€ type space              \ => 3 2 a b
s\" \xE9t" drop xc@+ . xc@ .                                            \ => 233 116

xkey? . xkey . ekey ekey>xchar . . xkey .                               \ => -1 8364 -1 233 -1
\ input: €é
