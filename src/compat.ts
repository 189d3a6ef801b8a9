/**
 * JavaScript's own URI functions and `encodeUrl` of the package encodeurl, on urlmill's kernel.
 * Each gives the same result as its namesake for every string, and throws `URIError` where that does.
 * @module
 */

import { UNIT_ESCAPE, unitsOf } from './charset/charset-round.js';
import { MarkedText } from './charset/marked-text.js';
import { encodePass } from './codec/encoder.js';
import { UrlmillError } from './errors/errors.js';
import type { Direction } from './job/job.js';
import { OptionReader } from './job/option-reader.js';
import type { Options } from './job/options.js';
import { CODING_OPTIONS, readCodingJob } from './job/read-coding.js';
import { PIECE_BYTES, sharedKernel } from './kernel/kernel.js';
import type { ValueCoder } from './value/coder.js';
import { valueCoder } from './value/recent-coders.js';

type Convert = (text: string) => string;

/** Builds on first use, so that importing does no work. */
function lazily(build: () => Convert): Convert {
  let convert: Convert | undefined;
  return (text) => (convert ??= build())(text);
}

/** As the built-in functions take their argument: anything but a symbol. */
function textOf(value: unknown): string {
  return typeof value === 'string' ? value : ''.concat(value as string);
}

function throwingUriError(kind: Direction, options: Options): Convert {
  let coder: ValueCoder | undefined;
  return (text) => {
    try {
      return (coder ??= valueCoder(kind, { ...options, strict: true }, {})).run(text);
    } catch (error) {
      throw error instanceof UrlmillError && error.code !== 'too-long' ? new URIError('URI malformed') : error;
    }
  };
}

/** The built-in decoders let a lone surrogate through, which UTF-8 cannot carry. */
function aroundSurrogates(decode: Convert): Convert {
  return (text) =>
    text.isWellFormed()
      ? decode(text)
      : text
          .split(/(\p{Surrogate})/u)
          .map((part, i) => (i % 2 ? part : decode(part)))
          .join('');
}

const uriEncoder = /* @__PURE__ */ throwingUriError('encode', { set: 'uri' });
const componentEncoder = /* @__PURE__ */ throwingUriError('encode', { set: 'component' });
const uriDecoder = /* @__PURE__ */ aroundSurrogates(/* @__PURE__ */ throwingUriError('decode', { set: 'uri' }));
const componentDecoder = /* @__PURE__ */ aroundSurrogates(/* @__PURE__ */ throwingUriError('decode', {}));

const urlEncoder = /* @__PURE__ */ lazily(() => {
  const coder = valueCoder('encode', { set: 'url' }, {});
  return (text) => coder.run(text);
});

/** Code units go to the kernel as they are, so that lone surrogates are escaped like any other. */
const unitEncoder = /* @__PURE__ */ lazily(() => {
  const job = readCodingJob('encode', new OptionReader({ set: 'escape' }, CODING_OPTIONS), 'value', {});
  const [kernel, pass, units] = [sharedKernel(), encodePass(job), new MarkedText(job)];
  const step = Math.floor(PIECE_BYTES / '%uXXXX'.length);
  return (text) => {
    let result = '';
    for (let start = 0; start < text.length; start += step) {
      units.clear();
      units.appendUnits(text.slice(start, start + step));
      result += kernel.readText(kernel.encode(units.text.bytes, pass, units.marks.bytes));
    }
    return result;
  };
});

const unitDecoder = /* @__PURE__ */ lazily(() => {
  const escapes = new RegExp(`${UNIT_ESCAPE}|%([0-9A-Fa-f]{2})`, 'g');
  return (text) => text.replace(escapes, (escape, byte?: string) => unitsOf(byte ? `%u00${byte}` : escape));
});

/** Escapes what cannot stand in a URI, and leaves `#$&+,/:;=?@` alone. Throws `URIError` on a lone surrogate. */
export function encodeURI(uri: string): string {
  return uriEncoder(textOf(uri));
}

/** Escapes all but letters, digits and `!'()*-._~`. Throws `URIError` on a lone surrogate. */
export function encodeURIComponent(component: string | number | boolean): string {
  return componentEncoder(textOf(component));
}

/** Decodes all escapes but those of `#$&+,/:;=?@`. Throws `URIError` on a malformed escape or invalid UTF-8. */
export function decodeURI(uri: string): string {
  return uriDecoder(textOf(uri));
}

/** Decodes every escape. Throws `URIError` on a malformed escape or invalid UTF-8. */
export function decodeURIComponent(component: string): string {
  return componentDecoder(textOf(component));
}

/** Escapes code units up to U+00FF as `%XX` and the others as `%uXXXX`, leaving letters, digits and `*+-./@_`. */
export function escape(text: string): string {
  return unitEncoder(textOf(text));
}

/** Turns each `%XX` and `%uXXXX` into that code unit. */
export function unescape(text: string): string {
  return unitDecoder(textOf(text));
}

/** Escapes what cannot stand in a URL, and leaves valid escapes alone. A lone surrogate becomes U+FFFD. */
export function encodeUrl(url: string | URL): string {
  return urlEncoder(String(url));
}
