// A job changes the chosen fields as it would change their values alone, and no other byte.

import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decode, editQuery, encode } from '../../src/index.ts';
import { chunkSizes, chunksOf, shardSize, textOf } from '../support/arbitraries.js';
import { fileOutcome, jobOf, pooled, streamOutcome } from '../support/outcome.js';
import { urlmill } from '../support/command.js';
import { scratch, shell } from '../support/process.js';
import { csvCell, csvTable, csvText, jsonObject, logFields, quoted, spoiledJson } from '../support/records.js';
import { binaryOf, bytesOf } from '../support/reference.js';
import { scaled } from '../support/seed.js';

const CODE = { encode, decode };
const RUNS = fc.readConfigureGlobal().numRuns;
const MIB = 2 ** 20;
const utf8Of = (binary) => bytesOf(binary).toString();

const job = fc.oneof(
  fc.tuple(
    fc.constant('encode'),
    fc.constantFrom(
      {},
      { set: 'form' },
      { set: 'whatwg-c0' },
      { set: 'url', rounds: 2 },
      { part: 'values' },
      { charset: 'gb18030' },
    ),
  ),
  fc.tuple(
    fc.constant('decode'),
    fc.constantFrom({}, { plus: true }, { rounds: 'auto' }, { part: 'path,values' }, { charset: 'latin1' }),
  ),
);
const columns = fc.uniqueArray(fc.integer({ min: 1, max: 5 }), { minLength: 1 });

