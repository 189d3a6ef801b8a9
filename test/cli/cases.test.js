// Command lines with their exact results. Those named "original" hold the recorded output of urlenc 0.1.0;
// the others' results are model-labelled.

import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { needs } from '../support/process.js';

const folder = new URL('cases/', import.meta.url);
const bytes = (text, hex) => (hex === undefined ? Buffer.from(text ?? '') : Buffer.from(hex, 'hex'));
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe.each(readdirSync(folder))('%s', (file) => {
  test.for(jsonLines(readFileSync(new URL(file, folder), 'utf8')))('$name', async (example, context) => {
    needs(context, ...(example.needs ?? []));
    const result = await run(example.cmd, { input: bytes(example.in, example.inHex) });
    expect(result.err).toMatch(new RegExp(example.err ?? '^$', 'i'));
    expect(result.err).toMatch(/^(url(mill|enc): .*\n)*$/);
    expect(result.status).toBe(example.exit ?? 0);
    if (example.outMatch) expect(result.out).toMatch(new RegExp(example.outMatch));
    if (example.outJson) expect(jsonLines(result.out)).toEqual(example.outJson);
    if ('out' in example || 'outHex' in example) expect(result.bytes).toEqual(bytes(example.out, example.outHex));
  });
});
