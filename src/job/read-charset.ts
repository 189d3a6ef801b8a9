// The options that name a charset.

import type { CharsetPlugin } from './charsets.js';
import { UTF8 } from './job.js';
import type { OptionReader } from './option-reader.js';

/** The encodings of Unicode, which need no tables. */
export function unicodeEncoding(label: string): string | undefined {
  if (/^utf[-_]?8(?:[-_]sig)?$/i.test(label)) return UTF8;
  const [found, order = 'le'] = /^utf[-_]?16(?:[-_]?([lb]e))?$/.exec(label.toLowerCase()) ?? [];
  return found && `utf-16${order}`;
}

/** An encoding in which text can be saved. */
export function readEncoding<Name extends string>(
  reader: OptionReader<Name>,
  name: Name,
  { charsets }: CharsetPlugin,
): string | undefined {
  const label = reader.string(name);
  if (label === undefined) return undefined;
  const expected = charsets
    ? 'the name of a charset, such as utf-8, windows-1252, gbk or shift_jis'
    : "utf-8 in 'urlmill/core'; for legacy charsets, import from 'urlmill'";
  return unicodeEncoding(label) ?? charsets?.nameOf(label) ?? reader.reject(name, expected);
}

/** One in which escapes can be written. */
export function readCharset<Name extends string>(
  reader: OptionReader<Name>,
  name: Name,
  plugins: CharsetPlugin,
): string | undefined {
  const charset = readEncoding(reader, name, plugins);
  return charset?.startsWith('utf-16') ? reader.reject(name, 'a charset that has ASCII as single bytes') : charset;
}
