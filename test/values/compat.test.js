import encodeurl from 'encodeurl';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import * as compat from '../../src/compat.ts';
import { anyString } from '../support/arbitraries.js';
import { withoutTraces } from '../support/reference.js';
import { scaled } from '../support/seed.js';

const ORACLES = {
  encodeURI,
  encodeURIComponent,
  decodeURI,
  decodeURIComponent,
  escape,
  unescape,
  encodeUrl: encodeurl,
};

function outcome(convert, value) {
  try {
    return withoutTraces(() => convert(value));
  } catch (error) {
    return { thrown: error.constructor };
  }
}

test('exports these and no more', () => expect(Object.keys(compat).sort()).toEqual(Object.keys(ORACLES).sort()));

describe.each(Object.entries(ORACLES))('%s', (name, oracle) => {
  const agree = (value) => {
    expect(outcome(compat[name], value)).toEqual(outcome(oracle, value));
  };

  test('agrees on random strings', () => fc.assert(fc.property(anyString, agree), { numRuns: scaled(5000) }));

  test('agrees on every code unit, plain and escaped', () => {
    // A quick run takes all up to the first of three bytes, and a share of the rest.
    const step = Math.ceil(100 / scaled(100));
    const units = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).filter(
      (_, unit) => unit <= 0x800 || unit % step === 0,
    );
    const inputs = [...units, ...units.map(escape), ...units.map((unit) => encodeURIComponent(unit.toWellFormed()))];
    const same = (input) => {
      const [ours, theirs] = [outcome(compat[name], input), outcome(oracle, input)];
      return (ours.thrown ?? ours) === (theirs.thrown ?? theirs);
    };
    expect(inputs.filter((input) => !same(input))).toEqual([]);
  });

  test('agrees on strings longer than the window', () => {
    for (const unit of ['a🚀 ', '%F0%9F%9A%80%2fé', '\ufeff%EF%BB%BF%41']) {
      for (const tail of ['', '%', '\ud83d']) agree(unit.repeat(70_000) + tail);
    }
  });

  test('converts its argument alike', () => {
    for (const value of [
      undefined,
      null,
      1.5,
      ['a b', 'c'],
      Symbol('a b'),
      { toString: () => 'a b', valueOf: () => 1 },
    ])
      agree(value);
  });

  test.skipIf(name === 'encodeUrl')('is no constructor, and has its name and length', () => {
    expect(() => new compat[name]('a')).toThrow(TypeError);
    const shape = (convert) => [convert.name, convert.length, 'prototype' in convert];
    expect(shape(compat[name])).toEqual(shape(oracle));
  });

  test('calls no built-in', () => {
    const spies = Object.keys(ORACLES)
      .filter((key) => key in globalThis)
      .map((key) => vi.spyOn(globalThis, key));
    for (const text of ['a b%20é', '%zz\ud800']) outcome(compat[name], text);
    const calls = spies.flatMap((spy) => spy.mock.calls);
    vi.restoreAllMocks();
    expect(calls).toEqual([]);
  });
});
