// What `urlmill inspect` and `urlmill sets` print.

import { codersFor } from '../coding/coders.js';
import { PUNCTUATION, type SetName, setNames, SETS } from '../coding/sets.js';
import { hintsFor, UNSEEN } from '../commands/inspect/hints.js';
import { inspectText } from '../commands/inspect/inspect.js';
import { furtherSections, mainSections, type Row } from '../commands/inspect/sections.js';
import { codePointName, visible } from '../errors/quote.js';
import { fullModule } from '../kernel/full-module.js';
import { columns } from './help.js';

const LONGEST_LABEL = 40;

function spelledOut(text: string): string {
  return visible(text).replace(new RegExp(UNSEEN, 'gu'), (char) => `<${codePointName(char.codePointAt(0) ?? 0)}>`);
}

export function inspectionReport(text: string, json: boolean): string {
  const coders = codersFor({ module: fullModule });
  if (json) return `${visible(JSON.stringify(inspectText(text, coders)))}\n`;
  const linesOf = ([label, value, use]: Row): [string, string][] => [
    [`  ${visible(label).slice(0, LONGEST_LABEL)}`, spelledOut(value)],
    ...(use ? [['', `(${use})`] as [string, string]] : []),
  ];
  const lines = [...mainSections(text, coders), ...furtherSections(text, coders)].flatMap(
    ([title, rows]): [string, string][] => [['', ''], [title, ''], ...rows.flatMap(linesOf)],
  );
  const table = columns(lines.slice(1), '');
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
