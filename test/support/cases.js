// Command lines with their exact results. Those named "original" hold the recorded output of urlenc 0.1.0;
// the others' results are model-labelled.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

const folder = new URL('../cli/cases/', import.meta.url);
const bytes = (text, hex) => (hex === undefined ? Buffer.from(text ?? '') : Buffer.from(hex, 'hex'));
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Each file's name and its cases. */
export const CASES = readdirSync(folder).map((file) => [file, jsonLines(readFileSync(new URL(file, folder), 'utf8'))]);
if (CASES.length === 0) throw new Error('there are no cases');

export const inputOf = (example) => bytes(example.in, example.inHex);

export function expectResult(example, result, cwd) {
  expect(result.err).toMatch(new RegExp(example.err ?? '^$', 'i'));
  expect(result.err).toMatch(/^(url(mill|enc): .*\n)*(\d+ changed, .*\n)?$/);
  expect(result.status).toBe(example.exit ?? 0);
  if (example.outMatch) expect(result.out).toMatch(new RegExp(example.outMatch));
  if (example.outJson) expect(jsonLines(result.out)).toEqual(example.outJson);
  if ('out' in example || 'outHex' in example) expect(result.bytes).toEqual(bytes(example.out, example.outHex));
  for (const [name, text] of Object.entries(example.after ?? {}))
    expect(readFileSync(join(cwd, name), 'utf8')).toBe(text);
}
