/**
 * Encoding and decoding as in `urlmill`, without the tables of the legacy charsets and the formats of records.
 * @module
 */

import { recentRunners } from './coding/coders.js';
import { DECODE, ENCODE } from './coding/commands.js';
import type { Options } from './coding/options.js';
import type { SetName } from './coding/sets.js';
import type { CoderSettings, StreamOptions } from './commands/options.js';
import { UrlmillError } from './errors/errors.js';
import { coreModule } from './kernel/core-module.js';
import { createWebStream } from './streams/chunk-stream.js';
import { valueCoder } from './values/coder.js';
import type { Coded, Column, ValueCoder } from './values/types.js';

export { UrlmillError };
export type { Coded, Column, Options, SetName, StreamOptions, ValueCoder };

/** Codes a string to a string, or bytes to a new array. */
interface Code {
  (value: string, options?: Options): string;
  (value: Uint8Array, options?: Options): Uint8Array<ArrayBuffer>;
  (value: string | Uint8Array, options?: Options): string | Uint8Array<ArrayBuffer>;
}

const plugins = { module: coreModule };
const encoders = /* @__PURE__ */ recentRunners(ENCODE, plugins);
const decoders = /* @__PURE__ */ recentRunners(DECODE, plugins);

/** Percent-encodes a string or bytes. */
export const encode = ((value: string, options?: Options) => encoders(options).run(value)) as Code;

/** Decodes a string or bytes. Unless `strict`, a malformed escape passes through. */
export const decode = ((value: string, options?: Options) => decoders(options).run(value)) as Code;

/** An encoder for many values: the options are checked, and the tables built, once. */
export function createEncoder(options?: Options & CoderSettings): ValueCoder {
  return valueCoder(ENCODE, options, plugins);
}

/** A decoder for many values: the options are checked, and the tables built, once. */
export function createDecoder(options?: Options & CoderSettings): ValueCoder {
  return valueCoder(DECODE, options, plugins);
}

/** A web stream that encodes a text file's bytes line by line, as the command does. It unpacks nothing. */
export function encodeStream(options?: StreamOptions): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(ENCODE, options, plugins);
}

/** A web stream that decodes a text file's bytes, as the command does. It unpacks nothing. */
export function decodeStream(options?: StreamOptions): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  return createWebStream(DECODE, options, plugins);
}
