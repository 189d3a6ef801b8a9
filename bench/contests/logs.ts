// A whole job on an access log: the paths with most 404s.
import type { Contests } from '../contest.js';
import { linesOf } from '../corpora.js';
import type { Entrant } from '../processes.js';
import { contest, databases, ofLines, type Setting, toFile, US } from './setting.js';

const TOP = 20;
const LINES_FOR_ONE_MISSING = 20;

export function logContests(setting: Setting): Contests {
  function topMissing(): Entrant[] {
    const counts = new Map<string, number>();
    const lines = linesOf(setting.corpus('access')).map((line, i) => {
      // A path with an escape would be decoded by the one and not by the other.
      const [, path] = /"GET (\/[\w./-]*)[? ]/.exec(line) ?? [];
      if (path === undefined || i % LINES_FOR_ONE_MISSING) return line;
      counts.set(path, (counts.get(path) ?? 0) + 1);
      return line.replace('" 200 ', '" 404 ');
    });
    const block = Buffer.from(`${lines.join('\n')}\n`);
    const copies = Math.max(1, Math.round(setting.bytes / 2 / block.length));
    const whole = Buffer.concat(Array<Buffer>(copies).fill(block));
    const input = { block: whole, bytes: whole.length };
    const top = [...counts].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1)).slice(0, TOP);
    const right = Buffer.from(top.map(([path, count]) => `${count * copies}\t${path}\n`).join(''));
    const word = (n: number): string => `splitByChar(' ', line, 10)[${n}]`;
    const query = ofLines(
      [
        `count(), cutQueryStringAndFragment(${word(7)})`,
        `where ${word(9)} = '404' group by 2 order by 1 desc, 2 limit ${TOP}`,
      ],
      '',
    );
    const peers = databases(setting, query, input, right).filter(({ name }) => name === 'ClickHouse');
    return [
      toFile(`filter --where field:status=404 then count path --top ${TOP} --format log`, input, right),
      ...peers.map((peer) => ({ ...peer, expected: { blocks: [right], inAnyOrder: true } })),
    ];
  }

  return { 'top-404': contest(setting, 'The 20 paths with most 404s', topMissing, [[US, 'ClickHouse']]) };
}
