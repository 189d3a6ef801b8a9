// Compressed input and output, against the programs that own the formats.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import zlib, { inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { HAS_ZSTD } from '../../../src/files/compression/zstd.ts';
import { decodeFile, encodeFile, encodeTransform } from '../../../src/node.ts';
import { chunksOf } from '../../support/arbitraries.js';
import {
  ENCODED_LINE,
  isInstalled,
  LINE,
  needs,
  scratch,
  shell,
  start,
  until,
  urlmill,
} from '../../support/process.js';
import { run } from '../../support/command.js';

const PROGRAMS = ['gzip', 'zstd', 'xz', 'bzip2'];
const pack = (program, input, level = 1) => execFileSync(program, ['-c', `-${level}`], { input, maxBuffer: 2 ** 30 });
/** Words that pack to over 2 MiB, from where a program reads the file itself. */
const NOISE_LINES = 70_000;
const word = (seed) => createHash('sha256').update(`${seed}`).digest('base64url');
const NOISE = Array.from({ length: NOISE_LINES }, (_, i) => `${word(i)} \n`).join('');
const encoded = (lines) => lines.replaceAll(' ', '%20');

describe.each(PROGRAMS)('%s', (program) => {
  const [small, large] = isInstalled(program) ? [pack(program, LINE), pack(program, NOISE)] : [];
  beforeEach((context) => needs(context, program));

  test('every level, several streams, and nothing', () => {
    const levels = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => pack(program, LINE, level));
    const folder = scratch({ ...levels, all: Buffer.concat(levels), nothing: pack(program, '') });
    expect(shell('urlmill encode nothing [0-8] all nothing', folder)).toMatchObject({
      out: ENCODED_LINE.repeat(18),
      err: '',
    });
  });

  test('a large file, named and from a pipe, with a mark and in UTF-16', () => {
    expect(large.length).toBeGreaterThan(2 ** 21);
    const folder = scratch({
      in: large,
      marked: pack(program, `\ufeff${NOISE}`),
      wide: pack(program, Buffer.from(`\ufeff${NOISE}`, 'utf16le')),
    });
    const result = shell('cat in | urlmill encode -j 2 --stats in - marked wide', folder);
    const size = ['in', 'in', 'marked', 'wide'].reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
    expect([result.out === encoded(NOISE).repeat(4), result.err]).toEqual([
      true,
      expect.stringContaining(` bytes in (${size} as stored)`),
    ]);
  });

  test('files and Transforms of the library', async () => {
    const folder = scratch({ in: large });
    const totals = await decodeFile(join(folder, 'in'), join(folder, 'out'));
    expect(totals).toEqual({ bytesRead: large.length, bytesWritten: NOISE.length });
    expect(await text(Readable.from(chunksOf(small, [1])).pipe(encodeTransform()))).toBe(ENCODED_LINE);
    expect((await text(encodeTransform().end(large))) === encoded(NOISE)).toBe(true);
    await expect(text(encodeTransform().end(small.subarray(0, -2)))).rejects.toThrow(program);
  });

  const flipped = (bytes) =>
    Buffer.from(bytes).fill(bytes[bytes.length >> 1] ^ 0x55, bytes.length >> 1, 1 + (bytes.length >> 1));
  test.each([
    ['cut short', (bytes) => bytes.subarray(0, -2)],
    ['cut in half', (bytes) => bytes.subarray(0, bytes.length >> 1)],
    ['damaged', flipped],
    ['followed by a byte', (bytes) => Buffer.concat([bytes, Buffer.from('x')])],
    ['followed by text', (bytes) => Buffer.concat([bytes, Buffer.from(LINE.repeat(9))])],
  ])('%s: an error that names it, and the old output stays', async (_, spoil) => {
    const folder = scratch({ small: spoil(small), large: spoil(large), good: small, out: 'old' });
    for (const inputs of [['good', 'small', 'good'], ['large'], []]) {
      const { status, err } = await run(['urlmill', 'encode', ...inputs, '-o', 'out'], {
        cwd: folder,
        input: spoil(large),
      });
      expect([status, err]).toEqual([
        1,
        expect.stringMatching(new RegExp(`^urlmill: .*the ${program} data is damaged.*\n$`, 'm')),
      ]);
    }
    expect([readFileSync(join(folder, 'out'), 'utf8'), readdirSync(folder).length]).toEqual(['old', 4]);
  });

  test('a small file that unpacks to a great deal is taken as it is read', () => {
    const folder = scratch({ in: Buffer.concat(Array(5000).fill(pack(program, 'a\n'.repeat(1_000_000)))) });
    expect(shell('urlmill encode in in | head -c 4', folder)).toMatchObject({ out: 'a\na\n', err: '' });
  });
});

