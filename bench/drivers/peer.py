"""urllib on blocks of whole lines: faster than a call for each line."""

import sys
from urllib.parse import quote, unquote_to_bytes

source, target = sys.stdin.buffer, sys.stdout.buffer
while block := source.read(131072):
    block += source.readline()
    target.write(unquote_to_bytes(block) if sys.argv[1] == "decode" else quote(block, safe="\n").encode("ascii"))
