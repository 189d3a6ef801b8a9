// Taking a token out of the URLs in JSON Lines, read as text and by key.

import type { Contests } from '../contest.js';
import type { Input } from '../inputs.js';
import type { Entrant } from '../processes.js';
import { referenceEdit } from '../../test/support/url-reference.js';
import { contest, eachLine, entrant, has, type Setting, urlmill } from './setting.js';

const [TEXT, KEY] = ['--format text', '--format jsonl --field url'];
const [TEXT_MASK, TEXT_REMOVE] = ['urlmill text mask', 'urlmill text --remove'];
const [KEY_MASK, KEY_REMOVE] = ['urlmill jsonl mask', 'urlmill jsonl --remove'];
const [BUILT_IN, ONE_PATTERN] = ['urlmill mask', "urlmill mask --only '*token*'"];
const [TRACKING, UTM] = ['--remove-tracking', "--remove 'utm_*'"];
const SUBSTITUTIONS = {
  sed: String.raw`-E 's/([?&]token=)[^&#" ]*/\1REDACTED/g'`,
  perl: String.raw`-pe 's/([?&]token=)[^&#" ]*/$1REDACTED/g'`,
};

export function textContests(setting: Setting): Contests {
  function entrants(): Entrant[] {
    const input: Input = { block: setting.corpus('events'), bytes: setting.bytes / 2 };
    const withUrls = (edits: object): Buffer =>
      eachLine(input.block, (line) => {
        const event = JSON.parse(line) as { url: string };
        const hasToken = new URL(event.url).searchParams.has('token');
        return hasToken ? JSON.stringify({ ...event, url: referenceEdit(event.url, edits) }) : line;
      });
    const masked = withUrls({ replace: [['token', ['REDACTED']]] });
    const removed = withUrls({ remove: ['token'] });
    const scripts = Object.entries(SUBSTITUTIONS)
      .filter(([name]) => has(setting, name))
      .map(([name, args]) =>
        entrant(name, (file) => `LC_ALL=C ${name} ${args} ${file}`, { ...input, bytes: input.bytes / 8 }, masked),
      );
    return [
      urlmill(TEXT_MASK, `mask --only token`, input, masked),
      urlmill(TEXT_REMOVE, `query --remove token ${TEXT}`, input, removed),
      urlmill(KEY_MASK, `mask --only token ${KEY}`, input, masked),
      urlmill(KEY_REMOVE, `query --remove token ${KEY}`, input, removed),
      ...scripts,
    ];
  }

  function builtIn(corpus: 'access' | 'events'): Entrant[] {
    const input: Input = { block: setting.corpus(corpus), bytes: setting.bytes / 2 };
    const masked = eachLine(input.block, (line) => line.replace(/&token=\w+/, '&token=REDACTED'));
    return [urlmill(BUILT_IN, 'mask', input, masked), urlmill(ONE_PATTERN, `mask --only '*token*'`, input, masked)];
  }

  function tracking(): Entrant[] {
    const input: Input = { block: setting.corpus('queries'), bytes: setting.bytes / 2 };
    const right = eachLine(input.block, (url) => referenceEdit(url, { remove: ['utm_*'] }));
    return [TRACKING, UTM].map((args) => urlmill(args, `query ${args}`, input, right));
  }

  return {
    'mask-log': contest(setting, 'Mask an access log by the built-in names', () => builtIn('access'), [
      [BUILT_IN, ONE_PATTERN],
    ]),
    'mask-json': contest(setting, 'Mask JSON Lines by the built-in names', () => builtIn('events'), [
      [BUILT_IN, ONE_PATTERN],
    ]),
    tracking: contest(setting, 'Remove tracking parameters', tracking, [[TRACKING, UTM]]),
    mask: contest(setting, 'Take a token out of JSON Lines', entrants, [
      [TEXT_REMOVE, KEY_REMOVE],
      [TEXT_MASK, TEXT_REMOVE],
      [KEY_MASK, KEY_REMOVE],
      [TEXT_MASK, 'sed'],
      [TEXT_MASK, 'perl'],
    ]),
  };
}