describe('csv', () => {
  const read = (text, delimiter) =>
    parse(text, { delimiter, record_delimiter: ['\r\n', '\n'], relax_quotes: true, relax_column_count: true });

  test('chosen cells are coded and quoted, and all else keeps its bytes', () => {
    const property = fc.property(csvTable(), columns, job, (table, field, [direction, options]) => {
      const { separator } = table;
      const text = csvText(table);
      const coded = (value, i) => (field.includes(i + 1) ? CODE[direction](value, options) : value);
      const output = CODE[direction](text, { ...options, format: 'csv', field, separator, formulas: true });
      expect(output).toBe(
        csvText(table, (cell, i) => {
          const [written, value] = [csvCell(cell, separator), coded(cell.value, i)];
          if (value === cell.value) return written;
          return written !== cell.value || /["\r\n]/.test(value) || value.includes(separator) ? quoted(value) : value;
        }),
      );
      // csv-parse takes NUL after a quote for the end of its input.
      if (!text.includes('\0'))
        expect(read(output, separator)).toEqual(read(text, separator).map((row) => row.map(coded)));
    });
    fc.assert(property, { numRuns: 4 * RUNS });
  });

  test('decoding makes no formula, and only that escape stays', () => {
    const property = fc.property(csvTable(), fc.constantFrom({}, { rounds: 'auto' }), (table, options) => {
      fc.pre(!csvText(table).includes('\0'));
      const output = decode(csvText(table), { ...options, format: 'csv', field: 1, separator: table.separator });
      read(output, table.separator).forEach(([cell], i) => {
        const { value } = table.rows[i].cells[0];
        const plain = decode(value, options);
        const isNew = /^[=+\-@\t\r]/.test(plain) && plain[0] !== value[0];
        expect(isNew ? decode(cell.slice(0, 3)) + cell.slice(3) : cell).toBe(plain);
        expect(isNew && !cell.startsWith('%')).toBe(false);
      });
    });
    fc.assert(property);
  });

  test('the header is found under titles, with any usual separator', () => {
    const property = fc.property(csvTable(), fc.constantFrom('', 'Links, in May\n\n', 'sep=\n'), (table, title) => {
      fc.pre(table.separator !== '|');
      const above =
        title.replace('sep=', `sep=${table.separator}`) + ['"id, no"', ' URL ', 'url2\r\n'].join(table.separator);
      const body = csvText(table);
      expect(encode(above + body, { format: 'csv', field: 'url' })).toBe(
        above + encode(body, { format: 'csv', field: 2, separator: table.separator }),
      );
    });
    fc.assert(property);
  });

  test.each([
    ['1,5;%41\n2,25;%41\n', 2, '1,5;A\n2,25;A\n'],
    ['"a;b","%41;c"\n', 2, '"a;b","A;c"\n'],
    ['a,b\t%41\n', 2, 'a,b\tA\n'],
    ['Title\n\n/a;x=1,%41,3\n/b,%41,3\n', 2, 'Title\n\n/a;x=1,A,3\n/b,A,3\n'],
    ['/%41\n/%41\n/%41;%41\n', 1, '/A\n/A\n/A;A\n'],
    ['URL,url\n%41,%41\n', 'url', 'URL,url\n%41,A\n'],
    ['"a,b",c\n%41,%41\n', ['a,b', 2], '"a,b",c\nA,A\n'],
    ['a,b\n%41,%41', 'b,2', 'a,b\n%41,A'],
    ['"a" %41,b\r1"%41,%41\r', 1, '"""a"" A",b\r"1""A",%41\r'],
    ['', 'url', ''],
  ])('%j, field %j', (text, field, expected) => expect(decode(text, { format: 'csv', field })).toBe(expected));

  test('a cell that is longer than a shard, and full of lines that look like records', () => {
    const inside = '1,"a b",2\n'.repeat(MIB / 8 + scaled((3 * MIB) / 8));
    const text = `${'1,a b,2\n'.repeat(MIB / 8)}3,${quoted(inside)},${quoted(inside)}\n4,c d,5\n`;
    const expected = `${'1,a%20b,2\n'.repeat(MIB / 8)}3,"${encode(inside)}",${quoted(inside)}\n4,c%20d,5\n`;
    const folder = scratch({ in: text, expected });
    const script =
      'for j in 1 3; do cat in | urlmill encode -j $j --format csv --field 2 - in | cmp - <(cat expected expected); done';
    expect(shell(script, folder)).toMatchObject({ out: '', err: '' });
  });

  test('a quote that never closes is refused at the limit, with its line', () => {
    const result = shell(`{ printf 'a,b\\nc,"'; yes; } | urlmill decode --format csv --field b`, scratch());
    expect(result).toMatchObject({ status: 1, out: 'a,b\n', err: expect.stringMatching(/line 2.*quote.*64 MiB/) });
  });
});

describe('jsonl', () => {
  const parsed = (line) => {
    try {
      const value = JSON.parse(line);
      return value?.constructor === Object ? value : undefined;
    } catch {
      return undefined;
    }
  };
  /** Each string that the keys lead to, through any arrays, as `[holder, key]`. */
  const placesIn = (holder, key, keys) => {
    const value = holder[key];
    if (Array.isArray(value)) return value.flatMap((_, i) => placesIn(value, i, keys));
    if (keys.length === 0) return typeof value === 'string' ? [[holder, key]] : [];
    return value?.constructor === Object ? placesIn(value, keys[0], keys.slice(1)) : [];
  };
  const placesOf = (object, name) => placesIn([object], 0, Object.hasOwn(object, name) ? [name] : name.split('.'));
  const tokens = (line) => line.match(/"(?:[^"\\]|\\.)*"|[^"]+/g) ?? [];

  test('it reads and writes what JSON.parse does, and respells only the strings that change', () => {
    const names = fc.uniqueArray(fc.constantFrom('u', 'r.u', 'r.r.u', 'x'), { minLength: 1 });
    const property = fc.property(fc.oneof(jsonObject, spoiledJson), names, job, (line, field, [direction, options]) => {
      // Some record has to have each field.
      const other = '{"u":1,"r.u":1,"r.r.u":1,"x":1}\n';
      const { output, warnings } = streamOutcome(direction, [Buffer.from(`${line}\n${other}`)], {
        ...options,
        format: 'jsonl',
        field,
      });
      const [result, expected] = [utf8Of(output).slice(0, -1 - other.length), parsed(line)];
      expect(warnings.some(({ code }) => code === 'invalid-json')).toBe(!expected && line.trim() !== '');
      if (!expected) return void expect(result).toBe(line);
      let changes = 0;
      for (const [holder, key] of field.flatMap((name) => placesOf(expected, name))) {
        const coded = CODE[direction](holder[key], options);
        // Escapes that are not UTF-8 have their own test.
        fc.pre(!coded.includes('\ufffd'));
        changes += Number(coded !== holder[key]);
        holder[key] = coded;
      }
      expect(JSON.parse(result)).toEqual(expected);
      const respelled = tokens(result).filter((token, i) => token !== tokens(line)[i]);
      expect([respelled.length, respelled]).toEqual([
        changes,
        respelled.map((token) => JSON.stringify(JSON.parse(token))),
      ]);
    });
    fc.assert(property, { numRuns: 10 * RUNS });
  });

  test.each([
    ['%C3%A9%ff%41%E4%b8', {}, 'é%ffA%E4%b8'],
    ['%25ff%2541%c3', { rounds: 2 }, '%ffA%c3'],
    ['/%ff?a=%ff+%C3%A9', { part: 'values', plus: true }, '/%ff?a=%ff é'],
    ['%u4E2D%ff', { set: 'escape', charset: 'utf-8' }, '中%ff'],
    ['%E9', { fallbackCharset: 'latin1' }, 'é'],
  ])('escapes that are not UTF-8 stay: %s %j', (value, options, expected) => {
    expect(decode(JSON.stringify({ u: value }), { ...options, format: 'jsonl', field: 'u' })).toBe(
      JSON.stringify({ u: expected }),
    );
  });

  test('a line with more strings than a batch has cells', () => {
    const line = (value) =>
      `{"u":"${value}"}\n${JSON.stringify({ r: Array(50_000).fill({ u: value, x: [value] }) })}\n`;
    expect(decode(line('%41'), { format: 'jsonl', field: 'r.x,u,r.u' }) === line('A')).toBe(true);
  });

  test('a million levels take no stack', () => {
    const line = (value) => `{"r":${'[{"r":'.repeat(500_000)}1${'}]'.repeat(500_000)},"u":"${value}"}\n`;
    expect(
      decode(line('%41') + '['.repeat(MIB), { format: 'jsonl', field: 'u,r.r' }) === line('A') + '['.repeat(MIB),
    ).toBe(true);
  });
});

