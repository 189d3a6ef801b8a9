// Bytes outside the kernel: joining them, and turning them to and from strings.

import { wrongArgument } from '../errors/errors.js';

export const NO_DATA: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

export const BYTE_ORDER_MARK = '\ufeff';

/** What stands in a string for bytes that could not be read. */
export const REPLACEMENT = '\ufffd';

let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;
let wideDecoder: typeof decoder;

interface NodeBuffer extends Uint8Array {
  toString(encoding?: 'latin1' | 'utf16le' | 'utf8', start?: number, end?: number): string;
  /** `write` without the checks of its arguments, which take as long as a short string does. */
  utf8Write?(text: string, offset: number): number;
  /** The same for `toString`. */
  latin1Slice?(start: number, end: number): string;
  utf8Slice?(start: number, end: number): string;
}

interface NodeBuffers {
  from(copied: Uint8Array): NodeBuffer;
  from(buffer: ArrayBufferLike, at: number, size: number): NodeBuffer;
}

/** A Buffer turns short strings to and from bytes, and is searched, several times as fast as the web's means. Browsers do without. */
export function nodeBufferOver(
  bytes: Uint8Array,
  Class = (globalThis as { Buffer?: NodeBuffers }).Buffer,
): NodeBuffer | undefined {
  return Class?.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The class of a value that is a Buffer. It need not be the global one, which a browser's bundle may lack. */
export function bufferClassOf(value: Uint8Array): NodeBuffers | undefined {
  return 'readUInt8' in value ? (value.constructor as unknown as NodeBuffers) : undefined;
}

export function fromHex(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length / 2);
  // The letters a to f have the low bits of 1 to 6.
  const digit = (code: number): number => (code & 15) + 9 * (code >> 6);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = 16 * digit(text.charCodeAt(2 * i)) + digit(text.charCodeAt(2 * i + 1));
  return bytes;
}

export function toUtf8(text: string): Uint8Array {
  return (encoder ??= new TextEncoder()).encode(text);
}

/** Returns the bytes written. */
export function encodeUtf8Into(text: string, target: Uint8Array): number {
  return (encoder ??= new TextEncoder()).encodeInto(text, target).written;
}

/** Keeps a leading U+FEFF, and gives U+FFFD for what is not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string {
  return (decoder ??= new TextDecoder('utf-8', { ignoreBOM: true })).decode(bytes);
}

/** A character for each byte, so that string searches give byte positions. */
export function fromLatin1(bytes: Uint8Array): string {
  return (
    nodeBufferOver(bytes)?.toString('latin1') ??
    (wideDecoder ??= new TextDecoder('utf-16le')).decode(new Uint16Array(bytes))
  );
}

export function toLatin1(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** `slice` would not do: a Node.js Buffer's gives a view. */
export function copyOf(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes);
}

export function isTypedArray(value: unknown, kind: 'Uint8Array' | 'Int32Array' | 'BigInt64Array'): boolean {
  // `instanceof` misses the arrays of another realm, such as a frame or a test sandbox.
  return ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === kind;
}

export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || isTypedArray(value, 'Uint8Array');
}

export function expectBytes(name: string, value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw wrongArgument(name, 'a Uint8Array', value);
}

/** A byte array that grows. */
export class ByteList {
  length = 0;

  /** It stays in shared memory if it starts there. */
  constructor(private room: Uint8Array = NO_DATA) {}

  get bytes(): Uint8Array {
    return this.room.subarray(0, this.length);
  }

  /** Adds `count` bytes, and returns the index of the first. */
  private extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.room.length) {
      const old = this.room;
      const Memory = old.buffer.constructor as typeof ArrayBuffer;
      this.room = new Uint8Array(new Memory(Math.max(this.length, 2 * old.length)));
      this.room.set(old.subarray(0, start));
    }
    return start;
  }

  push(byte: number): void {
    const at = this.extend(1);
    this.room[at] = byte;
  }

  repeat(byte: number, count: number): void {
    const start = this.extend(count);
    this.room.fill(byte, start, this.length);
  }

  append(bytes: Uint8Array): void {
    const start = this.extend(bytes.length);
    this.room.set(bytes, start);
  }

  appendText(text: string): void {
    // A UTF-16 code unit is three bytes at most.
    const start = this.extend(3 * text.length);
    this.length = start + encodeUtf8Into(text, this.room.subarray(start));
  }

  removeFirst(count: number): void {
    if (count > 0) this.room.copyWithin(0, count, this.length);
    this.length -= count;
  }
}
