// `column`, on Apache Arrow's own vectors.

import { LargeUtf8, makeData, makeVector, Utf8, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCoder, createDecoder, createEncoder } from '../../src/index.ts';
import { anyString, binaryText, optionsFor } from '../support/arbitraries.js';
import { binaryOf, bytesOf, reference, withRegionsClosed } from '../support/reference.js';

const CREATE = { encode: createEncoder, decode: createDecoder };

function columnOf(binaries, before = '') {
  const offsets = new Int32Array(binaries.length + 1).fill(before.length);
  binaries.forEach((value, i) => (offsets[i + 1] = offsets[i] + value.length));
  return [bytesOf(`${before}${binaries.join('')}41`), offsets];
}

const valuesOf = ({ data, offsets }) =>
  Array.from(offsets.subarray(1), (end, i) => binaryOf(data.subarray(offsets[i], end)));

test.each(['encode', 'decode'])('%s: each value is coded alone, as the reference does', (direction) => {
  const value = fc.oneof(binaryText, fc.constantFrom('', '%', '%4', '41', '1'));
  const property = fc.property(fc.array(value), optionsFor(direction), binaryText, (texts, options, before) => {
    const values = texts.map((text) => withRegionsClosed(text, options));
    const result = CREATE[direction](options).column(...columnOf(values, before));
    expect(valuesOf(result)).toEqual(values.map((text) => reference(direction, text, { ...options, asText: true })));
    expect([result.offsets[0], result.data.buffer.byteLength]).toEqual([0, result.offsets.at(-1)]);
  });
  fc.assert(property, { numRuns: 3 * fc.readConfigureGlobal().numRuns });
});

test.each(['encode', 'decode'])('%s: it throws where run does', (direction) => {
  const outcome = (work) => {
    try {
      return work();
    } catch ({ code, offset }) {
      return { code, offset };
    }
  };
  const options = fc.constantFrom({}, { raw: true }, { rounds: 2 }, { inputEncoding: 'latin1' }, { charset: 'gbk' });
  const property = fc.property(fc.array(binaryText, { maxLength: 3 }), options, (values, chosen) => {
    const coder = CREATE[direction]({ ...chosen, strict: true });
    expect(outcome(() => valuesOf(coder.column(...columnOf(values))))).toEqual(
      outcome(() => values.map((text) => binaryOf(coder.run(bytesOf(text))))),
    );
  });
  fc.assert(property);
});

test.each([new Utf8(), new LargeUtf8()])('%s vectors go in and come out, sliced, empty and with nulls', (type) => {
  const encoder = createEncoder({ set: 'component' });
  const strings = fc.array(fc.option(anyString.map((text) => text.toWellFormed().replaceAll('\ufeff', ''))));
  const property = fc.property(strings, fc.nat(5), fc.nat(12), (values, start, count) => {
    const slice = values.slice(start, start + count);
    for (const [vector, expected] of [
      [vectorFromArray(values, type), values],
      [vectorFromArray(values, type).slice(start, start + count), slice],
    ]) {
      const coded = vector.data.flatMap(({ values: bytes, valueOffsets, length }) => {
        const { data, offsets } = encoder.column(bytes, valueOffsets.subarray(0, length + 1));
        expect(offsets).toBeInstanceOf(valueOffsets.constructor);
        return [...makeVector(makeData({ type, length, data, valueOffsets: offsets }))];
      });
      expect(coded).toEqual(expected.map((text) => encodeURIComponent(text ?? '')));
    }
  });
  fc.assert(property);
});

test.each([Int32Array, BigInt64Array])('an error has the index of its value', (Offsets) => {
  const [data, offsets] = columnOf(Array.from({ length: 1000 }, (_, i) => (i < 700 ? 'a%20' : 'b%')));
  const given = Offsets.from(offsets, Offsets === Int32Array ? Number : BigInt);
  expect(() => createDecoder({ strict: true }).column(data, given)).toThrow(
    expect.objectContaining({ code: 'malformed-escape', index: 700, offset: 1 }),
  );
});

test('64-bit offsets reach past 2 GiB', () => {
  // Pages that are never touched take no memory.
  const data = Buffer.alloc(2 ** 31 + 100);
  const start = 2 ** 31 - 4;
  data.write('/a b?x=1/c d', start);
  const offsets = BigInt64Array.from([0, start, start + 8, start + 12], BigInt).subarray(1);
  for (const [coder, text, ends] of [
    [createEncoder({ set: 'uri' }), '/a%20b?x=1/c%20d', [0n, 10n, 16n]],
    [createCoder('query', { remove: 'x' }), '/a b/c d', [0n, 4n, 8n]],
  ]) {
    const result = coder.column(data, offsets);
    expect([binaryOf(result.data), [...result.offsets]]).toEqual([text, ends]);
  }
  for (const bad of [2n ** 32n, -1n, 1n - 2n ** 32n])
    expect(() => createEncoder().column(data, BigInt64Array.of(0n, bad))).toThrow(/offsets\[1\]/);
});

test('many batches, and a value that is larger than any', () => {
  const values = Array.from({ length: 600_000 }, (_, i) => (i === 300_000 ? ' '.repeat(5_000_000) : `${i} /`));
  const encoded = createEncoder().column(...columnOf(values));
  expect(binaryOf(encoded.data) === encodeURIComponent(values.join(''))).toBe(true);
  expect(valuesOf(createDecoder().column(encoded.data, encoded.offsets)).join() === values.join()).toBe(true);
});

test('no offsets are no values, and bad ones throw', () => {
  const column = (...offsets) => createEncoder().column(Buffer.from('abc'), Int32Array.from(offsets));
  for (const empty of [column(), column(2)])
    expect(empty).toEqual({ data: new Uint8Array(), offsets: Int32Array.of(0) });
  for (const bad of [[0, 2, 1], [-1, 0], [0, 4], [4]]) {
    expect(() => column(...bad)).toThrow(
      expect.objectContaining({ code: 'invalid-argument', message: expect.stringContaining('offsets[') }),
    );
  }
  expect(() => createEncoder().column(Buffer.from('a'), [0, 1])).toThrow(/Int32Array/);
});
