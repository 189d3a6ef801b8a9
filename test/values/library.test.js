import { build } from 'esbuild';
import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import * as core from '../../src/core.ts';
import * as urlmill from '../../src/index.ts';
import { anyString, optionsFor } from '../support/arbitraries.js';
import { binaryOf, bytesOf, reference, withRegionsClosed } from '../support/reference.js';

const { createCoder, createDecoder, createEncoder, decode, encode, UrlmillError } = urlmill;
const failure = (code, message) =>
  expect.objectContaining({ name: 'UrlmillError', code, message: expect.stringMatching(message) });

test('exports these and no more', () => {
  const names = `UrlmillError createCoder createDecoder createEncoder createStream decode decodeStream editQuery encode encodeStream expandTemplate
    formatPath formatQuery inspect normalizeUrl parsePath parseQuery`;
  expect(Object.keys(urlmill).sort()).toEqual(names.split(/\s+/));
});

test('the core has the coding, and points to the whole for legacy charsets', () => {
  const names = 'UrlmillError createDecoder createEncoder decode decodeStream encode encodeStream';
  expect([Object.keys(core).sort(), core.UrlmillError]).toEqual([names.split(' '), UrlmillError]);
  expect(core.encode('1,e\u0301', { separator: ',', field: 2, nfc: true, charset: 'UTF-8' })).toBe('1,%C3%A9');
  expect(core.decode(Buffer.from('%41', 'utf16le'), { inputEncoding: 'utf-16le' })).toEqual(Buffer.of(0x41));
  expect(() => core.decode('a', { format: 'csv', field: 1 })).toThrow(failure('invalid-option', /from 'urlmill'/));
  for (const option of ['charset', 'fallbackCharset', 'inputEncoding']) {
    expect(() => core.decode('a', { [option]: 'gbk' })).toThrow(failure('invalid-option', /"gbk".*from 'urlmill'/));
  }
});

test.each([
  ['encode', createEncoder],
  ['decode', createDecoder],
])('%s: strings, batches and bytes agree with the reference', (direction, create) => {
  const property = fc.property(fc.array(anyString), optionsFor(direction), (given, options) => {
    const strings = given.map((text) => String(bytesOf(withRegionsClosed(binaryOf(Buffer.from(text)), options))));
    const coder = create(options);
    const right = (asText) =>
      strings.map((text) => bytesOf(reference(direction, binaryOf(Buffer.from(text)), { ...options, asText })));
    const expected = right(false);
    expect(strings.map((text) => urlmill[direction](text, options))).toEqual(right(true).map(String));
    expect(coder.many(strings)).toEqual(right(true).map(String));
    strings.forEach((text, i) => {
      const target = Buffer.alloc(expected[i].length);
      expect([coder.into(Buffer.from(text), target), target]).toEqual([target.length, expected[i]]);
    });
  });
  fc.assert(property);
});

test('a value is taken whole unless it has lines', () => {
  expect(encode('\ufeffa\r\nb')).toBe('%EF%BB%BFa%0D%0Ab');
  expect(encode('a b\r\nc', { lines: true })).toBe('a%20b\r\nc');
  expect(decode('%EF%BB%BFa')).toBe('\ufeffa');
});

test('what UTF-8 cannot hold is replaced or stays escaped, or with strict refused', () => {
  expect([encode('a\ud800'), decode('%C3%28')]).toEqual(['a%EF%BF%BD', '%C3(']);
  expect(() => encode('é\ud800', { strict: true })).toThrow(
    expect.objectContaining({ code: 'invalid-utf8', offset: 2 }),
  );
  expect(() => decode('a%C3%28', { strict: true, raw: true })).toThrow(
    expect.objectContaining({ code: 'invalid-utf8', offset: 1 }),
  );
  expect(() => createDecoder({ strict: true }).many(['ok', 'a%'])).toThrow(expect.objectContaining({ offset: 1 }));
  expect(decode(Buffer.from('%FF'), { strict: true, raw: true })).toEqual(Buffer.of(0xff));
});

