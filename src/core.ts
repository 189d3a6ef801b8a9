/**
 * Encoding and decoding as in `urlmill`, without the tables of the legacy charsets and the formats of records.
 * @module
 */

import { UrlmillError } from './errors/errors.js';
import type { Options, StreamOptions } from './job/options.js';
import type { SetName } from './job/sets.js';
import { coreModule } from './kernel/core-module.js';
import { ChunkStream, createWebStream } from './stream/chunks.js';
import { recentCoders, valueCoder } from './value/coder.js';
import { DECODING, ENCODING } from './value/coding-kinds.js';
import type { ValueCoder } from './value/value-coder.js';

export { UrlmillError };
export type { Options, SetName, StreamOptions, ValueCoder };

/** Codes a string to a string, or bytes to a new array. */
interface Code {
  (value: string, options?: Options): string;
  (value: Uint8Array, options?: Options): Uint8Array<ArrayBuffer>;
  (value: string | Uint8Array, options?: Options): string | Uint8Array<ArrayBuffer>;
}

const plugins = { module: coreModule };
const encoders = /* @__PURE__ */ recentCoders(ENCODING, plugins);
const decoders = /* @__PURE__ */ recentCoders(DECODING, plugins);

/** Percent-encodes a string or bytes. */
export const encode = ((value: string, options?: Options) => encoders(options).run(value)) as Code;

/** Decodes a string or bytes. Unless `strict`, a malformed escape passes through. */
export const decode = ((value: string, options?: Options) => decoders(options).run(value)) as Code;

/** An encoder for many values: the options are checked, and the tables built, once. */
export function createEncoder(options?: Options): ValueCoder {
  return valueCoder(ENCODING, options, plugins);
}

/** A decoder for many values: the options are checked, and the tables built, once. */
export function createDecoder(options?: Options): ValueCoder {
  return valueCoder(DECODING, options, plugins);
}

/** A web stream that encodes a text file's bytes line by line, as the command does. It unpacks nothing. */
export function encodeStream(options?: StreamOptions): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(new ChunkStream(ENCODING, options, plugins));
}

/** A web stream that decodes a text file's bytes, as the command does. It unpacks nothing. */
export function decodeStream(options?: StreamOptions): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(new ChunkStream(DECODING, options, plugins));
}
