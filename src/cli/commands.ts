// The commands of `urlmill`, their flags and their help.

import { columns, describeFlags, type Flag, HELP_FLAG } from './flags.js';

export interface Usage {
  summary: string;
  operands: string;
  details?: string;
  flags: Flag[];
  examples: string[];
}

const FILES = '[options] [file...]';

const INPUT_OUTPUT: Flag[] = [
  {
    heading: 'Input',
    name: 'format',
    value: 'NAME',
    help: 'What a record is: lines (default), csv, jsonl, log, or text for URLs anywhere',
  },
  { name: 'field', value: 'LIST', repeats: true, help: 'Work only on these fields: numbers from 1, or names' },
  { name: 'separator', value: 'C', help: 'The character between fields; default tab, and found in csv' },
  { name: 'header', help: 'The first record is a header; names in --field find theirs' },
  { name: 'raw', help: 'The input is bytes, not text: nothing is detected or dropped' },
  { name: 'input-encoding', value: 'NAME', help: 'The encoding in which the input was saved' },
  { name: 'text', short: 't', value: 'STRING', help: 'Use this one value as the input' },
  {
    heading: 'Output',
    name: 'output',
    short: 'o',
    value: 'FILE',
    help: 'Write here, only on success; .gz, .zst, .xz and .bz2 are compressed',
  },
  { name: 'bom', negatable: true, help: 'Start the output with a byte-order mark, as Excel needs' },
  { name: 'level', value: 'N', help: 'How hard to compress: 1 to 9, or 1 to 22 for .zst' },
  { heading: 'Running', name: 'jobs', short: 'j', value: 'N', help: 'The most threads; default the cores available' },
  { name: 'progress', negatable: true, help: 'Show progress; default on a terminal, after a second' },
  { name: 'stats', help: 'Show bytes in and out, seconds and rate at the end' },
  HELP_FLAG,
];

export const REGION_FLAGS: Flag[] = [
  { name: 'region', help: 'Work only between delimiters' },
  { name: 'ldelim', value: 'S', help: 'The delimiter that opens a region; default ;;;' },
  { name: 'rdelim', value: 'S', help: 'The delimiter that closes a region; default ;;;' },
  { name: 'keepdelim', help: 'Write the delimiters out' },
];

const SELECTION: Flag[] = [
  ...REGION_FLAGS,
  { name: 'part', value: 'LIST', help: 'Work only on these of path, query, values, fragment', repeats: true },
  { name: 'null', short: '0', help: 'NUL ends a record, as with find -print0; CR and LF are data' },
];

const CHARSET: Flag = { name: 'charset', value: 'NAME', help: 'The charset of the escaped bytes; default UTF-8' };
const SEPARATORS: Flag = { name: 'separators', value: 'CHARS', help: 'The characters between pairs; default &' };
const BASE: Flag = { name: 'base', value: 'URL', help: 'Resolve relative URLs against this one' };
const DEFAULT_SCHEME: Flag = {
  name: 'default-scheme',
  value: 'NAME',
  help: 'The scheme of a line that starts with a host',
};
const FORM: Flag = { name: 'form', help: 'Each value is a query without its ?' };
const DECODING_ROUNDS: Flag = {
  name: 'rounds',
  short: 'r',
  value: 'N',
  help: 'Decode N times, 1 to 100; auto: until nothing changes',
};
const strict = (faults: string): Flag => ({ name: 'strict', help: `Fail on ${faults}` });

