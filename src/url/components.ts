// Codes the small strings that URLs are made of.

import type { Host } from '../codec/codec.js';
import type { Direction } from '../codec/job.js';
import type { Options } from '../codec/options.js';
import { recentCoders } from '../codec/recent-coders.js';
import type { ValueCoder } from '../codec/value.js';

export type Coders = Record<Direction, (options: Options | undefined) => ValueCoder>;

export function codersFor(host: Host): Coders {
  return { encode: recentCoders('encode', host), decode: recentCoders('decode', host) };
}

export function componentDecoder(coders: Coders, plus: boolean, charset?: string): (text: string) => string {
  const decoder = coders.decode({ plus, charset });
  return (text) => decoder.run(text);
}
