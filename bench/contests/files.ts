// Compressed files, and many files.

import type { Contests } from '../contest.js';
import type { Input } from '../inputs.js';
import { C_LOOP, driver, NODE } from '../peers.js';
import type { Entrant } from '../processes.js';
import { coded, contest, databases, entrant, has, ofLines, type Setting, toFile, urlmill, US } from './setting.js';

const ZLIB = 'node:zlib, unpacking alone';
const IGZIP = 'igzip -dc, unpacking alone';
const IGZIP_C = 'igzip -dc into C, table';
const C_PIGZ = 'C, table, into pigz';
const SMALL_FILES = 2000;
const GZIP_FILES = 64;

export function fileContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;
  const right = ({ block }: Input): Buffer => coded(block, 'encode');
  const gzipped = (): Input => ({
    block: corpus('queries'),
    bytes: bytes / 2,
    packer: has(setting, 'pigz') ? 'pigz' : 'gzip',
    extension: '.gz',
  });

  function fromGzip(input: Input): Entrant[] {
    const igzip = (file: string): string => `igzip -dc ${file}`;
    return [
      urlmill(US, 'encode', input, right(input)),
      ...(has(setting, 'igzip') ? [entrant(IGZIP, igzip, input, input.block)] : []),
      ...(has(setting, 'igzip', C_LOOP)
        ? [entrant(IGZIP_C, (file) => `${igzip(file)} | ./encode`, input, right(input))]
        : []),
      entrant(ZLIB, (file) => `${NODE} ${driver('gunzip.js')} ${file}`, input, input.block),
    ];
  }

  function gzipFiles(): Entrant[] {
    const input = gzipped();
    const copies = Math.max(1, Math.round(input.bytes / GZIP_FILES / input.block.length));
    const block = Buffer.concat(Array<Buffer>(copies).fill(input.block));
    return fromGzip({ ...input, block, apart: true }).filter(({ name }) => [US, IGZIP_C].includes(name));
  }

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

  function smallFiles(): Entrant[] {
    const block = corpus('queries').subarray(0, corpus('queries').indexOf('\n') + 1);
    const input: Input = { block, bytes: SMALL_FILES * block.length, apart: true };
    return [urlmill(US, 'encode', input, right(input))];
  }

  return {
    'from-gzip': contest(setting, 'Encode from .gz', () => fromGzip(gzipped()), [[US, IGZIP]]),
    'gzip-file': contest(setting, 'Encode from .gz, file to file', gzipToFile, [[US, 'ClickHouse']]),
    'to-gzip': contest(setting, 'Encode to .gz', toGzip, [[US, C_PIGZ]]),
    'gzip-files': contest(setting, `Encode from ${GZIP_FILES} .gz files`, gzipFiles, [[US, IGZIP_C]]),
    'small-files': contest(setting, `Encode ${SMALL_FILES} files of one line`, smallFiles),
  };
}
