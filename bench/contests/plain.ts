// Encoding and decoding whole lines, against other encoders.

import { resolve } from 'node:path';
import type { Contests, Direction } from '../contest.js';
import type { Corpus } from '../corpora.js';
import type { Input } from '../inputs.js';
import { BARE_LOOP, C_AVX, C_DECODER, C_LOOP, C_PAIRS, driver, NODE, ours, quoted } from '../peers.js';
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

const PIPED = 'cat | urlmill encode';
const NATIVE = [C_LOOP, C_PAIRS, C_AVX, C_DECODER];

export function plainContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;
  const inputOf = (name: Corpus, direction: Direction = 'encode', size = bytes): Input => ({
    block: direction === 'encode' ? corpus(name) : coded(corpus(name), 'encode'),
    bytes: size,
  });
  const plain = (input: Input): Entrant => urlmill(PLAIN, 'encode', input, coded(input.block, 'encode'));

  function against(direction: Direction, name: Corpus, chosen?: string[]): Entrant[] {
    const input = inputOf(name, direction);
    const right = (options = {}): Buffer => coded(input.block, direction, options);
    const peers = setting.peers.flatMap(({ name, share = 1, dialects = [{}], [direction]: command }) =>
      command === undefined || chosen?.includes(name) === false
        ? []
        : entrant(
            name,
            (file) => `${command} < ${file}`,
            { ...input, bytes: bytes * share },
            { blocks: dialects.map(right) },
          ),
    );
    const bareLoop = (file: string): string => `${NODE} ${driver('bare-loop.cjs')} ${quoted(resolve('build'))} ${file}`;
    // The user's lines may look like JSON or a log, in which the peers would change more than urlmill does.
    const args = setting.hasOwnList ? `${direction} --format lines` : direction;
    return [
      urlmill(US, args, input, right()),
      urlmill(US_ALONE, `${args} -j 1`, input, right()),
      ...(direction === 'encode' ? [entrant(BARE_LOOP, bareLoop, input, right())] : []),
      ...peers,
    ].map((one) => ({ ...one, timesStart: true }));
  }

  function fromPipe(): Entrant[] {
    const input = inputOf('urls');
    const piped = (file: string): string => `cat ${file} | ${ours('urlmill')} encode`;
    return [plain(input), entrant(PIPED, piped, input, coded(input.block, 'encode'))];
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

  const start = (): Entrant[] => [
    { name: US, command: () => `${ours('urlmill')} encode -t 'a b'`, expected: { blocks: [Buffer.from('a%20b\n')] } },
    { name: 'node -e 0', command: () => `${NODE} -e 0`, expected: { blocks: [Buffer.alloc(0)] } },
  ];
  return {
    encode: contest(setting, 'Encode URLs', () => against('encode', 'urls'), [[US, BARE_LOOP]]),
    decode: contest(setting, 'Decode URLs', () => against('decode', 'urls')),
    pipe: contest(setting, 'Encode from a pipe', fromPipe, [[PIPED, PLAIN]]),
    cjk: contest(setting, 'Encode CJK-heavy lines', () => against('encode', 'cjk', NATIVE), [[US, C_LOOP]]),
    'decode-clean': contest(setting, 'Decode lines with no escape', () => against('decode', 'clean', NATIVE)),
    file: contest(setting, 'Encode, file to file', () => fileToFile('encode')),
    'decode-file': contest(setting, 'Decode, file to file', () => fileToFile('decode')),
    regions: variant('Short regions', 'regions', 'encode --region', { region: true }),
    values: variant('Query values', 'values', 'encode --part values', { part: ['values'] }),
    field: variant('One field', 'table', 'encode --field 2', { field: 2 }),
    check: variant('Checking a clean list', 'valid', 'check', undefined),
    start: contest(setting, 'One short value', start, [[US, 'node -e 0']], 21),
  };
}
