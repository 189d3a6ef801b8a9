// Codes one short string. A call into WebAssembly costs as much as forty characters do here, so what is
// shorter, or has nothing to change, never goes there.

import { Byte } from '../../assembly/contract.js';
import { type FastPaths, type ShortPath, STEP_UNITS } from '../engine/command.js';
import { has } from '../kernel/ascii-set.js';
import { type DecodePass, type Kernel, PIECE_BYTES } from '../kernel/kernel.js';
import { decodePasses } from './decoder.js';
import { encodePass } from './encoder.js';
import type { CodingJob } from './job.js';

/** Up to these lengths a string is looked through for anything to escape, and is escaped, in JavaScript. */
const LONGEST_SCANNED = 64;
const LONGEST_SPELLED = 24;
const ASCII_CODES = 128;

function shortEncoder(job: CodingJob, kernel: Kernel): ShortPath {
  const pass = encodePass(job);
  const longest = Math.min(STEP_UNITS, PIECE_BYTES / job.rounds);
  const isKept = Uint8Array.from({ length: ASCII_CODES }, (_, code) => Number(has(job.kept, code)));
  /** What each character becomes, asked of the kernel when it is first met. Under `keepEscapes` that depends on more. */
  const spellings = new Array<string | undefined>(ASCII_CODES).fill(undefined);
  const longestSpelled = job.keepEscapes ? 0 : LONGEST_SPELLED;
  const inKernel = (text: string): string | undefined =>
    text.length <= longest ? kernel.encodeText(text, pass, job.strict) : undefined;

  function spell(text: string, first: number): string | undefined {
    let result = '';
    let copied = 0;
    for (let i = first; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= ASCII_CODES) return inKernel(text);
      if (isKept[code] === 1) continue;
      result += text.slice(copied, i) + ((spellings[code] ??= inKernel(text.charAt(i))) as string);
      copied = i + 1;
    }
    return result + text.slice(copied);
  }

  // Later rounds escape even a `%` that the set keeps.
  if (job.rounds > 1) isKept[Byte.PERCENT] = 0;
  return (text) => {
    const { length } = text;
    if (length > LONGEST_SCANNED) return inKernel(text);
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code >= ASCII_CODES || isKept[code] === 0) return length <= longestSpelled ? spell(text, i) : inKernel(text);
    }
    return text;
  };
}

function shortDecoder(job: CodingJob, kernel: Kernel): ShortPath {
  const pass = decodePasses(job, 'first')[0] as DecodePass;
  const { plus, strict, rounds } = job;
  return (text) => {
    if (text.length > STEP_UNITS) return undefined;
    if (text.includes('%') || (plus && text.includes('+')))
      return rounds === 1 ? kernel.decodeText(text, pass, strict) : undefined;
    return text.isWellFormed() ? text : undefined;
  };
}

/** For a job that `codesShortValues`. */
export function shortPathFor(job: CodingJob, kernel: Kernel): ShortPath {
  return (job.command === 'encode' ? shortEncoder : shortDecoder)(job, kernel);
}

/** The same for bytes, where the job looks for no fault in them. */
export function shortBytesFor(job: CodingJob, kernel: Kernel): FastPaths['shortBytes'] {
  if (job.strict || !job.isExact || job.rounds > 1) return undefined;
  const [encoding, decoding] = [encodePass(job), decodePasses(job, 'first')[0] as DecodePass];
  return (value) => {
    if (value.length > STEP_UNITS) return undefined;
    return job.command === 'encode' ? kernel.encode(value, encoding) : kernel.decode(value, decoding);
  };
}
