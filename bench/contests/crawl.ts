// Whole jobs on a crawl, file to file: choosing, counting and de-duplicating.
import { getDomain } from 'tldts';
import type { Comparison, Contests } from '../contest.js';
import { linesOf } from '../corpora.js';
import { Crawl } from '../crawl.js';
import type { Input } from '../inputs.js';
import { ours } from '../peers.js';
import type { Entrant } from '../processes.js';
import { contest, databases, entrant, ofLines, type Query, type Setting, toFile, US } from './setting.js';

const WITH_CLICKHOUSE: Comparison[] = [[US, 'ClickHouse']];
const IN_A_PIPE = 'the same commands in a pipe';
const WITHOUT_LIST = 'the same sites as patterns';
const DUCKDB_HOST = "regexp_extract(line, '^[^/]*//([^/?#:]*)', 1)";
/** On these the databases agree with us. */
const PLAIN_HOST = /^https?:\/\/(?:[a-z\d-]+\.)+[a-z]+\//;
const LISTED_DOMAINS = 1_000_000;

const hostOf = (url: string): string => new URL(url).hostname;
const domainOf = (url: string): string => getDomain(url, { allowPrivateDomains: true }) ?? hostOf(url);
const extensionOf = (url: string): string =>
  /\.([^./;]*)(?:;[^/]*)?$/.exec(url.replace(PLAIN_HOST, '/'))?.[1]?.toLowerCase() ?? '';

export function crawlContests(setting: Setting): Contests {
  const { bytes, corpus } = setting;
  let made: Crawl | undefined;

  function crawlOf(): [Crawl, Input] {
    const pages = (): string[] => linesOf(corpus('pages')).filter((page) => PLAIN_HOST.test(page));
    made ??= new Crawl([...new Set(pages())], Math.floor(bytes / 2), 1);
    return [made, { block: made.text, bytes: made.text.length }];
  }

  function inAnyOrder(clickHouse: Query, duckDb: Query, input: Input, right: Buffer): Entrant[] {
    const expected = { blocks: [right], inAnyOrder: true };
    return databases(setting, ofLines(clickHouse, duckDb), input, right).map((one) => ({ ...one, expected }));
  }

  const shell = (name: string, command: Entrant['command'], input: Input, right: Buffer): Entrant => ({
    ...entrant(name, (file) => `export LC_ALL=C; ${command(file)} > output`, input, {
      blocks: [right],
      inAnyOrder: true,
    }),
    writes: 'output',
  });

  /** Frequent domains that ClickHouse, with its short list of suffixes, takes as the full list does. */
  function twoDomains(crawl: Crawl, count = 2): [domains: string[], right: Buffer] {
    const domains = crawl
      .counts(domainOf)
      .map(([domain]) => domain)
      .filter((domain) => /^[\w-]{5,}\.(?:com|example)$/.test(domain) && domainOf(`https://a.${domain}`) === domain)
      .slice(0, count);
    return [domains, crawl.filtered((page) => domains.includes(domainOf(page)))];
  }

  function filter(): Entrant[] {
    const [crawl, input] = crawlOf();
    const [domains, right] = twoDomains(crawl);
    const list = domains.map((domain) => `'${domain}'`).join(', ');
    return [
      toFile(`filter --where domain=${domains.join()}`, input, right),
      ...inAnyOrder(
        ['line', `where cutToFirstSignificantSubdomain(line) in (${list})`],
        ['line', `where regexp_extract(line, '^[^/]*//(?:[^/]*\\.)?([^/.]*\\.[^/.]*)/', 1) in (${list})`],
        input,
        right,
      ),
    ];
  }

  function wholeJob(): Entrant[] {
    const [crawl, input] = crawlOf();
    const [sites] = twoDomains(crawl, 3);
    const right = crawl.cleaned(
      (page) => !['png', 'jpg'].includes(extensionOf(page)) && !sites.includes(domainOf(page)),
    );
    const steps = ['query --remove-tracking', `filter --not extension=png,jpg --not site=${sites.join()}`, 'unique'];
    const isPicture = "(endsWith(lower(path(line)), '.png') or endsWith(lower(path(line)), '.jpg'))";
    const isBlocked = `cutToFirstSignificantSubdomain(line) in (${sites.map((site) => `'${site}'`).join()})`;
    const distinct = "distinct cutURLParameter(line, ['utm_source', 'utm_medium', 'utm_campaign', 'gclid', 'fbclid'])";
    const piped = (file: string): string =>
      `${steps.map((step, i) => `${ours('urlmill')} ${step} ${i ? '' : file}`).join(' | ')} -o output`;
    return [
      toFile(steps.join(' then '), input, right),
      { ...entrant(IN_A_PIPE, piped, input, right), writes: 'output' },
      ...inAnyOrder([distinct, `where not ${isPicture} and not ${isBlocked}`], '', input, right).filter(
        ({ name }) => name === 'ClickHouse',
      ),
    ];
  }

  function filterByList(): Entrant[] {
    const [crawl, input] = crawlOf();
    const [domains, right] = twoDomains(crawl);
    const prepare = (): string =>
      `test -f list || { seq -f 'listed-%.0f.test' ${LISTED_DOMAINS}; printf '%s\\n' ${domains.join(' ')}; } > list`;
    return [
      { ...toFile('filter --where-in site=list', input, right), inFolder: { prepare, print: 'cat output' } },
      { ...toFile(`filter --where site=${domains.join()}`, input, right), name: WITHOUT_LIST },
    ];
  }

  function countHosts(): Entrant[] {
    const [crawl, input] = crawlOf();
    const right = Buffer.from(crawl.counts(hostOf).reduce((text, [host, count]) => `${text}${count}\t${host}\n`, ''));
    const grouped = 'group by 2 order by 1 desc, 2';
    return [
      toFile('count host', input, right),
      ...inAnyOrder(['count(), domain(line)', grouped], [`count(*), ${DUCKDB_HOST}`, grouped], input, right),
      shell(
        'sort',
        (file) => `cut -d/ -f3 ${file} | sort | uniq -c | sort -rn | sed -E 's/^ *([0-9]+) /\\1\\t/'`,
        input,
        right,
      ),
    ];
  }

  function countUrls(): Entrant[] {
    const [crawl, input] = crawlOf();
    const right = crawl.urlCounts();
    const grouped = 'group by 2 order by 1 desc, 2';
    return [
      toFile('count url', input, { blocks: [right], inAnyOrder: true }),
      ...inAnyOrder(['count(), line', grouped], ['count(*), line', grouped], input, right),
    ];
  }

  function unique(): Entrant[] {
    const [crawl, input] = crawlOf();
    const right = crawl.firsts();
    return [
      toFile('unique', input, right),
      ...inAnyOrder('distinct line', 'distinct line', input, right),
      shell('sort', (file) => `sort -u ${file}`, input, right),
    ];
  }

  return {
    filter: contest(setting, 'Keep two domains', filter, WITH_CLICKHOUSE),
    'filter-list': contest(setting, 'Keep the sites of a list of a million', filterByList, [[US, WITHOUT_LIST]]),
    chain: contest(setting, 'Remove trackers, pictures, three sites and duplicates', wholeJob, [
      ...WITH_CLICKHOUSE,
      [US, IN_A_PIPE],
    ]),
    count: contest(setting, 'Count hosts', countHosts, WITH_CLICKHOUSE),
    'count-url': contest(setting, 'Count whole URLs', countUrls, WITH_CLICKHOUSE),
    unique: contest(setting, 'Keep the first of each line', unique, WITH_CLICKHOUSE),
  };
}
