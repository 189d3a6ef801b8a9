// Everything that a text could be, or could become.

import type { Coders } from '../../coding/coders.js';
import { MOST_ROUNDS } from '../../coding/job.js';
import { setNames } from '../../coding/sets.js';
import { fromLatin1, fromUtf8, REPLACEMENT, toLatin1, toUtf8 } from '../../kernel/bytes.js';
import { sharedKernel } from '../../kernel/kernel.js';
import type { Inspection } from './inspection.js';

function urlSafe(base64: string): string {
  return base64
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replace(/={1,2}$/, '');
}

export function base64Of(text: string): string {
  return btoa(fromLatin1(toUtf8(text)));
}

export function textInBase64(text: string, coders: Coders): string | null {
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

/**
 * Whether a further round of decoding has made text of a text. `%admin%` has no escape, though `%ad` looks like one. Bytes that
 * are not UTF-8 may be a legacy charset's, if several follow each other and no `%` is left over.
 */
export function staysText(text: string, decoded: string): boolean {
  const faultsIn = (some: string): number => some.split(REPLACEMENT).length;
  return (
    faultsIn(decoded) <= faultsIn(text) || (/(?:%[89a-f][\da-f]){2}/i.test(text) && !/%(?![\da-f]{2})/i.test(text))
  );
}

/** The layers that are worth showing: the first, and each that stays text. */
export function textLayersOf(text: string, coders: Coders): Uint8Array[] {
  const layers = layersOf(toUtf8(text), coders);
  const texts = layers.map(fromUtf8);
  const end = texts.findIndex((layer, i) => i > 0 && !staysText(texts[i - 1] as string, layer));
  return end < 0 ? layers : layers.slice(0, end);
}

export function inspectText(text: string, coders: Coders): Inspection {
  const base64 = base64Of(text);
  const sets = Object.fromEntries(setNames().map((set) => [set, coders.encode({ set }).run(text)]));
  return {
    sets: sets as Inspection['sets'],
    base64,
    base64url: urlSafe(base64),
    hex: coders.encode({ set: 'all', lower: true }).run(text).replaceAll('%', ''),
    layers: layersOf(toUtf8(text), coders).map(fromUtf8),
    base64Decoded: textInBase64(text, coders),
  };
}