describe('log', () => {
  const lineOf = (fields) => fields.map((parts) => parts.join('')).join(' ');
  const split = (line) => line.match(/"(?:[^"\\]|\\.)*"|\[[^\]]*\]|[^ ]+/g);

  test('chosen fields are coded between their backslash escapes, and stay one field each', () => {
    const chosen = fc.uniqueArray(fc.constantFrom(1, 2, 3, 6, 'request'), { minLength: 1 });
    const plainJob = job.filter(([direction, { part, charset }]) => !part && !(charset && direction === 'decode'));
    const property = fc.property(logFields, chosen, plainJob, (fields, field, [direction, options]) => {
      const request = fields.findIndex(([before]) => before === '"GET ');
      const expected = fields.map(([before, value, after], i) => {
        if (value === '-' || !(field.includes(i + 1) || (i === request && field.includes('request'))))
          return [before, value, after];
        const spaced = before === '' || before === '"GET ';
        const keep = `"\\${spaced ? ' ' : ''}${before === '[' ? ']' : ''}`;
        const within =
          direction === 'encode' ? options : { ...options, keep, keepControls: true, plus: options.plus && !spaced };
        const coded = value.replace(/(\\x22|\\.)|[^\\]+/g, (run, escape) => escape ?? CODE[direction](run, within));
        return [
          before,
          spaced && /^[[#]/.test(coded) && coded[0] !== value[0] ? value.slice(0, 3) + coded.slice(1) : coded,
          after,
        ];
      });
      const output = CODE[direction](lineOf(fields), { ...options, format: 'log', field });
      expect([output, split(output).length]).toEqual([lineOf(expected), fields.length]);
    });
    fc.assert(property, { numRuns: 5 * RUNS });
  });

  test('names follow the latest #Fields line, in every shard', async () => {
    const block = (value) =>
      `#Fields: a cs-uri-query\n${`%41\tq=${value}\n`.repeat(9)}#Fields: CS-URI-QUERY a\n${`q=${value} %41\n- %41\n`.repeat(9)}`;
    const input = join(scratch({ in: block('%41').repeat(20) }), 'in');
    const decoding = jobOf('decode', { format: 'log', field: 'cs-uri-query', part: 'values' });
    for (const shardBytes of [5, 64, 300]) {
      expect(await fileOutcome(decoding, input, pooled(shardBytes))).toEqual({
        output: block('A').repeat(20),
        warnings: [],
      });
    }
  });
});

test('a URL that is edited within a string of JSON leaves the spelling of the rest', () => {
  for (const [before, after] of [
    ['GET ', ' HTTP\\/1.1'],
    ['f\\u00fcr (', ') f\\u00fcr'],
    ['<a>', '<\\/a>'],
  ]) {
    const line = (query) => `{"u":"${before}https:\\/\\/a.example\\/\\u00e9${query}${after}"}\n`;
    expect(streamOutcome('query', [Buffer.from(line('?a=1'))], { remove: 'a' }).output).toBe(line(''));
  }
});

test('a line that is only a separator has its fields, also as a chunk of its own', () => {
  const chunks = ['a first line of text\n', '\t\n', 'b\n'].map((text) => Buffer.from(text));
  expect(streamOutcome('encode', chunks, { field: 2 }).error).toBeUndefined();
});

describe('however the input is cut, the result is the same', () => {
  const lines = (line) => fc.array(line, { maxLength: 30, size: 'max' }).map((all) => all.join('\r\n'));
  const noise = textOf(
    ['"', '"', '""', ',', ',', ';', '\n', '\r\n', '\r', 'u', 'u', '%41', ' ', '[', ']', '\t', '\\', '#Fields: u', '\0'],
    200,
  );
  const INPUTS = {
    csv: fc.tuple(
      fc.oneof(
        csvTable(30).map((table) => csvText(table)),
        noise,
      ),
      fc.constantFrom({ field: 2 }, { field: '3,1', header: true }, { field: 'u' }, { field: 1, separator: ',' }),
    ),
    jsonl: fc.tuple(lines(fc.oneof(jsonObject, spoiledJson)), fc.constantFrom({ field: 'u,r.u' })),
    log: fc.tuple(
      fc.oneof(lines(logFields.map((fields) => fields.flat().join(''))), noise),
      fc.constantFrom({ field: 'request,2' }, { field: 'u' }),
    ),
    lines: fc.tuple(
      noise,
      fc.constantFrom({ field: '1,3', separator: ',' }, { field: 'u' }, { field: 2, header: true }),
    ),
  };
  // The first line is held back to be sniffed, so it is one that sniffing takes for text.
  const textFile = (text) => Buffer.from(`first line of text\n${text.replaceAll('\0', '')}`);

  describe.each(Object.entries(INPUTS))('%s', (format, input) => {
    test('in chunks', () => {
      const property = fc.property(
        input,
        job,
        fc.boolean(),
        chunkSizes,
        ([text, fields], [direction, options], strict, sizes) => {
          const [bytes, all] = [textFile(text), { ...options, ...fields, format, strict }];
          expect(streamOutcome(direction, chunksOf(bytes, sizes), all)).toEqual(streamOutcome(direction, [bytes], all));
        },
      );
      fc.assert(property);
    });

    test('in shards, on any threads', () => {
      const path = join(scratch(), 'in');
      const anyJob = fc.oneof(
        job,
        fc.constantFrom(['query', { remove: 'q' }], ['normalize', {}], ['check', {}], ['parse', {}]),
      );
      const property = fc.asyncProperty(
        input,
        anyJob,
        shardSize,
        fc.nat(7),
        async ([text, fields], [kind, options], shardBytes, way) => {
          writeFileSync(path, textFile(text));
          const chosen = jobOf(kind, { ...options, ...fields, format });
          const settings = way === 0 ? pooled(shardBytes) : { jobs: 1, tuning: { shardBytes } };
          expect(await fileOutcome(chosen, path, settings)).toEqual(await fileOutcome(chosen, path, { jobs: 1 }));
        },
      );
      return fc.assert(property, { numRuns: RUNS / 4, endOnFailure: true });
    });
  });

  test('the end of the last CSV record is found from the tail as it is from the start', () => {
    const property = fc.property(noise, fc.nat(400), (text, shift) => {
      const bytes = Buffer.from(
        `a,b\n${'x'.repeat(shift)}${`${text}\n`.replaceAll('\0', '').repeat(Math.ceil(17_000 / (text.length + 1)))}`,
      );
      const options = { format: 'csv', field: 2, separator: ',' };
      expect(streamOutcome('encode', [bytes], options)).toEqual(
        streamOutcome('encode', chunksOf(bytes, [5000]), options),
      );
    });
    fc.assert(property);
  });
});

test('a list of fields is each of them in turn', () => {
  const text = textOf(['\t', '\t', '\n', '\r\n', 'a b', '%41', '%09', '%0A', '+', '/?a=', 'é']);
  const property = fc.property(text, columns, job, fc.boolean(), (lines, field, [direction, options], hasLines) => {
    const code = (input, chosen) => CODE[direction](input, { ...options, field: chosen, lines: hasLines });
    expect(code(lines, field)).toBe(field.reduce(code, lines));
  });
  fc.assert(property, { numRuns: 2 * RUNS });
});

test('with null, each name is coded as a value', () => {
  const names = fc.array(textOf(['a b', '\n', '\r', '/?q=', '%00', '%0A', '%41', 'é', '中'], 5));
  const anyJob = fc.oneof(
    job,
    fc.constantFrom(
      ['encode', { charset: 'iso-2022-jp', unmappable: 'html' }],
      ['decode', { fallbackCharset: 'latin1' }],
    ),
  );
  const property = fc.property(names, anyJob, chunkSizes, (all, [direction, options], sizes) => {
    const alone = all.map(
      (name) => `${CODE[direction](name, direction === 'decode' ? { ...options, keep: '\0' } : options)}\0`,
    );
    const { output } = streamOutcome(direction, chunksOf(Buffer.from(all.map((name) => `${name}\0`).join('')), sizes), {
      ...options,
      null: true,
    });
    expect(output).toBe(binaryOf(Buffer.from(alone.join(''))));
  });
  fc.assert(property);
});

test('query in a CSV column is editQuery', async () => {
  const table = {
    separator: ',',
    rows: fc
      .sample(csvTable(), 50)
      .flatMap(({ rows }) => rows)
      .filter((row) => !JSON.stringify(row).includes('\\u0000')),
  };
  const read = (text) =>
    parse(text, { record_delimiter: ['\r\n', '\n'], relax_quotes: true, relax_column_count: true });
  const edited = (value) => (/^[ \t]*$/.test(value) ? value : editQuery(value, { remove: 'q', add: { a: ',' } }));
  const { out } = await urlmill('query --remove q --add a=, --format csv --separator , --field 2'.split(' '), {
    input: csvText(table),
  });
  expect(read(out)).toEqual(read(csvText(table)).map((row) => row.with(1, edited(row[1]))));
});