test('long strings and batches', () => {
  const text = 'a 🚀é中/'.repeat(300_000);
  expect(encode(text) === encodeURIComponent(text) && decode(encodeURIComponent(text)) === text).toBe(true);
  expect(encode(text.slice(0, 21_000), { rounds: 100 })).toHaveLength(3000 * (1 + 11 * 201));
  const strings = Array.from({ length: 300_000 }, (_, i) =>
    i % 99_999 === 0 ? text.slice(0, 70_000) : `${i} é${i !== 7777 ? '' : '\x01'}`,
  );
  const encoded = createEncoder().many(strings);
  expect(encoded).toEqual(strings.map(encodeURIComponent));
  expect(createDecoder().many(encoded)).toEqual(strings);
});

test('no escape or character reaches from one string of a batch into the next', () => {
  const halves = ['%', '41', '%4', '1', '%C3', '%A9', '\ud83d', '\ude80', ''];
  for (let length = 0; length < 1100; length++) {
    const strings = ['x'.repeat(length), ...halves];
    expect(createDecoder().many(strings).slice(1).join()).toBe('%,41,%4,1,%C3,%A9,\ufffd,\ufffd,');
    expect(createEncoder().many(strings).slice(-3).join()).toBe('%EF%BF%BD,%EF%BF%BD,');
  }
  expect(() => createEncoder({ strict: true }).many(halves)).toThrow(failure('invalid-utf8', /offset 0/));
});

test.each([0, 1, 3000, 40_000])('a batch of %i ASCII strings and then others', (count) => {
  const ascii = Array.from({ length: count }, (_, i) => `a-string-of%20plain-text-${i}`);
  const wide = Array(9000).fill('%F0%9F%9A%80'.repeat(4));
  for (const others of [wide, ['%FF'], [...wide, '%FF', ...wide], ['%01', 'a'], ['a', '\x01']]) {
    const strings = [...ascii, ...others];
    const expected = strings.map((text) => String(bytesOf(reference('decode', text, { asText: true }))));
    expect(createDecoder().many(strings).join('\n') === expected.join('\n')).toBe(true);
    expect(decode(strings.join('\n')) === expected.join('\n')).toBe(true);
  }
});

test('results are arrays of their own', () => {
  for (const size of [0, 3, 400_000]) {
    const result = encode(new Uint8Array(size).fill(0x20));
    encode(Buffer.alloc(size, '/'));
    expect([result.buffer.byteLength, binaryOf(result) === '%20'.repeat(size)]).toEqual([3 * size, true]);
  }
});

test('into may write over its source', () => {
  const buffer = Buffer.alloc(3_000_000, ' ');
  expect(createEncoder().into(buffer.subarray(0, 1_000_000), buffer)).toBe(buffer.length);
  expect(buffer.equals(Buffer.from('%20'.repeat(1_000_000)))).toBe(true);
});

test('options that change between calls are seen', () => {
  const options = { set: 'form', region: undefined };
  expect(encode('a b', options)).toBe('a+b');
  options.set = 'all';
  expect(encode('a b', options)).toBe('%61%20%62');
  options.region = { left: 'a' };
  expect(encode('a b a', options)).toBe('%20%62%20');
  options.region.left = ' ';
  expect(encode('a b a', options)).toBe('a%62a');
});

