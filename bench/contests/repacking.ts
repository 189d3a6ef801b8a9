// A job from .gz to .gz, which is how logs are kept.

import type { Contests } from '../contest.js';
import type { Input } from '../inputs.js';
import { sql } from '../peers.js';
import type { Entrant } from '../processes.js';
import { contest, eachLine, entrant, has, type Setting, urlmill, US } from './setting.js';

const [ZLIB, PIPELINE] = ['urlmill --level 6', 'igzip | perl | igzip'];
/** At the default size, this is 400 MiB. */
const SHARE = 400 / 2048;

const MASK = 'mask --only token';
const IN_CLICKHOUSE = String.raw`replaceRegexpAll(line, '([?&]token=)[^&#" ]*', '\\1REDACTED')`;
const IN_PERL = String.raw`s/([?&]token=)[^&#" ]*/$1REDACTED/g`;

export function repackingContests(setting: Setting): Contests {
  function entrants(): Entrant[] {
    const packer = has(setting, 'pigz') ? 'pigz' : 'gzip';
    const input: Input = { block: setting.corpus('access'), bytes: SHARE * setting.bytes, packer, extension: '.gz' };
    const right = eachLine(input.block, (line) => line.replace(/&token=\w+/, '&token=REDACTED'));
    const select = (file: string): string =>
      sql(
        'ClickHouse',
        `select ${IN_CLICKHOUSE} from file('${file}', LineAsString) into outfile 'output.gz' format TSVRaw`,
      );
    const piped = (file: string): string => `igzip -dc ${file} | LC_ALL=C perl -pe '${IN_PERL}' | igzip > output.gz`;
    return [
      urlmill(US, `${MASK} -o output.gz`, input, right),
      urlmill(ZLIB, `${MASK} --level 6 -o output.gz`, input, right),
      ...(has(setting, 'ClickHouse')
        ? [entrant('ClickHouse', select, input, { blocks: [right], inAnyOrder: true })]
        : []),
      ...(has(setting, 'igzip', 'perl') ? [entrant(PIPELINE, piped, input, right)] : []),
    ].map((one) => ({ ...one, writes: 'output.gz' }));
  }

  const peers = ['ClickHouse', PIPELINE].map((peer): [string, string] => [US, peer]);
  return {
    'mask-gzip': contest(setting, 'Mask a token in an access log, from .gz to .gz', entrants, peers),
  };
}
