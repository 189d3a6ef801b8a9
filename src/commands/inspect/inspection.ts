import type { SetName } from '../../coding/sets.js';

/** What `inspect` tells about a text. */
export interface Inspection {
  /** The text encoded in each set. */
  sets: Record<SetName, string>;
  /** Its UTF-8 in Base64. */
  base64: string;
  /** Its UTF-8 in Base64url, without padding. */
  base64url: string;
  /** Its UTF-8 as lower-case hex digits, two a byte. */
  hex: string;
  /** The text decoded once, twice and so on, for as long as it changes. Empty if it has no escape. */
  layers: string[];
  /** What the text says if it is Base64 or Base64url of UTF-8; otherwise null. */
  base64Decoded: string | null;
}
