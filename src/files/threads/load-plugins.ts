import { isUtf8 } from 'node:buffer';
import { withRecordFormats } from '../../commands/encode-decode/records.js';
import type { Plugins } from '../../engine/codec.js';
import { LATIN1, unicodeEncoding } from '../../options/charsets.js';

/** Loads the charset library only if the options, or the job made of them, or those of its `steps` name a charset that needs it. */
export async function loadPlugins(options: object, module: Plugins['module']): Promise<Plugins> {
  const all = [options, ...((options as { steps?: object[] }).steps ?? [])] as Record<string, unknown>[];
  const labels = all.flatMap(({ charset, fallbackCharset, inputEncoding }) => [
    charset,
    fallbackCharset,
    inputEncoding,
  ]);
  const needsLibrary = (label: unknown): boolean =>
    typeof label === 'string' && !unicodeEncoding(label) && label !== LATIN1;
  const plugins = withRecordFormats({ isUtf8, module });
  if (!labels.some(needsLibrary)) return plugins;
  return { ...plugins, charsets: (await import('../../coding/charsets/tables.js')).charsets };
}
