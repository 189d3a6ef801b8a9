// Fields of records, and the jobs on URLs.

import { referenceEdit, referenceItem } from '../../test/support/url-reference.js';
import type { Contests, Comparison } from '../contest.js';
import { CSV_HEADER } from '../corpora.js';
import { driver, NODE } from '../peers.js';
import type { Entrant } from '../processes.js';
import {
  coded,
  contest,
  databases,
  eachLine,
  entrant,
  ofLines,
  PLAIN,
  type Setting,
  toFile,
  urlmill,
  US,
} from './setting.js';

const WITH_CLICKHOUSE: Comparison[] = [[US, 'ClickHouse']];
const SCRIPT = 'readline and URL';

export function recordContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;

  // In these two corpora only the URL has escapes, and none of them needs quoting.
  function csv(): Entrant[] {
    const start = Buffer.from(CSV_HEADER);
    const input = { block: corpus('csv'), bytes: bytes / 4, start };
    const right = coded(input.block, 'decode');
    const statements = {
      ClickHouse: (file: string) =>
        `select id, title, decodeURLComponent(url), n from file('${file}', CSVWithNames, 'id String, title String, url String, n String') into outfile 'output' format CSV`,
      DuckDB: (file: string) =>
        `set preserve_insertion_order = false; copy (select id, title, url_decode(url), n from read_csv('${file}', all_varchar = true)) to 'output' (format csv, header false)`,
    };
    return [
      toFile('decode --format csv --field url', input, { blocks: [right], start }),
      ...databases(setting, statements, input, right, (line) => line.replaceAll('"', '')),
    ];
  }

  function jsonl(): Entrant[] {
    const input = { block: corpus('jsonl'), bytes: bytes / 4 };
    const right = coded(input.block, 'decode');
    const statements = {
      ClickHouse: (file: string) =>
        `select id, title, decodeURLComponent(url) as url, n from file('${file}', JSONEachRow, 'id UInt32, title String, url String, n UInt32') into outfile 'output' format JSONEachRow`,
      DuckDB: (file: string) =>
        `set preserve_insertion_order = false; copy (select id, title, url_decode(url) as url, n from read_ndjson('${file}')) to 'output' (format json)`,
    };
    return [
      toFile('decode --format jsonl --field url', input, right),
      ...databases(setting, statements, input, right, (line) => line.replaceAll('\\/', '/')),
    ];
  }

  /** The databases leave a `?` that has no pair after it. */
  function onQueries(args: string, change: (url: string) => string, clickHouse: string, duckDb: string): Entrant[] {
    const input = { block: corpus('queries'), bytes: bytes / 2 };
    const right = eachLine(input.block, change);
    return [
      toFile(args, input, right),
      ...databases(setting, ofLines(clickHouse, duckDb), input, right, (line) => line.replace(/[?&]+$/, '')),
    ];
  }

  const remove = (): Entrant[] =>
    onQueries(
      'query --remove utm_source --remove utm_medium',
      (url) => referenceEdit(url, { remove: ['utm_source', 'utm_medium'] }),
      "cutURLParameter(line, ['utm_source', 'utm_medium'])",
      "regexp_replace(line, '\\butm_(?:source|medium)=[^&#]*&?', '', 'g')",
    );
  const param = (): Entrant[] =>
    onQueries(
      'get param:q',
      (url) => referenceItem(url, 'param:q', true),
      "decodeURLFormComponent(extractURLParameter(line, 'q'))",
      "nullif(url_decode(regexp_extract(line, '[?&]q=([^&#]*)', 1)), '')",
    );
  function normalize(): Entrant[] {
    const input = { block: corpus('queries'), bytes: bytes / 2 };
    const right = eachLine(input.block, (line) => URL.parse(line)?.href ?? line);
    const script = (file: string): string => `${NODE} ${driver('readline.js')} < ${file}`;
    return [
      urlmill(US, 'normalize', input, right),
      entrant(SCRIPT, script, { ...input, bytes: bytes / 32 }, right),
      urlmill(PLAIN, 'encode', input, coded(input.block, 'encode')),
    ];
  }

  return {
    csv: contest(setting, 'Decode a CSV column, file to file', csv, WITH_CLICKHOUSE),
    jsonl: contest(setting, 'Decode a key of JSON Lines, file to file', jsonl, WITH_CLICKHOUSE),
    query: contest(setting, 'Remove two parameters, file to file', remove, WITH_CLICKHOUSE),
    'get-param': contest(setting, 'Get one parameter, file to file', param, WITH_CLICKHOUSE),
    normalize: contest(setting, 'Normalise', normalize, [[US, PLAIN]]),
  };
}
