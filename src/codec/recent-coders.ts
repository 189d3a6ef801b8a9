// Remembers the coders of the last few option objects, so that a one-off call costs no more than a kept coder.

import type { Host } from './codec.js';
import { CODING_OPTIONS, type Direction, readCodingJob } from './job.js';
import { OptionReader } from './option-reader.js';
import type { Options } from './options.js';
import { createValueCoder, type ValueCoder } from './value.js';

const REMEMBERED = 8;

interface Recent {
  names: string[];
  values: unknown[];
  coder: ValueCoder;
}

export function valueCoder(kind: Direction, options: Options | undefined, host: Host): ValueCoder {
  return createValueCoder(readCodingJob(kind, new OptionReader(options, CODING_OPTIONS), 'value', host), host);
}

function matches({ names, values }: Recent, options: Record<string, unknown>): boolean {
  let index = 0;
  for (const name in options) if (name !== names[index] || options[name] !== values[index++]) return false;
  return index === names.length;
}

/** Only an object literal shows all its options to `for...in`. */
function isLiteral(options: unknown): options is Record<string, unknown> {
  return typeof options === 'object' && options !== null && Object.getPrototypeOf(options) === Object.prototype;
}

export function recentCoders(kind: Direction, host: Host): (options: Options | undefined) => ValueCoder {
  const recent: Recent[] = [];
  let plain: ValueCoder | undefined;
  return (options) => {
    if (options === undefined) return (plain ??= valueCoder(kind, undefined, host));
    if (!isLiteral(options)) return valueCoder(kind, options, host);
    for (const entry of recent) if (matches(entry, options)) return entry.coder;
    const coder = valueCoder(kind, options, host);
    const values = Object.values(options);
    // An object or an array could be changed behind our back.
    if (values.every((value) => typeof value !== 'object')) {
      recent.unshift({ names: Object.keys(options), values, coder });
      recent.length = Math.min(recent.length, REMEMBERED);
    }
    return coder;
  };
}