describe('helper programs', () => {
  beforeEach((context) => needs(context, 'zstd', 'xz'));
  /** A `zstd` that tells its process id. */
  const spying = (folder) => {
    shell(`printf '#!/bin/sh\\necho $$ >> pids\\nexec %s "$@"' "$(command -v zstd)" > zstd; chmod +x zstd`, folder);
    return { cwd: folder, env: { ...process.env, PATH: `${folder}:${process.env.PATH}` } };
  };
  const pids = (folder) =>
    (existsSync(join(folder, 'pids')) ? readFileSync(join(folder, 'pids'), 'utf8').match(/\d+/g) : null) ?? [];
  const lives = (pid) => shell(`grep -q '^State:.[^Z]' /proc/${pid}/status`).status === 0;

  test.each([
    ['SIGTERM', ['-o', 'out.zst'], 2],
    ['SIGINT', [], 1],
    ['SIGKILL', ['-o', 'out.zst'], 2],
  ])('end after %s %j', async (signal, args, count) => {
    const folder = scratch();
    const running = start(['encode', ...args], spying(folder));
    running.child.stdin.write(pack('zstd', LINE));
    await until(() => pids(folder).length === count);
    running.child.kill(signal);
    expect((await running.ended).signal).toBe(signal);
    await until(() => !pids(folder).some(lives));
  });

  test('have ended when a failure ends the command', () => {
    const folder = scratch({ in: pack('zstd', `%zz\n${NOISE}`) });
    expect(urlmill(['decode', '--strict', 'in', 'in', 'in', '-o', 'out.zst'], spying(folder)).err).toMatch(/malformed/);
    expect([pids(folder).length > 1, pids(folder).filter(lives)]).toEqual([true, []]);
  });

  test('one that exits 0 has succeeded, whatever it printed', () => {
    const folder = scratch({ in: pack('zstd', LINE) });
    shell(`printf '#!/bin/sh\\necho a word >&2\\nexec %s "$@"' "$(command -v zstd)" > zstd; chmod +x zstd`, folder);
    expect(shell('PATH=$PWD:$PATH urlmill encode in', folder)).toMatchObject({ status: 0, out: ENCODED_LINE, err: '' });
  });

  test('a high level on a short text asks for a small window', () => {
    const folder = scratch();
    expect(shell('urlmill encode -t a --level 22 -o a.zst && zstd -dc --memory=1MB a.zst', folder).out).toBe('a\n');
  });

  test('a missing one is named, with its package', () => {
    const program = HAS_ZSTD ? 'xz' : 'zstd';
    const folder = scratch({ in: pack(program, LINE) });
    for (const args of [['in'], ['-t', 'a', '-o', HAS_ZSTD ? 'out.xz' : 'out.zst']]) {
      const result = urlmill(['encode', ...args], { cwd: folder, env: { PATH: folder } });
      expect(result).toMatchObject({
        status: 1,
        err: expect.stringMatching(new RegExp(`^urlmill: .*apt install ${program}.*\n$`)),
      });
    }
    expect(readdirSync(folder)).toEqual(['in']);
  });

  test('a name is never theirs to read, nor are options from the environment', () => {
    const folder = scratch({ '-$(touch x) --help': pack('xz', NOISE, 0) });
    const result = shell("XZ_OPT=--help urlmill encode -- '-$(touch x) --help' | wc -l", folder);
    expect([result.out, result.err, readdirSync(folder).length]).toEqual([`${NOISE_LINES}\n`, '', 1]);
  });

  test('.zst output, at a level', async () => {
    const words = NOISE.slice(0, 2 ** 20).replace(/[A-Z]/g, 'e');
    const folder = scratch({ in: words, empty: '' });
    await encodeFile(join(folder, 'in'), join(folder, 'fast.zst'), { level: 1 });
    const script =
      'urlmill encode --level 12 in -o small.ZST && urlmill encode empty -o empty.zst && zstd -dc < small.ZST && zstd -dc empty.zst fast.zst';
    expect(shell(script, folder).out === encoded(words).repeat(2)).toBe(true);
    expect(statSync(join(folder, 'small.ZST')).size).not.toBe(statSync(join(folder, 'fast.zst')).size);
  });
});

