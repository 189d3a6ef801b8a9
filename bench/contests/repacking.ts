// Jobs from .gz to .gz, which is how logs are kept.

import { referenceEdit } from '../../test/support/url-reference.js';
import type { Contests } from '../contest.js';
import type { Corpus } from '../corpora.js';
import type { Input } from '../inputs.js';
import { sql } from '../peers.js';
import type { Entrant } from '../processes.js';
import { contest, eachLine, entrant, has, type Setting, urlmill, US } from './setting.js';

const [ZLIB, PIPELINE] = ['urlmill --level 6', 'igzip | perl | igzip'];
/** At the default size, this is 400 MiB. */
const SHARE = 400 / 2048;

interface Job {
  corpus: Corpus;
  args: string;
  change: (line: string) => string;
  clickHouse: string;
  perl: string;
}

const MASK: Job = {
  corpus: 'access',
  args: 'mask --only token --format text',
  change: (line) => line.replace(/&token=\w+/, '&token=REDACTED'),
  clickHouse: String.raw`replaceRegexpAll(line, '([?&]token=)[^&#" ]*', '\\1REDACTED')`,
  perl: String.raw`s/([?&]token=)[^&#" ]*/$1REDACTED/g`,
};

const REMOVE: Job = {
  corpus: 'queries',
  args: 'query --remove utm_source --remove utm_medium',
  change: (url) => referenceEdit(url, { remove: ['utm_source', 'utm_medium'] }),
  clickHouse: "cutURLParameter(line, ['utm_source', 'utm_medium'])",
  perl: String.raw`s/[?&]$// if s/\butm_(?:source|medium)=[^&#\n]*&?//g`,
};

export function repackingContests(setting: Setting): Contests {
  function entrants({ corpus, args, change, clickHouse, perl }: Job): Entrant[] {
    const packer = has(setting, 'pigz') ? 'pigz' : 'gzip';
    const input: Input = { block: setting.corpus(corpus), bytes: SHARE * setting.bytes, packer, extension: '.gz' };
    const right = eachLine(input.block, change);
    const select = (file: string): string =>
      sql(
        'ClickHouse',
        `select ${clickHouse} from file('${file}', LineAsString) into outfile 'output.gz' format TSVRaw`,
      );
    const piped = (file: string): string => `igzip -dc ${file} | LC_ALL=C perl -pe '${perl}' | igzip > output.gz`;
    // ClickHouse leaves a `?` that has no pair after it.
    const loosely = { blocks: [right], tidy: (line: string) => line.replace(/[?&]+$/, '') };
    return [
      urlmill(US, `${args} -o output.gz`, input, right),
      urlmill(ZLIB, `${args} --level 6 -o output.gz`, input, right),
      ...(has(setting, 'ClickHouse') ? [entrant('ClickHouse', select, input, loosely)] : []),
      ...(has(setting, 'igzip', 'perl') ? [entrant(PIPELINE, piped, input, right)] : []),
    ].map((one) => ({ ...one, writes: 'output.gz' }));
  }

  const peers = ['ClickHouse', PIPELINE].map((peer): [string, string] => [US, peer]);
  return {
    'mask-gzip': contest(setting, 'Mask a token in an access log, from .gz to .gz', () => entrants(MASK), peers),
    'query-gzip': contest(setting, 'Remove two parameters, from .gz to .gz', () => entrants(REMOVE), peers),
  };
}
