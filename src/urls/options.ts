// The options that several commands for whole URLs share.

import { flag } from '../options/flags.js';
import type { OptionReader } from '../options/reader.js';
import { toUrl } from '../urls/parts.js';

export interface FormOption {
  /** Each value is a query without its `?`. */
  form?: boolean | undefined;
}

export interface SchemeOption {
  /** The scheme of a value that starts with a host, or with `//`. */
  defaultScheme?: string | undefined;
}

export interface ResolvingOptions extends SchemeOption {
  /** Resolve relative URLs against this one. */
  base?: string | undefined;
}

/** What a URL that is not absolute is completed with. */
export interface Resolving {
  base: string | undefined;
  defaultScheme: string | undefined;
}

export function readScheme(reader: OptionReader<'defaultScheme'>): string | undefined {
  return reader.string('defaultScheme', 'the name of a scheme, such as https', (name) =>
    /^[a-z][a-z\d+.-]*$/i.test(name),
  );
}

export function readForm(reader: OptionReader<'form' | 'format'>): boolean {
  const form = reader.boolean('form') ?? false;
  return form && reader.get('format') === 'text' ? reader.rejectPair('form', 'does not go with this', 'format') : form;
}

export function readResolving(reader: OptionReader<keyof Resolving>): Resolving {
  return {
    base: reader.string('base', 'an absolute URL', (base) => toUrl(base) !== undefined),
    defaultScheme: readScheme(reader),
  };
}

export const SEPARATORS_FLAG = /* @__PURE__ */ flag(
  '--separators CHARS',
  'The characters between parameters; default &',
);
export const BASE_FLAG = /* @__PURE__ */ flag('--base URL', 'Resolve relative URLs against this one');
export const SCHEME_FLAG = /* @__PURE__ */ flag(
  '--default-scheme NAME',
  'Assume this scheme for a URL that starts with its host',
);
export const FORM_FLAG = /* @__PURE__ */ flag('--form', 'Read each value as a query or a form body, such as a=1&b=2');