describe.runIf(HAS_ZSTD)('zstd without its program', () => {
  const alone = (args, files) => {
    const folder = scratch(files);
    return { folder, ...urlmill(args, { cwd: folder, env: { PATH: folder } }) };
  };
  const checked = { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } };
  const SKIPPABLE = Buffer.of(0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 1, 2);

  test('all frames are read, and skippable ones passed', () => {
    const texts = [LINE, '', NOISE, 'a'.repeat(300_000), '\n'];
    const frames = texts.flatMap((text, i) => [SKIPPABLE, zlib.zstdCompressSync(text, i % 2 ? {} : checked)]);
    const { out, err } = alone(['decode', 'in'], { in: Buffer.concat(frames) });
    expect([out === texts.join(''), err]).toEqual([true, '']);
  });

  test.each([
    ['cut short', (bytes) => bytes.subarray(0, -2)],
    ['followed by text', (bytes) => Buffer.concat([bytes, Buffer.from(LINE)])],
  ])('data that is %s is an error, after its lines', (_, spoil) => {
    const { status, out, err } = alone(['decode', 'in'], { in: spoil(zlib.zstdCompressSync(NOISE, checked)) });
    expect([status, out === NOISE, err]).toEqual([1, true, expect.stringContaining('the zstd data is damaged')]);
  });

  test('a wrong checksum is an error', () => {
    const bytes = zlib.zstdCompressSync(NOISE, checked);
    expect(alone(['decode', 'in'], { in: bytes.with(-1, bytes.at(-1) ^ 1) }).status).toBe(1);
  });

  test.each(['3', '12'])('it is written, at level %s', (level) => {
    const { folder } = alone(['encode', 'in', '--level', level, '-o', 'out.zst'], { in: NOISE.slice(0, 2 ** 20) });
    expect(
      zlib.zstdDecompressSync(readFileSync(join(folder, 'out.zst'))).toString() === encoded(NOISE.slice(0, 2 ** 20)),
    ).toBe(true);
  });
});

test('.gz output by zlib is one member, and the same bytes at any thread count', async (context) => {
  needs(context, 'gzip');
  const folder = scratch();
  const words = NOISE.replaceAll(' ', '0');
  const lengths = fc.sample(fc.nat(3_000_000), 3).concat(0, 1, 2 ** 19 - 1, 2 ** 19, 2 ** 20);
  for (const length of lengths) {
    const digits = words.slice(0, length);
    writeFileSync(join(folder, 'in'), digits);
    const packed = async (jobs) => {
      await encodeFile(join(folder, 'in'), join(folder, 'out.gz'), { jobs, level: 6 });
      return readFileSync(join(folder, 'out.gz'));
    };
    const [one, three] = [await packed(1), await packed(3)];
    const firstMember = inflateRawSync(one.subarray(10)).toString();
    expect([one.equals(three), firstMember === digits, shell('gzip -t out.gz', folder).status]).toEqual([
      true,
      true,
      0,
    ]);
  }
});

test('--level changes the size, and is checked', async () => {
  const folder = scratch({ in: NOISE.slice(0, 2 ** 19).replace(/[A-Z]/g, 'e') });
  shell('urlmill encode --level 1 in -o 1.gz; urlmill encode --level 9 in -o 9.gz', folder);
  expect(statSync(join(folder, '9.gz')).size).toBeLessThan(statSync(join(folder, '1.gz')).size);
  for (const args of [
    '--level 10 -o a.gz',
    '--level 23 -o a.zst',
    '--level x -o a.gz',
    '--level 1',
    '--level 1 -o a',
  ]) {
    expect(await run(`urlmill encode in ${args}`.split(' '), { cwd: folder })).toMatchObject({
      status: 2,
      err: expect.stringContaining('--level'),
    });
  }
});
