// Making URLs of data, and moving them, file to file.
import type { Contests } from '../contest.js';
import { linesOf } from '../corpora.js';
import type { Entrant } from '../processes.js';
import { contest, databases, entrant, ofLines, type Setting, toFile, US } from './setting.js';

const SITE = 'https://example.com';
const MAP_LINES = 1_000_000;
const WITHOUT_MAP = 'a map of one line';

const encoded = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
const blockOf = (lines: string[]): Buffer => Buffer.from(`${lines.join('\n')}\n`);

export function buildingContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;
  const pages = (): string[] => linesOf(corpus('pages')).filter((page) => /^https?:\/\/[!#-+--~]+$/.test(page));
  const inputOf = (lines: string[]): { block: Buffer; bytes: number } => ({ block: blockOf(lines), bytes: bytes / 2 });
  const clickHouse = (entrants: Entrant[]): Entrant[] => entrants.filter(({ name }) => name === 'ClickHouse');

  function oneValue(): Entrant[] {
    const input = inputOf(pages());
    const right = blockOf(pages().map((page) => `${SITE}/search?q=${encoded(page)}`));
    return [
      toFile(`build '${SITE}/search?q={}'`, input, right),
      ...clickHouse(
        databases(setting, ofLines(`concat('${SITE}/search?q=', encodeURLComponent(line))`, ''), input, right),
      ),
    ];
  }

  function threeColumns(): Entrant[] {
    const rows = pages().map((page, i) => [i % 3 ? 'en' : 'de-CH', `item ${i}/${i % 7}`, page] as const);
    const input = inputOf(rows.map((row) => row.join()));
    const right = blockOf(rows.map(([lang, sku, from]) => `${SITE}/${lang}/p/${encoded(sku)}?from=${encoded(from)}`));
    const url = `concat('${SITE}/', encodeURLComponent(a), '/p/', encodeURLComponent(b), '?from=', encodeURLComponent(c))`;
    const statement = (file: string): string =>
      `select ${url} from file('${file}', CSV, 'a String, b String, c String') into outfile 'output' format TSVRaw`;
    return [
      toFile(`build '${SITE}/{1}/p/{2}?from={3}' --format csv`, input, right),
      ...clickHouse(databases(setting, { ClickHouse: statement, DuckDB: () => '' }, input, right)),
    ];
  }

  function scheme(): Entrant[] {
    const secure = pages().map((page) => page.replace(/^http:/, 'https:'));
    const input = inputOf(secure.map((page, i) => (i % 2 ? page.replace('https:', 'http:') : page)));
    return [
      toFile('rewrite --scheme https', input, blockOf(secure)),
      {
        ...entrant('sed', (file) => `LC_ALL=C sed 's|^http://|https://|' ${file} > output`, input, blockOf(secure)),
        writes: 'output',
      },
    ];
  }

  /** One URL in ten is in the large map. */
  function map(): Entrant[] {
    const linesWith = (folder: string): string[] =>
      pages().map((page, i) => (i % 10 ? page : `${SITE}/${folder}/${7 * i}`));
    const input = inputOf(linesWith('old'));
    const withMap = (lines: number, right: Buffer): Entrant => ({
      ...toFile(`rewrite --map map-${lines}`, input, right),
      inFolder: {
        prepare: () =>
          `test -f map-${lines} || seq 0 ${lines - 1} | sed 's|.*|${SITE}/old/&,${SITE}/new/&|' > map-${lines}`,
        print: 'cat output',
      },
    });
    const oneMoved = linesWith('old').with(0, `${SITE}/new/0`);
    return [withMap(MAP_LINES, blockOf(linesWith('new'))), { ...withMap(1, blockOf(oneMoved)), name: WITHOUT_MAP }];
  }

  return {
    build: contest(setting, 'Build a URL of each line', oneValue, [[US, 'ClickHouse']]),
    'build-csv': contest(setting, 'Build a URL of three columns', threeColumns, [[US, 'ClickHouse']]),
    rewrite: contest(setting, 'Set the scheme', scheme, [[US, 'sed']]),
    'rewrite-map': contest(setting, 'Move URLs by a map of a million', map, [[US, WITHOUT_MAP]]),
  };
}