test('bad use says what was expected, and leaves the coder usable', () => {
  const encoder = createEncoder();
  expect(() => encoder.run(7)).toThrow(failure('invalid-argument', /string or a Uint8Array, not 7/));
  expect(() => encoder.run(new Uint16Array(1))).toThrow(failure('invalid-argument', /Uint16Array/));
  expect(() => encoder.many(['a', 1])).toThrow(failure('invalid-argument', /values\[1\] must be a string/));
  expect(() => encoder.many('a')).toThrow(failure('invalid-argument', /array/));
  expect(() => encoder.into('a', new Uint8Array(9))).toThrow(
    failure('invalid-argument', /source must be a Uint8Array/),
  );
  expect(() => encoder.into(Buffer.from('a b'), new Uint8Array(4))).toThrow(failure('target-too-small', /5 bytes/));
  expect(() => encode('a', { sett: 'form' })).toThrow(failure('invalid-option', /"sett".*set, keep/));
  expect(() => encode('a', { plus: 'yes' })).toThrow(failure('invalid-option', /plus is "yes".*true or false/));
  expect(() => encode('a', { set: 'constructor' })).toThrow(failure('invalid-option', /rfc3986/));
  expect(() => encode('a', { region: { lft: 'a' } })).toThrow(failure('invalid-option', /"lft"/));
  expect(() => encode('a', 'form')).toThrow(UrlmillError);
  expect(encoder.run('a b')).toBe('a%20b');
});

test('batches give the same where there are no Buffers, as in a browser', async () => {
  const strings = [...fc.sample(anyString, 3000), ...Array(5000).fill('a b%41'), '\ufeff%FF'];
  const expected = [createEncoder().many(strings), createDecoder().many(strings)];
  const { outputFiles } = await build({ entryPoints: ['src/core.ts'], bundle: true, globalName: 'core', write: false });
  const browser = { TextDecoder, TextEncoder, strings };
  const results = runInNewContext(
    `${outputFiles[0].text}; JSON.stringify([core.createEncoder().many(strings), core.createDecoder().many(strings)])`,
    browser,
  );
  expect(JSON.parse(results)).toEqual(expected);
  // A bundle may have a Buffer of its own that is not the global one.
  const ofBuffers = runInNewContext(
    `${outputFiles[0].text}; [core.encode(value), core.encode(value, { rounds: 2 }), ...core.createEncoder().many([value])]`,
    { ...browser, value: Buffer.from('a b') },
  );
  expect(ofBuffers.join()).toBe('a%20b,a%2520b,a%20b');
});

test.each([
  ['encode', {}],
  ['encode', { charset: 'gbk' }],
  ['decode', { strict: true }],
  ['query', { remove: 'a' }],
  ['get', { items: 'path,host', strict: true }],
  ['parse', { strict: true }],
])('many passes null and undefined through: %s %j', (command, options) => {
  const coder = createCoder(command, options);
  const value = fc.constantFrom('http://a.example/?a=1&b=é', 'http://b.example/c%20d', null, undefined);
  const property = fc.property(fc.array(value, { size: 'medium' }), (values) => {
    expect(coder.many(values)).toStrictEqual(values.map((text) => text && coder.run(text)));
  });
  fc.assert(property);
  expect(coder.many(new Array(2))).toStrictEqual([undefined, undefined]);
});

test.each([0, 31, 33, 9000])('an error of many has the index %i of its value', (index) => {
  const valuesWith = (bad) => Array.from({ length: 10_000 }, (_, i) => (i < index ? (i % 7 ? 'a' : null) : bad));
  for (const [options, bad, code] of [
    [{ strict: true }, 'b%', 'malformed-escape'],
    [{ strict: true, charset: 'gbk' }, 'b%', 'malformed-escape'],
    [{}, 7, 'invalid-argument'],
  ])
    expect(() => createDecoder(options).many(valuesWith(bad))).toThrow(expect.objectContaining({ code, index }));
});

test.each(['remove', 'keepMatching', 'only'])('a regular expression for %s is told what is accepted', (name) => {
  for (const pattern of [/^utm_/, ['a', /^utm_/]]) {
    expect(() => createCoder(name === 'only' ? 'mask' : 'query', { [name]: pattern })).toThrow(
      failure('invalid-option', /RegExp.* must be a string or an array of strings.* \* stands for any text/),
    );
  }
});
