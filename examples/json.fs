\ Copies JSON from standard input to one compact line:  qwc json.fs < file

require json

stdin json-read json-type cr
