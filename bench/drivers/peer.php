<?php
// Blocks of whole lines, with the line ends put back: faster than a call for each line.
$decoding = $argv[1] === 'decode';
stream_set_chunk_size(STDIN, 131072);
while (($block = fread(STDIN, 131072)) !== '') {
    $block .= fgets(STDIN);
    fwrite(STDOUT, $decoding ? rawurldecode($block) : str_replace('%0A', "\n", rawurlencode($block)));
}
