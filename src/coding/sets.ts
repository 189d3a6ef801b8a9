export interface EncodeSet {
  /** The characters that are left as they are. */
  kept: string;
  plus?: true;
  keepEscapes?: true;
  /** Characters past U+00FF are `%uXXXX`, and the others are one byte each. */
  units?: true;
  /** The characters whose escapes decoding leaves as written. */
  reserved?: string;
}

export function without(chars: string, removed: string): string {
  return Array.from(chars)
    .filter((char) => !removed.includes(char))
    .join('');
}

export function controls(): string {
  return String.fromCharCode(...Array(0x20).keys(), 0x7f);
}

export const ALPHANUMERIC = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
export const PUNCTUATION = ' !"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~';

// https://www.rfc-editor.org/rfc/rfc3986#appendix-A
export const UNRESERVED = `${ALPHANUMERIC}-._~`;
const SUB_DELIMS = "!$&'()*+,;=";
const PCHAR = `${UNRESERVED}${SUB_DELIMS}:@`;
const QUERY = `${PCHAR}/?`;

// https://tc39.es/ecma262/#sec-uri-handling-functions
const COMPONENT = `${UNRESERVED}!'()*`;
const URI_RESERVED = '#$&+,/:;=?@';
const URI = COMPONENT + URI_RESERVED;

// https://url.spec.whatwg.org/#percent-encoded-bytes
const C0 = ALPHANUMERIC + PUNCTUATION;
const WHATWG_QUERY = /* @__PURE__ */ without(C0, ' "#<>');
const WHATWG_PATH = /* @__PURE__ */ without(WHATWG_QUERY, '?^`{}');

/** The name of a set: which characters encoding leaves as they are. */
export type SetName =
  | 'rfc3986'
  | 'component'
  | 'uri'
  | 'url'
  | 'form'
  | 'path'
  | 'path-segment'
  | 'query'
  | 'fragment'
  | 'query-param'
  | 'userinfo'
  | 'escape'
  | 'all'
  | 'whatwg-c0'
  | 'whatwg-fragment'
  | 'whatwg-query'
  | 'whatwg-special-query'
  | 'whatwg-path'
  | 'whatwg-userinfo';

export const SETS: Record<SetName, EncodeSet> = {
  rfc3986: { kept: UNRESERVED },
  component: { kept: COMPONENT },
  uri: { kept: URI, reserved: URI_RESERVED },
  url: { kept: `${URI}[\\]^|`, keepEscapes: true },
  form: { kept: `${ALPHANUMERIC}*-._`, plus: true },
  path: { kept: `${PCHAR}/` },
  'path-segment': { kept: PCHAR },
  query: { kept: QUERY },
  fragment: { kept: QUERY },
  'query-param': { kept: /* @__PURE__ */ without(QUERY, '&+=') },
  userinfo: { kept: `${UNRESERVED}${SUB_DELIMS}:` },
  escape: { kept: `${ALPHANUMERIC}*+-./@_`, units: true },
  all: { kept: '' },
  'whatwg-c0': { kept: C0 },
  'whatwg-fragment': { kept: /* @__PURE__ */ without(C0, ' "<>`') },
  'whatwg-query': { kept: WHATWG_QUERY },
  'whatwg-special-query': { kept: /* @__PURE__ */ without(WHATWG_QUERY, "'") },
  'whatwg-path': { kept: WHATWG_PATH },
  'whatwg-userinfo': { kept: /* @__PURE__ */ without(WHATWG_PATH, '/:;=@[\\]|') },
};

export function setNames(): SetName[] {
  return Object.keys(SETS) as SetName[];
}
