// What a coder does with a value that a command would warn of.
import { expect, test } from 'vitest';
import { createCoder, createDecoder, UrlmillError } from '../../src/index.ts';
import { urlmill } from '../support/command.js';

function listening(command, options) {
  const warnings = [];
  const onWarning = ({ code, index }) => warnings.push([code, index]);
  return { coder: createCoder(command, { ...options, onWarning }), warnings };
}

const column = (coder, values) => {
  const offsets = values.reduce((all, value) => [...all, all.at(-1) + Buffer.byteLength(value)], [0]);
  const result = coder.column(Buffer.from(values.join('')), Int32Array.from(offsets));
  return values.map((_, i) => String(Buffer.from(result.data.subarray(result.offsets[i], result.offsets[i + 1]))));
};

test('a coder works on text around a URL, in every form', () => {
  const write = (value) => ['/a', `failed https://a/?token=${value} twice`, `<a href="/?n=1&amp;token=${value}">\n`];
  for (const { coder, warnings = [] } of [
    { coder: createCoder('mask', { only: 'token' }) },
    listening('mask', { only: 'token' }),
    listening('query', { replace: { token: 'REDACTED' }, if: { 'param:token': '*' } }),
  ]) {
    const results = [write('S').map((value) => coder.run(value)), coder.many(write('S')), column(coder, write('S'))];
    expect([results, warnings]).toEqual([Array(3).fill(write('REDACTED')), []]);
  }
  const inJson = createCoder('mask', { only: 'token', format: 'jsonl', field: 'm' });
  expect(inJson.run('{"m":"at \\"/a?token=S\\" now"}')).toBe('{"m":"at \\"/a?token=REDACTED\\" now"}');
});

test('a ? outside the URLs of a text gets a warning, or throws with strict', () => {
  const text = 'failed example.com/?token=S and /a?token=S twice';
  expect(() => createCoder('query', { remove: 'token', strict: true }).run(text)).toThrow(/outside every URL/);
  const { coder, warnings } = listening('query', { remove: 'token' });
  expect([coder.run(text), warnings]).toEqual([text.replace('/a?token=S', '/a'), [['text-around-url', undefined]]]);
});

test('each warning has the index of its value', () => {
  const { coder, warnings } = listening('query', { remove: 'token' });
  const values = ['/a?token=S', 'see a?token=S', '/b', 'to /c?token=S,x'];
  const expected = [
    ['text-around-url', 1],
    ['doubtful-end', 3],
  ];
  coder.many(values);
  column(coder, values);
  coder.run(values[1]);
  coder.into(Buffer.from(values[1]), new Uint8Array(99));
  expect(warnings).toEqual([...expected, ...expected, ...Array(2).fill(['text-around-url', undefined])]);
});

test('a decoder warns too, and the callback may use a coder', () => {
  const seen = [];
  const decoder = createDecoder({ onWarning: (warning) => seen.push(warning.code, createDecoder().run('%41')) });
  expect([decoder.many(['%42', '%zz', '%FF']), seen]).toEqual([
    ['B', '%zz', '%FF'],
    ['invalid-utf8', 'A'],
  ]);
});

test('an empty pattern', () => {
  for (const only of ['', ['token', ' '], []]) expect(() => createCoder('mask', { only })).toThrow(UrlmillError);
});

test.each(['--remove --sort', '--keep-matching --format=text', '--field --no-bom', '--unwrap --strict'])(
  'query %s takes no flag for a name',
  async (args) => {
    expect(await urlmill(['query', ...args.split(' ')])).toMatchObject({
      status: 2,
      err: expect.stringMatching(/follows it/),
    });
  },
);

test('in a value, a byte-order mark after a line end is data', () => {
  const coder = createCoder('encode', { lines: true, onWarning: () => expect.unreachable() });
  expect(coder.many(['/b\n\ufeff/c'])).toEqual(['%2Fb\n%EF%BB%BF%2Fc']);
});
