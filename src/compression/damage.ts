import { UrlmillError } from '../errors/errors.js';
import { visible } from '../errors/quote.js';
import type { Compression } from '../stream/sniff.js';

export const CUT_SHORT = 'unexpected end of file';
export const DATA_AFTER_END = 'more data follows its end';

/** `offset` is how much of the packed data had been taken. */
export function damaged(compression: Compression, cause: string, offset: number): UrlmillError {
  return new UrlmillError('unreadable-input', `the ${compression} data is damaged or cut short: ${visible(cause)}`, {
    offset,
  });
}
