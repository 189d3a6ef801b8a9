// A text as the command `inspect` and the page show it.

import { type Coders, componentDecoder } from '../../coding/coders.js';
import { type SetName, setNames } from '../../coding/sets.js';
import { fromUtf8 } from '../../kernel/bytes.js';
import { pairsOf } from '../../urls/pairs.js';
import { segmentsOf } from '../../urls/parts.js';
import { base64Of, inspectText, textInBase64, textLayersOf } from './inspect.js';
import { roundsOf } from './rounds.js';
import { type TypedUrl, urlIn } from './typed-url.js';

/** `use` says when to use it. */
export type Row = [label: string, value: string, use?: string];
export type Section = [title: string, rows: Row[]];

const MAIN_SETS: [label: string, set: SetName, use: string][] = [
  ['Component', 'component', 'For one value or path segment that goes into a URL'],
  ['Whole URL', 'url', 'For a complete address: its : / ? & and escapes stay'],
  ['Form', 'form', 'For a value in a form body, where a space is +'],
];

/** Who else encodes this way, or where the set belongs. */
export const SET_NOTES: Record<SetName, string> = {
  rfc3986: "PHP rawurlencode, Python quote(safe=''), AWS SigV4",
  component: 'JavaScript encodeURIComponent',
  uri: 'JavaScript encodeURI',
  url: 'npm encodeurl; leaves escapes alone',
  form: 'URLSearchParams, Java URLEncoder; space is +',
  path: 'Spring encodePath',
  'path-segment': 'Spring encodePathSegment, Guava',
  query: 'Spring encodeQuery',
  fragment: 'Spring encodeFragment, Guava',
  'query-param': 'Spring encodeQueryParam',
  userinfo: 'Spring encodeUserInfo',
  escape: 'JavaScript escape; %uXXXX past U+00FF',
  all: 'urlenc; escapes letters and digits too',
  'whatwg-c0': 'URL Standard: opaque paths',
  'whatwg-fragment': 'URL Standard: fragments',
  'whatwg-query': 'URL Standard: queries',
  'whatwg-special-query': 'URL Standard: queries of http and the like',
  'whatwg-path': 'URL Standard: paths',
  'whatwg-userinfo': 'URL Standard: user names and passwords',
};

/** The rounds that stay text, and those that only a part of the text needs. In these, what is no escape stays. */
function roundsShown(text: string, coders: Coders): string[] {
  const layers = textLayersOf(text, coders).map(fromUtf8);
  const counted = roundsOf(text, componentDecoder(coders, false));
  while (layers.length < counted) layers.push(coders.decode(undefined).run(layers.at(-1) ?? text));
  return layers;
}

function decodedRows(text: string, layers: string[], url: TypedUrl | undefined, coders: Coders): Row[] {
  const rows = layers.map((layer, i): Row => [`round ${i + 1}`, layer]);
  if (text.includes('+') && !isMail(url))
    rows.push(['as a form', componentDecoder(coders, true)(text), 'In a form, + is a space']);
  const inBase64 = [text, ...layers].map((layer) => textInBase64(layer, coders)).find(Boolean);
  return inBase64 ? [...rows, ['from Base64', inBase64]] : rows;
}

/** A fragment may have pairs, after a path of its own or alone. */
function fragmentQuery(fragment = ''): string {
  const query = fragment.replace(/^[^=?]*\?/, '');
  return query.includes('=') ? query : '';
}

/** RFC 6068 gives a `+` no meaning. */
const isMail = (url?: TypedUrl): boolean => url?.scheme?.toLowerCase() === 'mailto';

function urlSections(url: TypedUrl, coders: Coders): Section[] {
  const [decode, decodeForm] = [componentDecoder(coders, false), componentDecoder(coders, true)];
  const parts: Row[] = [
    ['scheme', url.scheme ?? ''],
    ['user', decode(url.user ?? '')],
    ['password', decode(url.password ?? '')],
    ['host', url.host ?? ''],
    ['port', url.port ?? ''],
    ...segmentsOf(url.path, decode).map((segment, i): Row => [`path segment ${i + 1}`, segment]),
    ['fragment', decode(url.fragment ?? '')],
  ];
  return [
    ['URL parts', parts.filter(([, value]) => value !== '')],
    [url.isForm ? 'Form body' : 'Query', pairsOf(url.query ?? '', '&', isMail(url) ? decode : decodeForm)],
    ['Pairs of the fragment', pairsOf(fragmentQuery(url.fragment), '&', decodeForm)],
  ];
}

/** What most people come for. An encoded URL has the parts of the round in which it becomes one. */
export function mainSections(text: string, coders: Coders): Section[] {
  const layers = roundsShown(text, coders);
  let url: TypedUrl | undefined;
  for (const layer of [text, ...layers]) url ??= urlIn(layer, coders.module());
  const encoded = MAIN_SETS.map(([label, set, use]): Row => [label, coders.encode({ set }).run(text), use]);
  const sections: Section[] = [
    ['Decoded', decodedRows(text, layers, url, coders)],
    ...(url ? urlSections(url, coders) : []),
    ['Encoded', [...encoded, ['Base64', base64Of(text), 'For headers, JSON and mail; it is no URL encoding']]],
  ];
  return sections.filter(([, rows]) => rows.length > 0);
}

export function furtherSections(text: string, coders: Coders): Section[] {
  const { sets, base64url, hex } = inspectText(text, coders);
  const bytes: Row[] = [
    ['Base64url', base64url, 'Base64 that can stand in a URL as it is, as in a JWT'],
    ['hex', hex.replace(/..(?!$)/g, '$& '), 'The bytes of the text in UTF-8'],
  ];
  return [
    ['Every set', setNames().map((set): Row => [set, sets[set], SET_NOTES[set]])],
    ['Bytes', bytes],
  ];
}
