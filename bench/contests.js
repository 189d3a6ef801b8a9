// The contests between whole processes. The first entrant of each is what the ratios refer to.
// A target is [entrant, other entrant, the least ratio of their rates].

import { gzipSync } from 'node:zlib';
import { binaryOf, bytesOf, reference } from '../test/support/reference.js';
import { generate, MIB } from './corpora.js';
import { URL_TASKS } from './drivers/url-tasks.js';
import { driver, NODE, ours } from './peers.js';

const US = 'urlmill';
const US_ALONE = 'urlmill -j 1';
const PLAIN = 'urlmill encode';

function remembered(compute) {
  const known = new Map();
  return (block, ...rest) => {
    const results = known.get(block) ?? known.set(block, new Map()).get(block);
    const key = JSON.stringify(rest);
    return results.get(key) ?? results.set(key, compute(block, ...rest)).get(key);
  };
}

/** The right output, from the tests' naive reference. */
const coded = remembered((block, direction, options) =>
  bytesOf(reference(direction, binaryOf(block), { lines: true, ...options })),
);
const corpusOf = remembered((name, seed) => generate(name, seed));

export function processContests({ peers, bytes, seed, ownList }) {
  const corpus = (name) => (name === 'urls' && ownList) || corpusOf(name, seed);
  const entrant = (name, command, block, right, more) => ({
    name,
    command,
    block,
    bytes,
    right: [right].flat(),
    ...more,
  });
  const urlmill = (name, args, block, right, more) =>
    entrant(name, (file) => `${ours('urlmill')} ${args} ${file}`, block, right, more);
  const plain = (block) => urlmill(PLAIN, 'encode', block, coded(block, 'encode'));
  const cat = (block) => entrant('cat', (file) => `cat ${file}`, block, block);

  function againstPeers(direction, block, chosen = peers) {
    const rightFor = (options) => coded(block, direction, options);
    const peerEntrants = chosen
      .filter((peer) => peer[direction])
      .map(({ name, share = 1, dialects = [{}], [direction]: command }) =>
        entrant(name, (file) => `${command} < ${file}`, block, dialects.map(rightFor), { bytes: bytes * share }),
      );
    return [
      urlmill(US, direction, block, rightFor({})),
      urlmill(US_ALONE, `${direction} -j 1`, block, rightFor({})),
      ...peerEntrants,
      cat(block),
    ];
  }
  const only = (...names) => peers.filter(({ name }) => names.includes(name));
  const others = peers.map(({ name }) => name).filter((name) => name !== 'C');

  /** A way of encoding, against plain encoding of the same input. */
  const variant = (title, name, args, options, least) => ({
    title,
    entrants: () => [
      plain(corpus(name)),
      urlmill(
        `urlmill ${args}`,
        args,
        corpus(name),
        options ? coded(corpus(name), 'encode', options) : Buffer.alloc(0),
      ),
    ],
    targets: [[`urlmill ${args}`, PLAIN, least]],
  });

  const againstScript = (task, args) => ({
    title: `${task}, against a script with readline and URL`,
    entrants() {
      const block = corpus('valid');
      const right = Buffer.from(block.toString().replace(/.+/g, (line) => URL_TASKS[task](line)));
      const script = (file) => `${NODE} ${driver('readline.js')} ${task} < ${file}`;
      const small = { bytes: bytes / (task === 'normalize' ? 8 : 32) };
      return [urlmill(US, args, block, right, small), entrant('script', script, block, right, small)];
    },
    targets: [[US, 'script', 1.5]],
  });

  return {
    encode: {
      title: 'Encode URLs',
      entrants: () => againstPeers('encode', corpus('urls')),
      targets: [[US, 'C', 1.8], [US_ALONE, 'C', 1], ...others.map((name) => [US, name, 5])],
    },
    ways: {
      title: 'Other ways to encode URLs',
      entrants() {
        const block = corpus('urls');
        const piped = (command) => (file) => `cat ${file} | ${command}`;
        const urlenc = (args, options) =>
          entrant(
            `urlenc ${args}`,
            (file) => `${ours('urlenc')} ${args} ${file}`,
            block,
            coded(block, 'encode', { set: 'all', ...options }),
          );
        return [
          plain(block),
          urlmill('urlmill encode --raw', `encode --raw --keep '\n'`, block, coded(block, 'encode')),
          urlmill('urlmill encode -r 2', 'encode -r 2', block, coded(block, 'encode', { rounds: 2 })),
          urlenc('-l', {}),
          urlenc('-r 2', { rounds: 2, lines: false }),
          entrant('cat | urlmill encode', piped(`${ours('urlmill')} encode`), block, coded(block, 'encode')),
          entrant('cat | cat', piped('cat'), block, block),
        ];
      },
      targets: [
        ...['urlmill encode -r 2', 'urlenc -l', 'urlenc -r 2', 'cat | urlmill encode'].map((name) => [
          name,
          PLAIN,
          0.5,
        ]),
        [PLAIN, 'urlmill encode --raw', 0.9],
      ],
    },
    file: {
      title: 'File to file',
      entrants() {
        const [block, output] = [corpus('urls'), coded(corpus('urls'), 'encode')];
        const asOutput = {
          toFile: true,
          bytes: Math.round(bytes / block.length) * output.length,
          countedBytes: (copies) => copies * block.length,
        };
        const copy = entrant('cp of the output', (file) => `cp ${file} output`, output, output, asOutput);
        return [urlmill(US, 'encode -o output', block, output, { toFile: true }), copy];
      },
      targets: [[US, 'cp of the output', 1 / 1.4]],
    },
    decode: {
      title: 'Decode URLs',
      entrants: () => [...againstPeers('decode', coded(corpus('urls'), 'encode')), plain(corpus('urls'))],
      targets: [
        [US, 'PHP', 4],
        [US, 'Rust percent-encoding', 4],
        [US, 'C', 1],
        [US, PLAIN, 0.8],
      ],
    },
    cjk: {
      title: 'Encode CJK-heavy lines',
      entrants: () => [
        ...againstPeers('encode', corpus('cjk'), only('C', 'Rust percent-encoding')),
        urlmill('urlmill --raw', `encode --raw --keep '\n'`, corpus('cjk'), coded(corpus('cjk'), 'encode')),
      ],
      targets: [
        [US, 'C', 1.5],
        [US, 'urlmill --raw', 0.9],
      ],
    },
    'decode-cjk': {
      title: 'Decode CJK-heavy lines',
      optional: true,
      entrants: () => againstPeers('decode', coded(corpus('cjk'), 'encode'), only('C')),
    },
    clean: {
      title: 'Encode lines with nothing to escape',
      entrants: () => againstPeers('encode', corpus('clean'), only('C', 'Rust percent-encoding')),
    },
    'decode-clean': {
      title: 'Decode lines with no escape',
      optional: true,
      entrants: () => againstPeers('decode', corpus('clean'), only('C')),
    },
    random: {
      title: 'Encode random bytes',
      entrants() {
        const [block, right] = [corpus('random'), coded(corpus('random'), 'encode')];
        return [
          urlmill(US, `encode --raw --keep '\r\n'`, block, right),
          ...only('C').map((c) => entrant('C', (file) => `${c.encode} < ${file}`, block, right)),
        ];
      },
    },
    regions: variant('Short regions', 'regions', 'encode --region', { region: true }, 0.5),
    values: variant('Query values', 'queries', 'encode --part values', { part: ['values'] }, 0.4),
    field: variant('One field', 'table', 'encode --field 2', { field: 2 }, 0.4),
    check: variant('Checking a clean list', 'valid', 'check', undefined, 0.5),
    normalize: againstScript('normalize', 'normalize'),
    query: againstScript('query', 'query --remove utm_source'),
    parse: againstScript('parse', 'parse'),
    start: {
      title: 'One short value',
      runs: 21,
      entrants: () => [
        entrant(US, () => `${ours('urlmill')} encode -t 'a b'`, undefined, Buffer.from('a%20b\n')),
        entrant('node -e 0', () => `${NODE} -e 0`, undefined, Buffer.alloc(0)),
      ],
      targets: [[US, 'node -e 0', 0.5]],
    },
    scale: {
      title: 'Time and memory as input grows, on two threads',
      optional: true,
      runs: 1,
      entrants() {
        const [block, right] = [corpus('cjk'), coded(corpus('cjk'), 'encode')];
        const gbk = inGbk(block.toString());
        const gzip = gzipSync(block);
        const atTwoSizes = (name, args, input, output, more) =>
          [bytes / 10, bytes].map((size) =>
            urlmill(name, `${args} -j 2`, input, output, { bytes: size, ...more?.(size) }),
          );
        const line = bytesOf(binaryOf(block).replaceAll('\n', ' '));
        const only = (unit) => Buffer.from(unit.repeat(MIB));
        return [
          ...atTwoSizes('gzip, by unpacked size', 'encode', gzip, right, (size) => ({
            bytes: (size * gzip.length) / block.length,
            countedBytes: (copies) => copies * block.length,
          })),
          ...atTwoSizes('UTF-16', 'encode', Buffer.from(block.toString(), 'utf16le'), right, () => ({
            start: bytesOf('\xff\xfe'),
          })),
          ...atTwoSizes('--input-encoding gbk', 'encode --input-encoding gbk', gbk, right),
          ...atTwoSizes('encode --charset gbk', 'encode --charset gbk', block, coded(gbk, 'encode')),
          ...atTwoSizes('decode --charset gbk', 'decode --charset gbk', coded(gbk, 'encode'), block),
          urlmill('one line', 'encode -j 2', line, coded(line, 'encode'), { bytes: 2.5 * bytes }),
          urlmill('only %, decode -r auto', 'decode -j 2 -r auto', only('%'), only('%'), { bytes: bytes / 10 }),
          urlmill('only %25, decode -r auto', 'decode -j 2 -r auto', only('%25'), only('%'), { bytes: bytes / 10 }),
          urlmill('only ;, --region', 'encode -j 2 --region --keepdelim', only(';;;;;;'), only(';;;;;;'), {
            bytes: bytes / 10,
          }),
          urlmill(
            'encode -r 100',
            'encode -j 2 -r 100',
            corpus('urls'),
            coded(corpus('urls'), 'encode', { rounds: 100 }),
            { bytes: bytes / 10 },
          ),
        ];
      },
    },
  };
}

/** Through the platform's decoder, turned round. */
function inGbk(text) {
  const decoder = new TextDecoder('gbk');
  const pairs = new Map();
  for (let pair = 0x8140; pair <= 0xfefe; pair++)
    pairs.set(decoder.decode(Uint8Array.of(pair >> 8, pair)), String.fromCharCode(pair >> 8, pair & 0xff));
  return bytesOf(text.replace(/\P{ASCII}/gu, (char) => pairs.get(char)));
}
