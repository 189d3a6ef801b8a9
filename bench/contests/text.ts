// Masking a token in JSON Lines and in an access log.

import type { Contests } from '../contest.js';
import type { Input } from '../inputs.js';
import type { Entrant } from '../processes.js';
import { contest, eachLine, entrant, has, type Setting, urlmill, US } from './setting.js';

const [US_IN_KEY, ONE_PATTERN] = ['urlmill, in one key', "urlmill --only '*token*'"];
const SUBSTITUTIONS = {
  sed: String.raw`-E 's/([?&]token=)[^&#" ]*/\1REDACTED/g'`,
  perl: String.raw`-pe 's/([?&]token=)[^&#" ]*/$1REDACTED/g'`,
};

const withoutTokens = ({ block }: Input): Buffer =>
  eachLine(block, (line) => line.replace(/&token=\w+/, '&token=REDACTED'));

export function textContests(setting: Setting): Contests {
  function entrants(): Entrant[] {
    const input: Input = { block: setting.corpus('events'), bytes: setting.bytes / 2 };
    const masked = withoutTokens(input);
    const scripts = Object.entries(SUBSTITUTIONS)
      .filter(([name]) => has(setting, name))
      .map(([name, args]) =>
        entrant(name, (file) => `LC_ALL=C ${name} ${args} ${file}`, { ...input, bytes: input.bytes / 8 }, masked),
      );
    return [
      urlmill(US, 'mask --only token', input, masked),
      urlmill(US_IN_KEY, 'mask --only token --format jsonl --field url', input, masked),
      ...scripts,
    ];
  }

  function accessLog(): Entrant[] {
    const input: Input = { block: setting.corpus('access'), bytes: setting.bytes / 2 };
    const masked = withoutTokens(input);
    return [urlmill(US, 'mask', input, masked), urlmill(ONE_PATTERN, `mask --only '*token*'`, input, masked)];
  }

  return {
    mask: contest(setting, 'Mask a token in JSON Lines', entrants, [
      [US, 'sed'],
      [US, 'perl'],
    ]),
    'mask-log': contest(setting, 'Mask an access log by the built-in names', accessLog),
  };
}
