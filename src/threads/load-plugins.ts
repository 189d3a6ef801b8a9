import { isUtf8 } from 'node:buffer';
import type { Plugins } from '../codec/plugins.js';
import { LATIN1 } from '../job/job.js';
import { unicodeEncoding } from '../job/read-charset.js';
import { recordsPlugin } from '../records/record-codec.js';

/** Loads the charset library only if the options, or the job made of them, name a charset that needs it. */
export async function loadPlugins(options: object): Promise<Plugins> {
  const { charset, fallbackCharset, inputEncoding } = options as Record<string, unknown>;
  const needsLibrary = (label: unknown): boolean =>
    typeof label === 'string' && !unicodeEncoding(label) && label !== LATIN1;
  // The shared kernel is of the module that the thread has already.
  const plugins = { isUtf8, records: recordsPlugin };
  if (![charset, fallbackCharset, inputEncoding].some(needsLibrary)) return plugins;
  return { ...plugins, charsets: (await import('../charset/tables.js')).charsets };
}
