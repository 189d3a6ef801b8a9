// One spelling for the escapes of a URL. The kernel has the same rule in assembly/urls/canonical.ts.
import { UNRESERVED } from '../coding/sets.js';

/** Whether the character, put at the index, could make an escape of a `%` that was none. */
function completesEscape(text: string, index: number, char: string): boolean {
  return /%[\da-f]{1,2}$/i.test(text.slice(Math.max(0, index - 2), index) + char);
}

/** RFC 3986 6.2.2. */
export function canonical(href: string): string {
  return href.replace(/%[0-9a-f]{2}/gi, (escape: string, index: number) => {
    const char = String.fromCharCode(parseInt(escape.slice(1), 16));
    return UNRESERVED.includes(char) && !completesEscape(href, index, char) ? char : escape.toUpperCase();
  });
}
