// Legacy charsets, on the tables that are plugged in.

import { LONGEST_CHARACTER, wholeCharacters } from '../../kernel/boundaries.js';
import { REPLACEMENT } from '../../kernel/bytes.js';
import {
  type Charsets,
  decoderOf,
  type KernelCharset,
  STATEFUL_CHARSET,
  type StreamDecoder,
  UTF8,
} from '../../options/charsets.js';

/** A character that a charset lacks. */
export interface Lacking {
  index: number;
  point: number;
  /** The number that browsers write for it in `&#N;`. */
  reference: number;
}

const STREAMING = { stream: true };
/** NUL is one byte in every charset and part of no other character, so it can hold a place. */
const PLACEHOLDER = '\0';

export class Charset {
  readonly inKernel: KernelCharset | undefined;
  private readonly whole: StreamDecoder;
  private encoder: ((text: string) => Uint8Array) | undefined;
  private readonly known = new Map<string, boolean>();

  constructor(
    readonly name: string,
    private readonly library: Charsets | undefined,
  ) {
    this.whole = this.decoder();
    this.inKernel = library?.inKernel(name);
  }

  decoder(fatal = false): StreamDecoder {
    return decoderOf(this.name, this.library, fatal);
  }

  /** Invalid bytes become U+FFFD. */
  decode(bytes: Uint8Array): string {
    return this.whole.decode(bytes);
  }

  /** The index of the first sequence that is invalid or cut short, or the bytes' length. */
  validLength(bytes: Uint8Array): number {
    const decoder = this.decoder(true);
    let valid = 0;
    try {
      for (let i = 0; i < bytes.length; i++) if (decoder.decode(bytes.subarray(i, i + 1), STREAMING)) valid = i + 1;
      decoder.decode();
      return bytes.length;
    } catch {
      return valid;
    }
  }

  /** How many of the bytes end on a character's end. */
  wholeLength(bytes: Uint8Array): number {
    if (this.name === UTF8) return wholeCharacters(bytes).length;
    for (let length = bytes.length; length > Math.max(0, bytes.length - 2 * LONGEST_CHARACTER); length--) {
      this.whole.decode(bytes.subarray(0, length), STREAMING);
      if (this.whole.decode() === '') return length;
    }
    return 0;
  }

  private tryEncode(text: string): Uint8Array | undefined {
    this.encoder ??= this.library?.encoder(this.name);
    try {
      return this.encoder?.(text);
    } catch {
      return undefined;
    }
  }

  private has(char: string): boolean {
    let known = this.known.get(char);
    if (known === undefined) this.known.set(char, (known = this.tryEncode(char) !== undefined));
    return known;
  }

  /** The bytes before, between and after the characters that the charset lacks. */
  encode(text: string): { parts: Uint8Array[]; lacking: Lacking[] } {
    // An exception costs more than a search, so once one character has been missed, all are looked up.
    const whole = this.known.size === 0 ? this.tryEncode(text) : undefined;
    if (whole) return { parts: [whole], lacking: [] };

    // Encoded in one go, so that a stateful charset leaves its shift where a browser's encoder does.
    const places: (Lacking | undefined)[] = [];
    const mappable = text.replace(/[^ -~]/gu, (char: string, index: number) => {
      if (char === PLACEHOLDER) places.push(undefined);
      if (this.has(char)) return char;
      const point = char.codePointAt(0) ?? 0;
      const shifts = this.name === STATEFUL_CHARSET && char < ' ';
      places.push({ index, point, reference: shifts ? REPLACEMENT.charCodeAt(0) : point });
      return PLACEHOLDER;
    });
    const bytes = this.tryEncode(mappable) as Uint8Array;
    const parts: Uint8Array[] = [];
    let start = 0;
    let place = -1;
    for (const lacking of places) {
      place = bytes.indexOf(PLACEHOLDER.charCodeAt(0), place + 1);
      if (!lacking) continue;
      parts.push(bytes.subarray(start, place));
      start = place + 1;
    }
    parts.push(bytes.subarray(start));
    return { parts, lacking: places.filter((lacking) => lacking !== undefined) };
  }
}
