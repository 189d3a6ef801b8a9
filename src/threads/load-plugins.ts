import { isUtf8 } from 'node:buffer';
import type { Plugins } from '../codec/plugins.js';
import { LATIN1 } from '../job/job.js';
import { unicodeEncoding } from '../job/read-charset.js';
import { wholeEngine } from '../stream/whole-engine.js';

/** Loads the charset library only if the options, or the job made of them, name a charset that needs it. */
export async function loadPlugins(options: object, module: Plugins['module']): Promise<Plugins> {
  const { charset, fallbackCharset, inputEncoding } = options as Record<string, unknown>;
  const needsLibrary = (label: unknown): boolean =>
    typeof label === 'string' && !unicodeEncoding(label) && label !== LATIN1;
  const plugins = wholeEngine({ isUtf8, module });
  if (![charset, fallbackCharset, inputEncoding].some(needsLibrary)) return plugins;
  return { ...plugins, charsets: (await import('../charset/tables.js')).charsets };
}
