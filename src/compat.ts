/**
 * JavaScript's own URI functions and `encodeUrl` of the package encodeurl, on urlmill's kernel.
 * Each gives the same result as its namesake for every string, and throws `URIError` where that does.
 * @module
 */

import { MarkedText } from './coding/charsets/marked-text.js';
import { UNIT_ESCAPE, unitsOf } from './coding/charsets/round.js';
import { DECODE, ENCODE } from './coding/commands.js';
import { encodePass } from './coding/encoder.js';
import type { CodingJob } from './coding/job.js';
import type { Options } from './coding/options.js';
import type { Command, ShortPath } from './engine/command.js';
import { ValueRunner } from './engine/value.js';
import { UrlmillError } from './errors/errors.js';
import { coreModule } from './kernel/core-module.js';
import { PIECE_BYTES } from './kernel/kernel.js';

type Convert = (text: string) => string;

const plugins = { module: coreModule };

/** Builds on first use, so that importing does no work. */
function lazily(build: () => Convert): Convert {
  let convert: Convert | undefined;
  return (text) => (convert ??= build())(text);
}

/** As the built-in functions take their argument: anything but a symbol. */
function textOf(value: unknown): string {
  return typeof value === 'string' ? value : ''.concat(value as string);
}

function throwingUriError(command: Command<CodingJob>, options: Options): Convert {
  let runner: ValueRunner | undefined;
  return (text) => {
    try {
      return (runner ??= new ValueRunner(command, { ...options, strict: true }, plugins)).run(text);
    } catch (error) {
      throw error instanceof UrlmillError && error.code !== 'too-long' ? new URIError('URI malformed') : error;
    }
  };
}

/** Calls the fast path for short strings directly, since most calls take it. The rest go to `other`. */
function shortFirst(command: Command<CodingJob>, options: Options, other: Convert): (value: unknown) => string {
  let short: ShortPath | undefined;
  return (value) => {
    const text = textOf(value);
    short ??= new ValueRunner(command, { ...options, strict: true }, plugins).forText.short as ShortPath;
    return short(text) ?? other(text);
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

const encoder = (options: Options): ((value: unknown) => string) =>
  shortFirst(ENCODE, options, throwingUriError(ENCODE, options));
const decoder = (options: Options): ((value: unknown) => string) =>
  shortFirst(DECODE, options, aroundSurrogates(throwingUriError(DECODE, options)));

const uriEncoder = /* @__PURE__ */ encoder({ set: 'uri' });
const componentEncoder = /* @__PURE__ */ encoder({ set: 'component' });
const uriDecoder = /* @__PURE__ */ decoder({ set: 'uri' });
const componentDecoder = /* @__PURE__ */ decoder({});

const urlEncoder = /* @__PURE__ */ lazily(() => {
  const coder = new ValueRunner(ENCODE, { set: 'url' }, plugins);
  return (text) => coder.run(text);
});

/** Code units go to the kernel as they are, so that lone surrogates are escaped like any other. */
const unitEncoder = /* @__PURE__ */ lazily(() => {
  const { job, kernel } = new ValueRunner(ENCODE, { set: 'escape' }, plugins);
  const [pass, units] = [encodePass(job), new MarkedText(job)];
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
  return (text) => text.replace(escapes, (written, byte?: string) => unitsOf(byte ? `%u00${byte}` : written));
});

// Arrow functions, because the built-in ones are no constructors either, and have no `prototype`.

/** Escapes what cannot stand in a URI, and leaves `#$&+,/:;=?@` alone. Throws `URIError` on a lone surrogate. */
export const encodeURI = (uri: string): string => uriEncoder(uri);

/** Escapes all but letters, digits and `!'()*-._~`. Throws `URIError` on a lone surrogate. */
export const encodeURIComponent = (component: string | number | boolean): string => componentEncoder(component);

/** Decodes all escapes but those of `#$&+,/:;=?@`. Throws `URIError` on a malformed escape or invalid UTF-8. */
export const decodeURI = (uri: string): string => uriDecoder(uri);

/** Decodes every escape. Throws `URIError` on a malformed escape or invalid UTF-8. */
export const decodeURIComponent = (component: string): string => componentDecoder(component);

/** Escapes code units up to U+00FF as `%XX` and the others as `%uXXXX`, leaving letters, digits and `*+-./@_`. */
export const escape = (text: string): string => unitEncoder(textOf(text));

/** Turns each `%XX` and `%uXXXX` into that code unit. */
export const unescape = (text: string): string => unitDecoder(textOf(text));

/** Escapes what cannot stand in a URL, and leaves valid escapes alone. A lone surrogate becomes U+FFFD. */
export function encodeUrl(url: string | URL): string {
  return urlEncoder(String(url));
}
