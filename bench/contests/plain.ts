// Encoding and decoding whole lines, against other encoders.

import type { Contests, Direction, Comparison } from '../contest.js';
import type { Corpus } from '../corpora.js';
import type { Input } from '../inputs.js';
import { C_AVX, C_DECODER, C_LOOP, C_PAIRS, NODE, ours, RUST } from '../peers.js';
import type { Entrant } from '../processes.js';
import {
  coded,
  contest,
  databases,
  entrant,
  ofLines,
  PLAIN,
  type Setting,
  toFile,
  urlmill,
  US,
  US_ALONE,
} from './setting.js';

const NATIVE = [C_LOOP, C_PAIRS, C_AVX, C_DECODER];

export function plainContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;
  const inputOf = (name: Corpus, direction: Direction = 'encode', size = bytes): Input => ({
    block: direction === 'encode' ? corpus(name) : coded(corpus(name), 'encode'),
    bytes: size,
  });
  const plain = (input: Input): Entrant => urlmill(PLAIN, 'encode', input, coded(input.block, 'encode'));

  function against(direction: Direction, name: Corpus, chosen?: string[], size = bytes): Entrant[] {
    const input = inputOf(name, direction, size);
    const right = (options = {}): Buffer => coded(input.block, direction, options);
    const peers = setting.peers.flatMap(({ name, share = 1, dialects = [{}], [direction]: command }) =>
      command === undefined || chosen?.includes(name) === false
        ? []
        : entrant(
            name,
            (file) => `${command} < ${file}`,
            { ...input, bytes: size * share },
            { blocks: dialects.map(right) },
          ),
    );
    const cat = entrant('cat', (file) => `cat ${file}`, input, input.block);
    return [
      urlmill(US, direction, input, right()),
      urlmill(US_ALONE, `${direction} -j 1`, input, right()),
      ...peers,
      cat,
    ];
  }

  function fileToFile(direction: Direction): Entrant[] {
    const input = inputOf('queries', direction, bytes / 4);
    const right = coded(input.block, direction);
    const statements =
      direction === 'encode'
        ? ofLines('encodeURLComponent(line)', 'url_encode(line)')
        : ofLines('decodeURLComponent(line)', 'url_decode(line)');
    const asOutput = { block: right, bytes: Math.round(input.bytes / input.block.length) * right.length };
    const copy: Entrant = {
      ...entrant('cp of the output', (file) => `cp ${file} output`, asOutput, right),
      writes: 'output',
      countedBytes: input.block.length,
    };
    return [toFile(direction, input, right), ...databases(setting, statements, input, right), copy];
  }

  function ways(): Entrant[] {
    const input = inputOf('urls');
    const right = (options = {}): Buffer => coded(input.block, 'encode', options);
    const piped = (name: string, command: string, output: Buffer): Entrant =>
      entrant(`cat | ${name}`, (file) => `cat ${file} | ${command}`, input, output);
    return [
      plain(input),
      urlmill(`${PLAIN} --raw`, `encode --raw --keep '\n'`, input, right()),
      urlmill(`${PLAIN} -r 2`, 'encode -r 2', input, right({ rounds: 2 })),
      entrant('urlenc -l', (file) => `${ours('urlenc')} -l ${file}`, input, right({ set: 'all' })),
      piped(PLAIN, `${ours('urlmill')} encode`, right()),
      piped('cat', 'cat', input.block),
    ];
  }

  /** A way of encoding, against plain encoding of the same input. Without options it has no output. */
  const variant = (title: string, name: Corpus, args: string, options: object | undefined): Contests[string] => {
    const entrants = (): Entrant[] => [
      plain(inputOf(name)),
      urlmill(
        `urlmill ${args}`,
        args,
        inputOf(name),
        options ? coded(corpus(name), 'encode', options) : Buffer.alloc(0),
      ),
    ];
    return contest(setting, title, entrants, [[`urlmill ${args}`, PLAIN]]);
  };

  /** Here starting counts for little. */
  const long = (): Entrant[] =>
    against('encode', 'urls', NATIVE, 4 * bytes).filter(({ name }) => [US, C_PAIRS, C_AVX].includes(name));

  const start = (): Entrant[] => [
    { name: US, command: () => `${ours('urlmill')} encode -t 'a b'`, expected: { blocks: [Buffer.from('a%20b\n')] } },
    { name: 'node -e 0', command: () => `${NODE} -e 0`, expected: { blocks: [Buffer.alloc(0)] } },
  ];
  const encodeComparisons: Comparison[] = [
    [US, C_LOOP],
    [US_ALONE, C_LOOP],
  ];
  return {
    encode: contest(setting, 'Encode URLs', () => against('encode', 'urls'), encodeComparisons),
    long: { ...contest(setting, 'Encode URLs, four times as much', long), optional: true },
    ways: contest(setting, 'Other ways to encode URLs', ways),
    decode: contest(setting, 'Decode URLs', () => against('decode', 'urls'), [
      [US, C_DECODER],
      [US, RUST],
    ]),
    cjk: contest(setting, 'Encode CJK-heavy lines', () => against('encode', 'cjk', NATIVE), [[US, C_LOOP]]),
    'decode-cjk': {
      ...contest(setting, 'Decode CJK-heavy lines', () => against('decode', 'cjk', NATIVE)),
      optional: true,
    },
    'decode-clean': {
      ...contest(setting, 'Decode lines with no escape', () => against('decode', 'clean', NATIVE)),
      optional: true,
    },
    file: contest(setting, 'Encode, file to file', () => fileToFile('encode')),
    'decode-file': contest(setting, 'Decode, file to file', () => fileToFile('decode')),
    regions: variant('Short regions', 'regions', 'encode --region', { region: true }),
    values: variant('Query values', 'values', 'encode --part values', { part: ['values'] }),
    field: variant('One field', 'table', 'encode --field 2', { field: 2 }),
    check: variant('Checking a clean list', 'valid', 'check', undefined),
    start: contest(setting, 'One short value', start, [[US, 'node -e 0']], 21),
  };
}
