// The options that name a charset.

import { UTF8 } from './job.js';
import type { OptionReader } from './option-reader.js';
import type { Plugins } from './plugins.js';

export function isUtf8Label(label: string): boolean {
  return /^utf[-_]?8(?:[-_]sig)?$/i.test(label);
}

/** An encoding in which text can be saved. */
export function readEncoding<Name extends string>(
  reader: OptionReader<Name>,
  name: Name,
  plugins: Plugins,
): string | undefined {
  const label = reader.string(name);
  if (label === undefined) return undefined;
  const expected = 'the name of a charset, such as utf-8, windows-1252, gbk or shift_jis';
  return (isUtf8Label(label) ? UTF8 : plugins.charsets?.nameOf(label)) ?? reader.reject(name, expected);
}

/** One in which escapes can be written. */
export function readCharset<Name extends string>(
  reader: OptionReader<Name>,
  name: Name,
  plugins: Plugins,
): string | undefined {
  const charset = readEncoding(reader, name, plugins);
  return charset?.startsWith('utf-16') ? reader.reject(name, 'a charset that has ASCII as single bytes') : charset;
}
