// How many times a text has been encoded.

import { MOST_ROUNDS } from '../../coding/job.js';
import { staysText } from './inspect.js';
import { typedUrl, type TypedUrl } from './typed-url.js';

const holdsUrl = (text: string): boolean => /[a-z]:\/\//i.test(text) || typedUrl(text) !== undefined;

/** The stretches of a URL, or of several lines or words, that are each encoded on their own. A value is one, whatever it holds. */
function partsOf(text: string, url: TypedUrl | undefined): string[] {
  if (/[\r\n]/.test(text) || (!url && text.includes('://'))) return text.split(/[\s"<>]+/);
  if (!url) return [];
  const pairs = [url.query, url.fragment].flatMap((part = '') => part.split('&'));
  return [
    url.user ?? '',
    url.password ?? '',
    url.host ?? '',
    ...url.path.split('/'),
    ...pairs.flatMap((pair) => pair.split(/=(.*)/s)),
  ];
}

/** A URL within a value is rightly encoded once more than that URL's own values are, so it starts a count of its own. */
export function roundsOf(text: string, decode: (text: string) => string, isValue = false, most = MOST_ROUNDS): number {
  const decoded = most > 0 && text.includes('%') ? decode(text) : text;
  if (decoded === text) return 0;
  const url = isValue ? undefined : typedUrl(text);
  const parts = isValue ? [] : partsOf(text, url).filter((part) => part !== text);
  if (parts.length > 0) return parts.reduce((rounds, part) => Math.max(rounds, roundsOf(part, decode, !!url, most)), 1);
  const rounds = staysText(decoded, decode(decoded)) ? roundsOf(decoded, decode, false, most - 1) : 0;
  return holdsUrl(decoded) ? Math.max(1, rounds) : 1 + rounds;
}
