import { isUtf8 } from 'node:buffer';
import { withRecordFormats } from '../../commands/encode-decode/records.js';
import type { Plugins } from '../../engine/codec.js';
import { LATIN1, unicodeEncoding } from '../../options/charsets.js';

/** Loads the charset library only if the options, or the job made of them, name a charset that needs it. */
export async function loadPlugins(options: object, module: Plugins['module']): Promise<Plugins> {
  const { charset, fallbackCharset, inputEncoding } = options as Record<string, unknown>;
  const needsLibrary = (label: unknown): boolean =>
    typeof label === 'string' && !unicodeEncoding(label) && label !== LATIN1;
  const plugins = withRecordFormats({ isUtf8, module });
  if (![charset, fallbackCharset, inputEncoding].some(needsLibrary)) return plugins;
  return { ...plugins, charsets: (await import('../../coding/charsets/tables.js')).charsets };
}
