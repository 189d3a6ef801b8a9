// The options that name a charset. An entry point plugs in the tables of the legacy charsets, or does without.

import { Conversion } from '../../assembly/coding/contract.js';
import { fromLatin1 } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Fields } from '../kernel/struct.js';
import type { OptionReader } from './reader.js';

export interface StreamDecoder {
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/**
 * A charset that the kernel can convert. Each way gives nothing where it leaves the text to JavaScript.
 * @internal
 */
export interface KernelCharset {
  /** `use` gets the bytes, their marks if they need any, and the index of the first character that the charset lacks. */
  convertTo(
    piece: Uint8Array,
    marks: Uint8Array | undefined,
    settings: Fields<Conversion> & { rounds: number },
    kernel: Kernel,
    use: (bytes: Uint8Array, marks: Uint8Array | undefined, lacking: number | undefined) => Uint8Array,
  ): Uint8Array | undefined;
  /** For the kernel's last output. */
  convertFrom(bytes: Uint8Array, kernel: Kernel, mustBeValid: boolean): Uint8Array | undefined;
}

export interface Charsets {
  /** @internal */
  inKernel(name: string): KernelCharset | undefined;
  /** The Encoding Standard's name for a label, in lower case. */
  nameOf(label: string): string | undefined;
  decoder(name: string, options: { fatal: boolean; ignoreBOM: true }): StreamDecoder;
  /** The encoder throws on a character that the charset lacks. */
  encoder(name: string): (text: string) => Uint8Array;
}

export interface CharsetPlugin {
  /** Absent where no option names a legacy charset, so that the tables need not be loaded. */
  charsets?: Charsets;
}

/** The encodings of Unicode, which need no tables. */
export function unicodeEncoding(label: string): string | undefined {
  if (/^utf[-_]?8(?:[-_]sig)?$/i.test(label)) return UTF8;
  const [found, order = 'le'] = /^utf[-_]?16(?:[-_]?([lb]e))?$/.exec(label.toLowerCase()) ?? [];
  return found && `utf-16${order}`;
}

export function decoderOf(name: string, library: Charsets | undefined, fatal = false): StreamDecoder {
  if (name === LATIN1) return { decode: (bytes) => (bytes ? fromLatin1(bytes) : '') };
  const options = { fatal, ignoreBOM: true } as const;
  // The platform is right about Unicode, and that needs no tables.
  return name.startsWith('utf-') || !library ? new TextDecoder(name, options) : library.decoder(name, options);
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

export const UTF8 = 'utf-8';
/** Bytes taken as U+0000 to U+00FF. The Encoding Standard has no label for it. */
export const LATIN1 = 'isomorphic';
/** The one charset in which a byte's meaning depends on the bytes before it. */
export const STATEFUL_CHARSET = 'iso-2022-jp';
