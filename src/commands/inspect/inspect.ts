// Everything that a text could be, or could become.

import { NOT_FOUND } from '../../../assembly/contract.js';
import { MOST_ROUNDS } from '../../coding/job.js';
import { setNames } from '../../coding/sets.js';
import { fromLatin1, fromUtf8, toLatin1, toUtf8 } from '../../kernel/bytes.js';
import { sharedKernel } from '../../kernel/kernel.js';
import { describeMalformed } from '../check/checker.js';
import type { Coders } from '../encode-decode/coders.js';
import type { Inspection } from './inspection.js';

/** Something that a reader should know about a text. */
export interface Hint {
  message: string;
  /** The index in the text of a malformed escape. */
  malformedAt?: number;
}

function urlSafe(base64: string): string {
  return base64
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replace(/={1,2}$/, '');
}

function textInBase64(text: string, coders: Coders): string | null {
  const unwrapped = text.replace(/[\r\n]/g, '');
  let binary: string;
  try {
    binary = atob(unwrapped.replaceAll('-', '+').replaceAll('_', '/'));
  } catch {
    return null;
  }
  // `atob` forgives spaces and left-over bits, which would make Base64 of ordinary words.
  if (urlSafe(btoa(binary)) !== urlSafe(unwrapped)) return null;
  const bytes = toLatin1(binary);
  return sharedKernel(coders.module()).validUtf8Length(bytes) === bytes.length ? fromUtf8(bytes) : null;
}

function layersOf(bytes: Uint8Array, coders: Coders): Uint8Array[] {
  const layers: Uint8Array[] = [];
  for (let layer = bytes; layers.length < MOST_ROUNDS; layers.push(layer)) {
    const { length } = layer;
    layer = coders.decode(undefined).run(layer);
    if (layer.length === length) break;
  }
  return layers;
}

export function inspectText(text: string, coders: Coders): Inspection {
  const bytes = toUtf8(text);
  const base64 = btoa(fromLatin1(bytes));
  const sets = Object.fromEntries(setNames().map((set) => [set, coders.encode({ set }).run(text)]));
  return {
    sets: sets as Inspection['sets'],
    base64,
    base64url: urlSafe(base64),
    hex: coders.encode({ set: 'all', lower: true }).run(text).replaceAll('%', ''),
    layers: layersOf(bytes, coders).map(fromUtf8),
    base64Decoded: textInBase64(text, coders),
  };
}

export function hintsFor(text: string, coders: Coders): Hint[] {
  const bytes = toUtf8(text);
  const kernel = sharedKernel(coders.module());
  const hints: Hint[] = [];
  const layers = layersOf(bytes, coders);
  if (layers.length > 1) hints.push({ message: `double-encoded: it takes ${layers.length} rounds to decode` });

  const malformed = kernel.fitting(bytes.length).findMalformed(bytes);
  if (malformed !== NOT_FOUND) {
    const before = fromUtf8(bytes.subarray(0, malformed));
    const message = `malformed escape at character ${Array.from(before).length + 1}: ${describeMalformed(bytes, malformed)}`;
    hints.push({ message, malformedAt: before.length });
  }
  const plain = layers.at(-1);
  if (plain && kernel.validUtf8Length(plain) < plain.length) {
    hints.push({ message: 'the decoded bytes are not UTF-8: they may be in a legacy charset' });
  }
  return hints;
}
