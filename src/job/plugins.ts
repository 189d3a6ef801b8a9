// What an entry point plugs into the engine from outside.

export interface StreamDecoder {
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

export interface Charsets {
  /** The Encoding Standard's name for a label, in lower case. */
  nameOf(label: string): string | undefined;
  decoder(name: string, options: { fatal: boolean; ignoreBOM: true }): StreamDecoder;
  /** The encoder throws on a character that the charset lacks. */
  encoder(name: string): (text: string) => Uint8Array;
}

export interface Plugins {
  /** The tables of the legacy charsets. Absent where no option names one, so that they need not be loaded. */
  charsets?: Charsets;
  /** A validator that is faster than the kernel's. */
  isUtf8?: (bytes: Uint8Array) => boolean;
}
