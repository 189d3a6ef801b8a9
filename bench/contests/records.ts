// Fields of records, and the jobs on URLs.

import { reference } from '../../test/support/reference.js';
import { referenceEdit, referenceItem } from '../../test/support/url-reference.js';
import type { Contests, Comparison } from '../contest.js';
import { CSV_HEADER } from '../corpora.js';
import { URL_TASKS } from '../drivers/url-tasks.js';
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
const DECODE = 'urlmill decode';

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

  function log(): Entrant[] {
    const input = { block: corpus('log'), bytes: bytes / 4 };
    const right = eachLine(input.block, (line) => reference('decode', line, { keep: ' "\\', keepControls: true }));
    return [
      urlmill(US, 'decode --format log --field request', input, right),
      urlmill(DECODE, 'decode', input, coded(input.block, 'decode')),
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
  const host = (): Entrant[] =>
    onQueries(
      'get host',
      (url) => referenceItem(url, 'host', true),
      'domain(line)',
      "regexp_extract(line, '^[^/]*//([^/?#:]*)', 1)",
    );

  function againstScript(task: keyof typeof URL_TASKS, size: number): Entrant[] {
    const input = { block: corpus('queries'), bytes: size };
    const right = eachLine(input.block, URL_TASKS[task]);
    const script = entrant(
      SCRIPT,
      (file) => `${NODE} ${driver('readline.js')} ${task} < ${file}`,
      { ...input, bytes: Math.min(size, bytes / 32) },
      right,
    );
    return [urlmill(US, task, input, right), script];
  }

  function sort(isNearlySorted: boolean): Entrant[] {
    const sorted = (url: string): string => referenceEdit(url, { sort: true });
    let count = 0;
    const block = eachLine(corpus('queries'), (url) => (isNearlySorted && count++ % 20 ? sorted(url) : url));
    return [urlmill(US, 'query --sort', { block, bytes: bytes / 2 }, eachLine(block, sorted))];
  }

  function normalize(): Entrant[] {
    const input = { block: corpus('queries'), bytes: bytes / 2 };
    return [...againstScript('normalize', input.bytes), urlmill(PLAIN, 'encode', input, coded(input.block, 'encode'))];
  }

  return {
    csv: contest(setting, 'Decode a CSV column, file to file', csv, WITH_CLICKHOUSE),
    jsonl: contest(setting, 'Decode a key of JSON Lines, file to file', jsonl, WITH_CLICKHOUSE),
    log: contest(setting, "Decode a log's request", log, [[US, DECODE]]),
    query: contest(setting, 'Remove two parameters, file to file', remove, WITH_CLICKHOUSE),
    'get-param': contest(setting, 'Get one parameter, file to file', param, WITH_CLICKHOUSE),
    'get-host': contest(setting, 'Get the host, file to file', host, WITH_CLICKHOUSE),
    sort: contest(setting, 'Sort queries, of which nearly all are in order', () => sort(true)),
    'sort-mixed': contest(setting, 'Sort queries, of which nearly half are not in order', () => sort(false)),
    normalize: contest(setting, 'Normalise', normalize, [[US, PLAIN]]),
    parse: contest(setting, 'Parse', () => againstScript('parse', bytes / 32), [[US, SCRIPT]]),
  };
}
