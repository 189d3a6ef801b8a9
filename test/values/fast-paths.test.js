// Each quick way for the library's values gives what the general one does.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/commands/table.ts';
import { valueCoder } from '../../src/values/coder.ts';
import { plugins } from '../support/outcome.js';
import { binaryOf, bytesOf } from '../support/reference.js';

const RUNS = fc.readConfigureGlobal().numRuns;

/** What a caller can see of a call. */
function observer(command, options) {
  const warnings = [];
  const note = ({ code, offset, index }) => ({ code, offset, index });
  const all = options.onWarning ? { ...options, onWarning: (warning) => warnings.push(note(warning)) } : options;
  const coder = valueCoder(command, all, plugins);
  return (call) => {
    try {
      return { result: call(coder), warnings: warnings.splice(0) };
    } catch (error) {
      if (error.offset === undefined) throw error;
      warnings.length = 0;
      return { error: note(error) };
    }
  };
}

const observers = (name, options) =>
  [COMMANDS[name], { ...COMMANDS[name], fastPaths: () => ({}) }].map((command) => observer(command, options));
const MODES = [{}, { strict: true }, { onWarning: true }];
const inEachMode = (jobs) => jobs.flatMap(([name, options]) => MODES.map((mode) => [name, { ...options, ...mode }]));

const PIECES = [
  ...[
    'https://a.example/',
    'http://w.b.co.uk',
    'GET /',
    ' HTTP/1.1',
    'see ',
    '/',
    '?',
    '&',
    '#',
    '=',
    '@',
    ':',
    '.',
    '+',
    ' ',
  ],
  ...[
    'token=',
    'q=',
    'a',
    '1',
    '%41',
    '%2F',
    '%',
    '%C3%A9',
    '%C3',
    '%A9',
    '%0A',
    '\xc3\xa9',
    '\xe4\xb8\xad',
    '\n',
    '"',
  ],
];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 24 });

/** One text, cut anywhere: so escapes and characters cross the ends of values. Some values are long. */
const column = fc
  .tuple(text, fc.array(fc.nat(), { maxLength: 8 }), fc.constantFrom(0, 0, 0, 0, 300, 16_380, 17_000))
  .map(([rest, cuts, lead]) => {
    const ends = cuts.map((cut) => lead + (cut % (rest.length + 1))).sort((a, b) => a - b);
    return [
      bytesOf(`x${'/'.padEnd(lead, 'a').slice(0, lead)}${rest}41`),
      Int32Array.from([0, ...ends], (end) => end + 1),
    ];
  });

test.each(
  inEachMode([
    ['encode', {}],
    ['encode', { set: 'form', lower: true }],
    ['decode', {}],
    ['decode', { plus: true, keep: '/' }],
    ['query', { remove: 'token', sort: true }],
    ['mask', { only: 'token', format: 'lines' }],
    ['query', { remove: 'q', add: { n: 1 }, format: 'lines' }],
    ['get', { items: 'domain,path,param:q', defaultScheme: 'https' }],
    ['get', { items: 'param:q', fallbackCharset: 'gbk', to: 'jsonl' }],
    ['normalize', { canonical: true }],
    ['parse', {}],
    ['check', {}],
    ['mask', {}],
  ]),
)('a column and many strings, for %s %j', (name, options) => {
  const [quick, general] = observers(name, options);
  const property = fc.property(column, ([data, offsets]) => {
    const strings = Array.from(offsets.subarray(1), (end, i) => data.toString('utf8', offsets[i], end));
    function codeColumn(coder) {
      const coded = coder.column(data, offsets);
      return [binaryOf(coded.data), [...coded.offsets]];
    }
    for (const call of [codeColumn, (coder) => coder.many(strings)]) expect(quick(call)).toEqual(general(call));
  });
  fc.assert(property);
});

test.each(['1,/a,b?', '://a?b', '1,/a?b=&#233;'])(
  'check finds nothing in %j, which is well encoded as a whole',
  (value) => {
    for (const observe of observers('check', { strict: true }))
      expect(observe((coder) => coder.run(value))).toEqual({ result: '', warnings: [] });
  },
);

test.each(['encode', 'decode'])('a long column with a faulty value now and then, for %s', (name) => {
  const values = Array.from({ length: 9000 }, (_, i) => (i % 997 === 0 || i % 4000 < 40 ? '\xc3%4' : `1/%C3%A9 ${i}`));
  const offsets = new Int32Array(values.length + 1);
  values.forEach((value, i) => (offsets[i + 1] = offsets[i] + value.length));
  for (const options of [{}, { onWarning: true }]) {
    const [quick, general] = observers(name, options).map((observe) =>
      JSON.stringify(observe((coder) => Object.values(coder.column(bytesOf(values.join('')), offsets)).map(String))),
    );
    expect(quick === general).toBe(true);
  }
});

const MORE = ['<?xml version="1.0" encoding="latin1"?>', '<a>', '&amp;', '{"token":"', ',', '\ufeff', '\ud800', 'é'];
const MAIL = '\nContent-Transfer-Encoding: quoted-printable\n';
const line = fc.string({ unit: fc.constantFrom(...PIECES, ...MORE, MAIL), maxLength: 12 });

test.each(
  inEachMode([
    ['mask', {}],
    ['query', { remove: 'token' }],
    ['query', { add: { a: 1 }, format: 'text' }],
    ['mask', { only: 'token' }],
    ['query', { add: { n: 1 }, format: 'text' }],
  ]),
)('a line of text, for %s %j', (name, options) => {
  const [quick, general] = observers(name, options);
  const property = fc.property(line, fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 300), (value, copies) => {
    const call = (coder) => coder.run(value.repeat(copies));
    expect(quick(call)).toEqual(general(call));
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});
