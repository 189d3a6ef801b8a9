// What the tables of the legacy charsets give. An entry point plugs them in, or does without.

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

export interface CharsetPlugin {
  /** Absent where no option names a legacy charset, so that the tables need not be loaded. */
  charsets?: Charsets;
}
