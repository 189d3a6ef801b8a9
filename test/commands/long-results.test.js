// Edits can add any amount to a line. The output then comes in parts, or the line is named as too long.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createStream } from '../../src/index.ts';
import { runFiles } from '../../src/node.ts';
import { scratch } from '../support/process.js';

const LONG = 'v'.repeat(30_000);

test.each([
  [{ add: { k: LONG } }, '/a?t=1\r\n', `/a?t=1&k=${LONG}\r\n`],
  [{ only: 't', maskWith: LONG, format: 'text' }, 'see /a?t=1 ', `see /a?t=${LONG} `],
  [{ only: 't', maskWith: LONG, format: 'csv', field: 2 }, '"\n",/a?t=1\n', `"\n",/a?t=${LONG}\n`],
])('job %# gives its output in parts', async (options, record, result) => {
  const parts = [];
  for await (const part of new Blob([record.repeat(2000)])
    .stream()
    .pipeThrough(createStream(options.add ? 'query' : 'mask', options)))
    parts.push(part);
  expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(16 * 2 ** 20);
  expect(Buffer.concat(parts).equals(Buffer.from(result.repeat(2000)))).toBe(true);
});

test('a line whose result is too long is named', async () => {
  const options = { only: 't', maskWith: LONG };
  const lines = ['/a?t=1', '/b', `/c?${'t=1&'.repeat(5000)}`, '/d'];
  const path = join(scratch({ in: lines.join('\r\n') }), 'in');
  await expect(runFiles('mask', path, `${path}.out`, options)).rejects.toMatchObject({
    code: 'too-long',
    file: path,
    line: 3,
    message: expect.stringContaining('in: line 3'),
  });
});
