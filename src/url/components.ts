// Codes the small strings that URLs are made of.

import type { Plugins } from '../codec/plugins.js';
import type { Direction } from '../job/job.js';
import type { Options } from '../job/options.js';
import { recentCoders } from '../value/coder.js';
import { DECODING, ENCODING } from '../value/coding-kinds.js';
import type { ValueCoder } from '../value/value-coder.js';

export type Coders = Record<Direction, (options: Options | undefined) => ValueCoder> & Pick<Plugins, 'module'>;

export function codersFor(plugins: Plugins): Coders {
  return { encode: recentCoders(ENCODING, plugins), decode: recentCoders(DECODING, plugins), module: plugins.module };
}

export function componentDecoder(coders: Coders, plus: boolean, charset?: string): (text: string) => string {
  const decoder = coders.decode({ plus, charset });
  return (text) => decoder.run(text);
}
