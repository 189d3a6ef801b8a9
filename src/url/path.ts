import { wrongArgument } from '../errors/errors.js';
import type { Coders } from './components.js';

export function segmentsOf(path: string, decode: (segment: string) => string): string[] {
  return path === ''
    ? []
    : path
        .slice(path.startsWith('/') ? 1 : 0)
        .split('/')
        .map((segment) => decode(segment));
}

export function joinSegments(segments: readonly string[], coders: Coders): string {
  if (!Array.isArray(segments)) throw wrongArgument('segments', 'an array of strings', segments);
  const encoded = coders.encode({ set: 'path-segment' }).many(segments as string[]);
  return encoded.map((segment) => `/${segment}`).join('');
}
