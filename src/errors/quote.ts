// Users' text, fit for a message.

export function codePointName(point: number): string {
  return `U+${point.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Controls, line separators, and the marks that reorder text on screen. */
const INVISIBLE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** Spells out what could act on a terminal, in a form that JSON also reads. */
export function visible(text: string): string {
  return text.replace(INVISIBLE, (char) =>
    char < ' ' ? JSON.stringify(char).slice(1, -1) : `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const LONGEST_QUOTE = 80;

/** A user's value, fit for a message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    return `"${visible(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}...` : value)}"`;
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return visible(String(value));
  return `an object (${Object.prototype.toString.call(value).slice('[object '.length, -1)})`;
}
