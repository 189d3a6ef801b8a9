// Compressed files, and many files.

import type { Contests } from '../contest.js';
import { MIB } from '../corpora.js';
import type { Input } from '../inputs.js';
import { C_LOOP, driver, NODE, ours } from '../peers.js';
import type { Entrant } from '../processes.js';
import { coded, contest, databases, entrant, has, ofLines, type Setting, toFile, urlmill, US } from './setting.js';

const ZLIB = 'node:zlib, unpacking alone';
const C_PIGZ = 'C, table, into pigz';
const ZSTD_PIPE = 'zstd -dc into urlmill';
const SMALL_FILES = 2000;

export function fileContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;
  const right = ({ block }: Input): Buffer => coded(block, 'encode');
  const gzipped = (): Input => ({
    block: corpus('queries'),
    bytes: bytes / 4,
    packer: has(setting, 'pigz') ? 'pigz' : 'gzip',
    extension: '.gz',
  });
  const firstLines = (size: number): Buffer => corpus('queries').subarray(0, corpus('queries').indexOf('\n', size) + 1);
  const againstZlib = (input: Input): Entrant[] => [
    urlmill(US, 'encode', input, right(input)),
    entrant(ZLIB, (file) => `${NODE} ${driver('gunzip.js')} ${file}`, input, input.block),
  ];

  function gzipToFile(): Entrant[] {
    const input = gzipped();
    return [
      toFile('encode', input, right(input)),
      ...databases(setting, ofLines('encodeURLComponent(line)', 'url_encode(line)'), input, right(input)),
    ];
  }

  function toGzip(): Entrant[] {
    const input = { block: corpus('queries'), bytes: bytes / 16 };
    const pigz = entrant(C_PIGZ, (file) => `./encode < ${file} | pigz -6 > output.gz`, input, right(input));
    const all = [
      urlmill(US, 'encode --level 6 -o output.gz', input, right(input)),
      ...(has(setting, C_LOOP, 'pigz') ? [pigz] : []),
    ];
    return all.map((one) => ({ ...one, writes: 'output.gz' }));
  }

  function fromZstd(): Entrant[] {
    const input = { block: corpus('queries'), bytes: bytes / 4, packer: 'zstd -q', extension: '.zst' };
    const piped = entrant(ZSTD_PIPE, (file) => `zstd -dc ${file} | ${ours('urlmill')} encode`, input, right(input));
    return has(setting, 'zstd') ? [urlmill(US, 'encode', input, right(input)), piped] : [];
  }

  function smallFiles(): Entrant[] {
    const block = firstLines(0);
    const input: Input = { block, bytes: SMALL_FILES * block.length, apart: true };
    return [urlmill(US, 'encode', input, right(input))];
  }

  return {
    'from-gzip': contest(setting, 'Encode from .gz', () => againstZlib(gzipped()), [[US, ZLIB, 0.95]]),
    'gzip-file': contest(setting, 'Encode from .gz, file to file', gzipToFile),
    'to-gzip': contest(setting, 'Encode to .gz', toGzip, [[US, C_PIGZ, 1]]),
    'from-zstd': contest(setting, 'Encode from .zst', fromZstd, [[US, ZSTD_PIPE, 1]]),
    'gzip-files': contest(
      setting,
      'Encode gzip files of 2 MiB of text each',
      () => againstZlib({ ...gzipped(), block: firstLines(2 * MIB), apart: true }),
      [[US, ZLIB, 1.3]],
    ),
    'small-files': contest(setting, `Encode ${SMALL_FILES} files of one line`, smallFiles),
  };
}