export const COMMANDS = {
  encode: {
    summary: 'Percent-encode each line',
    operands: FILES,
    flags: [
      { name: 'set', short: 's', value: 'NAME', help: 'What to leave alone; default rfc3986. See urlmill sets' },
      { name: 'keep', value: 'CHARS', help: 'Leave these ASCII characters as they are' },
      { name: 'escape', value: 'CHARS', help: 'Escape these too; wins over --keep' },
      { name: 'plus', negatable: true, help: 'Write a space as +' },
      { name: 'keep-escapes', help: 'Leave % and two hex digits alone; escape any other %' },
      { name: 'lower', help: 'Write hex digits in lower case' },
      { name: 'rounds', short: 'r', value: 'N', help: 'Encode N times, 1 to 100' },
      ...SELECTION,
      CHARSET,
      { name: 'unmappable', value: 'HOW', help: 'For what the charset lacks: error (default), html, replace' },
      { name: 'escape-trail-bytes', help: 'Escape every byte of a non-ASCII character, as Java does' },
      { name: 'nfc', help: 'Normalise to NFC first' },
      strict('invalid text or an unclosed region'),
      ...INPUT_OUTPUT,
    ],
    examples: [
      "urlmill encode -t 'a b/é'",
      'urlmill encode -s form names.txt -o encoded.txt',
      'urlmill encode --part values urls.txt',
      "urlmill encode --ldelim '{{' --rdelim '}}' templates.txt",
    ],
  },
  decode: {
    summary: 'Decode percent-escapes',
    operands: FILES,
    flags: [
      { name: 'set', short: 's', value: 'NAME', help: 'form implies --plus, uri keeps #$&+,/:;=?@, escape reads %u' },
      { name: 'keep', value: 'CHARS', help: 'Leave the escapes of these ASCII characters' },
      { name: 'plus', negatable: true, help: 'Read + as a space' },
      { name: 'keep-controls', help: 'Leave %00 to %1F and %7F, so that a line stays a line' },
      { name: 'iri', help: 'For reading: decode only what is visible and keeps the URL the same' },
      DECODING_ROUNDS,
      ...SELECTION,
      CHARSET,
      { name: 'formulas', help: 'Let a CSV cell come to start with = + - or @' },
      { name: 'fallback-charset', value: 'NAME', help: 'Read a line in this charset if it is not UTF-8' },
      strict('a malformed escape, invalid text or an unclosed region'),
      ...INPUT_OUTPUT,
    ],
    examples: [
      "urlmill decode -t 'a%20b'",
      'urlmill decode --format log --field request access.log.gz',
      'urlmill decode --format csv --field url export.csv -o decoded.csv',
      'tail -f access.log | urlmill decode -r auto --keep-controls',
    ],
  },
  normalize: {
    summary: 'Write each URL as a browser would send it',
    operands: FILES,
    flags: [
      { name: 'canonical', help: 'Also decode unreserved characters, and write hex digits in upper case' },
      DEFAULT_SCHEME,
      BASE,
      strict('a line that is no URL, instead of copying it'),
      ...INPUT_OUTPUT,
    ],
    examples: ['urlmill normalize urls.txt', 'urlmill normalize --base https://example.com/docs/ links.txt'],
  },
  query: {
    summary: "Edit each URL's query",
    operands: FILES,
    flags: [
      { name: 'unwrap', value: 'K', repeats: true, help: 'Where this pair holds a URL, take that instead; done first' },
      { name: 'remove', value: 'K', repeats: true, help: 'Drop the pairs with this name' },
      { name: 'remove-matching', value: 'GLOB', repeats: true, help: 'Drop those whose name matches; * is any text' },
      { name: 'keep-matching', value: 'GLOB', repeats: true, help: 'Drop those that match none of these' },
      {
        name: 'mask',
        value: 'GLOB',
        repeats: true,
        help: 'Hide their values, in any case and nested too, and passwords',
      },
      { name: 'mask-with', value: 'TEXT', help: 'What a masked value becomes; default REDACTED' },
      { name: 'anywhere', help: 'With --format text, also mask a name=value that stands outside any URL' },
      { name: 'replace', value: 'K=V', repeats: true, help: 'Set the first pair and drop the others, or add one' },
      { name: 'add', value: 'K=V', repeats: true, help: 'Append a pair' },
      { name: 'sort', help: 'Sort the pairs by name, and drop empty ones; done last' },
      { name: 'ignore-case', help: 'Names and patterns ignore ASCII case' },
      SEPARATORS,
      FORM,
      strict('invalid text, or a record that would be passed over'),
      ...INPUT_OUTPUT,
    ],
    examples: [
      "urlmill query --remove-matching 'utm_*' --remove fbclid urls.txt",
      "urlmill query --mask '*token*' --format text --anywhere app.log -o safe.log",
      'urlmill query --unwrap url --unwrap q links.txt',
      "urlmill query --add 'q=a b' urls.txt",
    ],
  },
  get: {
    summary: 'Write some parts of each URL, between tabs',
    operands: `ITEMS ${FILES}`,
    details: 'ITEMS are any of url, scheme, host, port, path, query, fragment and param:NAME, between commas.',
    flags: [
      { name: 'decode', negatable: true, help: 'With --no-decode, every item is as it is written' },
      DECODING_ROUNDS,
      CHARSET,
      { name: 'fallback-charset', value: 'NAME', help: 'Read an item in this charset if it is not UTF-8' },
      DEFAULT_SCHEME,
      FORM,
      strict('invalid text, or a record that would be passed over'),
      ...INPUT_OUTPUT,
    ],
    examples: [
      'urlmill get host urls.txt | sort | uniq -c',
      'urlmill get path,param:q --format log --field request access.log',
    ],
  },
  parse: {
    summary: "Write each URL's decoded parts as JSON Lines",
    operands: FILES,
    flags: [
      FORM,
      DEFAULT_SCHEME,
      BASE,
      SEPARATORS,
      CHARSET,
      strict('a line that is no URL, instead of writing {url, error}'),
      ...INPUT_OUTPUT,
    ],
    examples: ['urlmill parse urls.txt | jq -r .host', "urlmill parse --form -t 'a=1&b=x+y'"],
  },
  check: {
    summary: 'List malformed, doubled and missing escapes; exit 1 if there is any',
    operands: FILES,
    flags: [strict('text that is not valid in its --input-encoding'), ...INPUT_OUTPUT],
    examples: ['urlmill check urls.txt'],
  },
  inspect: {
    summary: 'Show a text in every encoding, and decoded layer by layer',
    operands: '[--json] TEXT',
    flags: [{ name: 'json', help: 'Write one JSON object' }, HELP_FLAG],
    examples: ["urlmill inspect 'caf%25C3%25A9'"],
  },
  sets: { summary: 'List the sets', operands: '', flags: [HELP_FLAG], examples: ['urlmill sets'] },
  page: {
    summary: 'Print the path of the offline browser page',
    operands: '',
    flags: [HELP_FLAG],
    examples: ['xdg-open "$(urlmill page)"'],
  },
} satisfies Record<string, Usage>;

export type CommandName = keyof typeof COMMANDS;

export function describeExamples(examples: string[]): string {
  return `Examples:\n${examples.map((example) => `  ${example}\n`).join('')}`;
}

export function commandHelp(name: CommandName): string {
  const { summary, operands, details, flags, examples }: Usage = COMMANDS[name];
  const files = operands.endsWith(FILES) ? 'With no file, or with -, it reads standard input.' : '';
  const about = [`${summary}.`, details, files].filter(Boolean).join('\n');
  return `Usage: ${`urlmill ${name} ${operands}`.trim()}\n\n${about}\n\nOptions:\n${describeFlags(flags)}\n${describeExamples(examples)}`;
}

export function generalHelp(): string {
  const { encode, decode, query, get } = COMMANDS;
  return [
    'Usage: urlmill COMMAND [options] [file...]\n',
    'Percent-encode and decode data in bulk.\n',
    `Commands:\n${columns(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]))}`,
    describeExamples([encode, decode, query, get].flatMap(({ examples }) => examples.slice(0, 2))),
    'urlmill COMMAND --help lists the options; urlmill --version gives the version.\n',
  ].join('\n');
}
