// The library against the built-in functions, in this process.

import { deepStrictEqual } from 'node:assert';
import * as urlmill from '../dist/index.js';
import { lineMakers, MIB } from './corpora.js';
import { alternate, figuresOf } from './timing.js';

const URLS = 100_000;
const SMALL_BATCH = 1000;
const LONG_STRING_UNITS = 4 * MIB;
const OPTIONS = { set: 'component' };

/** A string as it comes from a file: in one piece, not a rope or a slice. */
const flat = (text) => Buffer.from(text).toString();

/** V8 joins the pieces of a string when it is first read, and that is part of the work. */
function used(text) {
  text.charCodeAt(text.length >> 1);
  return text;
}

async function contest(direction, strings, runs) {
  const builtIn = direction === 'encode' ? encodeURIComponent : decodeURIComponent;
  const code = urlmill[direction];
  const coder = (direction === 'encode' ? urlmill.createEncoder : urlmill.createDecoder)(OPTIONS);
  const joint = direction === 'encode' ? '\n' : '%0A';
  const all = strings.join(joint);
  const text = flat(all.slice(0, all.lastIndexOf(joint, LONG_STRING_UNITS)));
  const source = Buffer.from(text);
  const target = Buffer.alloc(3 * source.length);
  const [each, whole] = [strings.map(builtIn), builtIn(text)];
  const batches = Array.from({ length: URLS / SMALL_BATCH }, (_, i) =>
    strings.slice(i * SMALL_BATCH, (i + 1) * SMALL_BATCH),
  );
  const lastBatch = each.slice(-SMALL_BATCH);
  const lastOf = (items, convert) => () => {
    let last;
    for (const item of items) last = convert(item);
    return last;
  };
  const entrants = [
    ['built-in, a call each', lastOf(strings, builtIn), each.at(-1)],
    ['urlmill, a call each', lastOf(strings, (string) => code(string, OPTIONS)), each.at(-1)],
    ['built-in, mapped', () => strings.map(builtIn), each],
    ['many', () => coder.many(strings), each],
    ['built-in, by the thousand', lastOf(batches, (batch) => batch.map(builtIn)), lastBatch],
    ['many, by the thousand', lastOf(batches, (batch) => coder.many(batch)), lastBatch],
    ['built-in, one string', () => used(builtIn(text)), whole],
    ['urlmill, one string', () => used(coder.run(text)), whole],
    ['into', () => target.subarray(0, coder.into(source, target)), Buffer.from(whole)],
    ['memory copy', () => target.subarray(0, source.copy(target)), source],
  ];
  deepStrictEqual(
    strings.map((string) => code(string, OPTIONS)),
    each,
  );
  for (const [, run, right] of entrants) deepStrictEqual(run(), right);
  const bytesFor = (right) =>
    [each, each.at(-1), lastBatch].includes(right) ? Buffer.byteLength(strings.join('')) : source.length;
  const timing = { iterations: 3, time: 600, warmupIterations: 1, warmupTime: 0 };
  const seconds = await alternate(
    entrants.map(([, run]) => ({ run })),
    runs,
    timing,
  );
  return {
    rows: entrants.map(([name, , right], i) => ({ name, ...figuresOf(seconds[i], bytesFor(right)) })),
    wrong: [],
  };
}

export function libraryContests({ seed, runs, ownList }) {
  const contests = {};
  for (const [corpus, label] of [
    ['urls', 'ASCII URLs'],
    ['cjk', 'CJK-heavy URLs'],
  ]) {
    const own = corpus === 'urls' && ownList?.toString().trimEnd().split('\n');
    const make = lineMakers(seed)[corpus];
    const strings = () => Array.from({ length: URLS }, (_, i) => flat(own ? own[i % own.length] : make()));
    for (const direction of ['encode', 'decode']) {
      contests[`library-${direction}-${corpus}`] = {
        title: `Library: ${direction} 100,000 ${own ? 'lines' : label}`,
        run: () =>
          contest(
            direction,
            direction === 'encode' ? strings() : strings().map((url) => flat(encodeURIComponent(url))),
            runs,
          ),
        targets: [
          ['urlmill, a call each', 'built-in, a call each', 1],
          ['many', 'built-in, mapped', 2],
          ['many, by the thousand', 'built-in, by the thousand', 1],
          ['urlmill, one string', 'built-in, one string', 3],
          ['into', 'built-in, one string', 10],
        ],
      };
    }
  }
  return contests;
}
