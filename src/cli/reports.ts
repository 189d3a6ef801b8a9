// What `urlmill inspect` and `urlmill sets` print.

import { codersFor } from '../coding/coders.js';
import { PUNCTUATION, setNames, SETS } from '../coding/sets.js';
import { hintsFor, UNSEEN } from '../commands/inspect/hints.js';
import { inspectText } from '../commands/inspect/inspect.js';
import { furtherSections, mainSections, type Row, type Section, SET_NOTES } from '../commands/inspect/sections.js';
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
  // `urlmill sets` has the notes on these, which would double the length of the report.
  const further = furtherSections(text, coders).map(([title, rows]): Section => [
    title,
    rows.map(([label, value]) => [label, value]),
  ]);
  const lines = [...mainSections(text, coders), ...further].flatMap(([title, rows]): [string, string][] => [
    ['', ''],
    [title, ''],
    ...rows.flatMap(linesOf),
  ]);
  const table = columns(lines.slice(1), '');
  const hints = hintsFor(text, coders).map(({ message }) => `Hint: ${message}\n`);
  return hints.length > 0 ? `${table}\n${hints.join('')}` : table;
}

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
