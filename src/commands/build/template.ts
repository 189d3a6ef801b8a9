// Parses a URI template of RFC 6570 into its variables, and expands those whose values are lists or maps.
import { Segment } from '../../../assembly/commands/contract.js';
import { usageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';

/** A row of the table in the RFC's appendix A. */
interface Operator {
  first: string;
  joint: string;
  isNamed: boolean;
  /** An empty value has its `=` after the name. */
  keepsEquals: boolean;
  keepsReserved: boolean;
}

const SIMPLE: Operator = { first: '', joint: ',', isNamed: false, keepsEquals: false, keepsReserved: false };
const OPERATORS: Record<string, Partial<Operator>> = {
  '+': { keepsReserved: true },
  '#': { first: '#', keepsReserved: true },
  '.': { first: '.', joint: '.' },
  '/': { first: '/', joint: '/' },
  ';': { first: ';', joint: ';', isNamed: true },
  '?': { first: '?', joint: '&', isNamed: true, keepsEquals: true },
  '&': { first: '&', joint: '&', isNamed: true, keepsEquals: true },
};

export interface Variable extends Operator {
  /** What stands before it, as it is written out. */
  literal: string;
  opensExpression: boolean;
  /** As it is written. It is empty for `{}`. */
  name: string;
  /** 0 for the whole value. */
  prefix: number;
  explodes: boolean;
}

export interface ParsedTemplate {
  variables: Variable[];
  /** The literal after the last. */
  end: string;
}

const LITERAL = /(?:[!#$&-;=?-[\]_a-z~\xa0-\ud7ff\ue000-\u{10ffff}]|%[\da-fA-F]{2})*/uy;
const VARIABLE = /((?:\w|%[\da-f]{2})(?:\.?(?:\w|%[\da-f]{2}))*)(?::([1-9]\d{0,3})(?!\d)|(\*))?/iy;

export function parseTemplate(template: string): ParsedTemplate {
  const variables: Variable[] = [];
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(template);
    at += match?.[0].length ?? 0;
    return match;
  }

  function fail(expected: string): never {
    const found = at < template.length ? `has ${quote(String.fromCodePoint(template.codePointAt(at) ?? 0))}` : 'ends';
    throw usageError(
      `the template ${found} at character ${at + 1}, after ${quote(template.slice(Math.max(0, at - 40), at))}; expected ${expected}`,
    );
  }

  for (;;) {
    let literal = (take(LITERAL)?.[0] ?? '').replace(/\P{ASCII}+/gu, encodeURIComponent);
    if (at === template.length) return { variables, end: literal };
    if (!take(/\{/y)) fail('a { or what a URL may hold; write any other character as an escape, such as %20');
    const sign = take(/[+#./;?&]/y)?.[0] ?? '';
    for (let opensExpression = true; opensExpression || take(/,/y); opensExpression = false) {
      const isShort = opensExpression && template[at] === '}' && !OPERATORS[sign]?.isNamed;
      const [, name = '', prefix = 0, star] = isShort
        ? []
        : (take(VARIABLE) ?? fail('a name of letters, digits, _ and escapes, as in {Page%20name}'));
      variables.push({
        ...SIMPLE,
        ...OPERATORS[sign],
        literal,
        opensExpression,
        name,
        prefix: Number(prefix),
        explodes: !!star,
      });
      literal = '';
    }
    if (!take(/\}/y))
      fail('a comma or the } that closes the {; a name has only letters, digits, _ and escapes, and then * or :LENGTH');
  }
}

/** For each variable: the `Segment` that its expression is, or 0. */
export function segmentKinds({ variables, end }: ParsedTemplate): number[] {
  let isInPath = true;
  return variables.map(({ literal, first, opensExpression, explodes }, i) => {
    const next = variables[i + 1];
    const following = next ? (next.opensExpression ? next.literal || next.first || 'a' : 'a') : end;
    isInPath &&= !/[?#]/.test(literal + first);
    if (!isInPath || !opensExpression || explodes || !/^(?:[/?#]|$)/.test(following)) return 0;
    if (first === '/') return (next?.literal ?? end).startsWith('/') ? Segment.REQUIRED : Segment.OPTIONAL;
    return first === '' && literal.endsWith('/') ? Segment.REQUIRED : 0;
  });
}

const JSON_TOKEN = /"[^"]*"|[[\]{}]|[^\s,:[\]{}"]+/g;

/** The values of a valid array of JSON, or an object's keys and values in turn. What is no string is its text, and null is nothing. */
function membersOf(json: string): (string | undefined)[] {
  const members: (string | undefined)[] = [];
  let [depth, start] = [0, 0];
  // Escapes are blanked out, since a pattern that went through them would need stack for each.
  for (const { 0: blanked, index } of json.replace(/\\./g, '__').matchAll(JSON_TOKEN)) {
    const token = json.slice(index, index + blanked.length);
    if (token === '[' || token === '{') start = ++depth === 2 ? index : start;
    else if (token === ']' || token === '}') members.push(...(--depth === 1 ? [json.slice(start, index + 1)] : []));
    else if (depth === 1)
      members.push(token === 'null' ? undefined : token.startsWith('"') ? (JSON.parse(token) as string) : token);
  }
  return members;
}

/** Expands an array or an object of JSON, without what precedes it in its expression. Nothing if it is empty. */
export function expandCompound(json: string, variable: Variable, encode: (text: string) => string): string | undefined {
  const { name, joint, isNamed, keepsEquals, explodes } = variable;
  const members = membersOf(json);
  const isMap = json.startsWith('{');
  const entries = members.flatMap((value, i): [key: string, value: string][] =>
    value === undefined || (isMap && i % 2 === 0) ? [] : [[isMap ? encode(members[i - 1] ?? '') : name, encode(value)]],
  );
  if (entries.length === 0) return undefined;
  const pair = (key: string, value: string): string => (value || keepsEquals || !isNamed ? `${key}=${value}` : key);
  if (explodes) return entries.map(([key, value]) => (isMap || isNamed ? pair(key, value) : value)).join(joint);
  const list = entries.map(([key, value]) => (isMap ? `${key},${value}` : value)).join(',');
  return isNamed ? pair(name, list) : list;
}
