// The flags and help of `encode` and `decode`.

import { CHARSET_FLAG, DECODING_ROUNDS_FLAG } from '../../coding/options.js';
import { commonFlags, FILE_OPERANDS, flag, type Flag, type Usage } from '../../options/flags.js';

export const REGION_FLAGS: Flag[] = [
  flag('--region', 'Work only on the text between two delimiters'),
  flag('--ldelim TEXT', 'The delimiter that opens a region; default --rdelim, or ;;;'),
  flag('--rdelim TEXT', 'The delimiter that closes a region; default --ldelim, or ;;;'),
  flag('--keepdelim', 'Keep the delimiters in the output'),
];

function selectionFlags(): Flag[] {
  return [
    ...REGION_FLAGS,
    flag('--part LIST...', 'Work only on these parts of each URL: path, query, values, fragment'),
    flag('-0, --null', 'Records end with NUL, as from find -print0, and line ends are data'),
  ];
}

export const encodeUsage = (): Usage => ({
  summary: 'Percent-encode each line',
  operands: FILE_OPERANDS,
  flags: [
    flag('-s, --set NAME', 'Which characters stay unescaped; default rfc3986, and urlmill sets lists all'),
    flag('--keep CHARS', 'Also leave these ASCII characters unescaped'),
    flag('--escape CHARS', 'Also escape these ASCII characters; wins over --keep'),
    flag('--[no-]plus', 'Write a space as +'),
    flag('--keep-escapes', 'Leave existing escapes such as %20 alone, and escape any other %'),
    flag('--keep-unicode', 'Leave all that is not ASCII unescaped'),
    flag('--lower', 'Write hex digits in lower case'),
    flag('-r, --rounds N', 'Encode N times, 1 to 100'),
    ...selectionFlags(),
    CHARSET_FLAG,
    flag('--unmappable HOW', 'What a character outside the charset gives: error (default), html or replace'),
    flag('--escape-trail-bytes', 'Escape every byte of a non-ASCII character, as Java does'),
    flag('--nfc', 'Apply Unicode normalisation (NFC) before encoding'),
    ...commonFlags('invalid text or an unclosed region'),
  ],
  examples: [
    'urlmill encode -t "a b/é"',
    'urlmill encode -s form names.txt -o encoded.txt',
    'urlmill encode --part values urls.txt',
    'urlmill encode --ldelim "{{" --rdelim "}}" templates.txt',
  ],
});

export const decodeUsage = (): Usage => ({
  summary: 'Decode percent-escapes',
  operands: FILE_OPERANDS,
  flags: [
    flag('-s, --set NAME', 'Decode as form (+ is a space), uri (as decodeURI) or escape (reads %uXXXX)'),
    flag('--keep CHARS', 'Leave these ASCII characters escaped'),
    flag('--[no-]plus', 'Read + as a space'),
    flag('--keep-controls', 'Leave all control characters escaped, and not only line ends'),
    flag('--iri', 'Decode only what is safe to display and does not change the URL'),
    DECODING_ROUNDS_FLAG,
    ...selectionFlags(),
    CHARSET_FLAG,
    flag('--formulas', 'Also decode a leading = + - or @ in a CSV cell, which spreadsheets run'),
    flag('--fallback-charset NAME', 'Use this charset for a line whose escapes are not UTF-8'),
    ...commonFlags('a malformed escape, invalid text or an unclosed region'),
  ],
  examples: [
    'urlmill decode -t "a%20b"',
    'urlmill decode access.log.gz',
    'urlmill decode export.csv -o decoded.csv',
    'tail -f access.log | urlmill decode -r auto',
  ],
});
