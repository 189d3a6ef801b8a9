// Encoders and decoders for one-off calls, which the library and the commands on URLs make.

import type { Plugins } from '../engine/codec.js';
import type { Command } from '../engine/command.js';
import { remembering } from '../engine/recent.js';
import { ValueRunner } from '../engine/value.js';
import { fromUtf8, toUtf8 } from '../kernel/bytes.js';
import { DECODE, ENCODE } from './commands.js';
import type { Direction } from './job.js';
import type { Options } from './options.js';

/** Gives the runner for some options, and remembers the last few. */
export function recentRunners(command: Command, plugins: Plugins): (options: Options | undefined) => ValueRunner {
  const runnerFor = remembering((options: Options) => new ValueRunner(command, options, plugins));
  let plain: ValueRunner | undefined;
  return (options) =>
    options === undefined ? (plain ??= new ValueRunner(command, undefined, plugins)) : runnerFor(options);
}

export type Coders = Record<Direction, (options: Options | undefined) => ValueRunner> & Pick<Plugins, 'module'>;

export function codersFor(plugins: Plugins): Coders {
  return { encode: recentRunners(ENCODE, plugins), decode: recentRunners(DECODE, plugins), module: plugins.module };
}

/** With `replaces`, escapes that are not valid give U+FFFD, as the URL Standard says. Otherwise they stay. */
export function componentDecoder(
  coders: Coders,
  plus: boolean,
  charset?: string,
  replaces = true,
): (text: string) => string {
  const decoder = coders.decode({ plus, charset });
  return (text) => {
    const decoded = decoder.run(text);
    return replaces && decoded.includes('%') ? fromUtf8(decoder.run(toUtf8(text))) : decoded;
  };
}

/** Whatever the set keeps, what it writes must read back as the same pairs. */
export function pairEncoder(
  coders: Coders,
  separators: string,
  { set = 'form', charset }: Options = {},
): (text: string) => string {
  const encoder = coders.encode({ set, charset, escape: `&=+#%${separators}`, unmappable: 'html' });
  return (text) => encoder.run(text);
}
