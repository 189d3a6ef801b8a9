// Remembers the coders of the last few option objects, so that a one-off call costs no more than a kept coder.

import type { Plugins } from '../codec/plugins.js';
import type { CodingJob, Direction } from '../job/job.js';
import { OptionReader } from '../job/option-reader.js';
import type { Options } from '../job/options.js';
import { CODING_OPTIONS, readCodingJob } from '../job/read-coding.js';
import { createValueCoder } from './coder.js';
import type { ValueCoder } from './value-coder.js';

const REMEMBERED = 8;

interface Recent {
  names: string[];
  values: unknown[];
  coder: ValueCoder;
}

export function valueJob(kind: Direction, options: Options | undefined, plugins: Plugins): CodingJob {
  return readCodingJob(kind, new OptionReader(options, CODING_OPTIONS), 'value', plugins);
}

export function valueCoder(kind: Direction, options: Options | undefined, plugins: Plugins): ValueCoder {
  return createValueCoder(valueJob(kind, options, plugins), plugins);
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

export function recentCoders(kind: Direction, plugins: Plugins): (options: Options | undefined) => ValueCoder {
  const recent: Recent[] = [];
  let plain: ValueCoder | undefined;
  return (options) => {
    if (options === undefined) return (plain ??= valueCoder(kind, undefined, plugins));
    if (!isLiteral(options)) return valueCoder(kind, options, plugins);
    for (const entry of recent) if (matches(entry, options)) return entry.coder;
    const coder = valueCoder(kind, options, plugins);
    const values = Object.values(options);
    // An object or an array could be changed behind our back.
    if (values.every((value) => typeof value !== 'object')) {
      recent.unshift({ names: Object.keys(options), values, coder });
      recent.length = Math.min(recent.length, REMEMBERED);
    }
    return coder;
  };
}
