// What `urlmill inspect` and `urlmill sets` print.

import { PUNCTUATION, type SetName, setNames, SETS } from '../coding/sets.js';
import { codersFor } from '../commands/encode-decode/coders.js';
import { hintsFor, inspectText } from '../commands/inspect/inspect.js';
import { inspectionRows, type Row } from '../commands/inspect/inspection.js';
import { visible } from '../errors/quote.js';
import { fullModule } from '../kernel/full-module.js';
import { columns } from './help.js';

export function inspectionReport(text: string, json: boolean): string {
  const coders = codersFor({ module: fullModule });
  const inspection = inspectText(text, coders);
  if (json) return `${visible(JSON.stringify(inspection))}\n`;
  const { decoded, encoded, bytes } = inspectionRows(inspection);
  const section = (title: string, rows: Row[]): Row[] =>
    rows.length === 0
      ? []
      : [[title, ''], ...rows.map(([label, value]): Row => [`  ${label}`, visible(value)]), ['', '']];
  const table = columns(
    [...section('Decoded', decoded), ...section('Encoded', encoded), ...section('Bytes', bytes)].slice(0, -1),
    '',
  );
  const hints = hintsFor(text, coders).map(({ message }) => `Hint: ${message}\n`);
  return hints.length > 0 ? `${table}\n${hints.join('')}` : table;
}

/** Who else encodes this way, or where the set belongs. */
const SET_NOTES: Record<SetName, string> = {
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

export function setsReport(): string {
  const rows = setNames().map((name) => {
    const { kept } = SETS[name];
    const punctuation = Array.from(PUNCTUATION).filter((char) => kept.includes(char));
    return [name, punctuation.join('').replace(' ', 'space ') || '(nothing)', SET_NOTES[name]] as const;
  });
  const table = [['Set', 'Keeps, besides letters and digits', 'Notes'] as const, ...rows];
  const width = Math.max(...table.map(([, kept]) => kept.length));
  return `${columns(
    table.map(([name, kept, note]) => [name, `${kept.padEnd(width)}  ${note}`]),
    '',
  )}\nThe default is rfc3986.\n`;
}
