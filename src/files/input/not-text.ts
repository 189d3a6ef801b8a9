// Tells text from what an edit would ruin: a database, a picture, a PDF.
import { NUL_ENDS } from '../../../assembly/contract.js';
import { UrlmillError } from '../../errors/errors.js';
import { toUtf8 } from '../../kernel/bytes.js';
import { type InputJob, rawAdvice } from '../../options/input.js';
import { type Saved, sniff } from '../../streams/sniff.js';
import { aboutFile } from '../system/errors.js';

/** As many as git looks at. */
const JUDGED_BYTES = 8000;
/** Log rotation leaves NULs at a file's start. What follows them is judged, unless there are more than this. */
const MOST_LEADING_NULS = 1024 * 1024;

const PDF = '%PDF-';
const NOT_TEXT = 'not-text';

function notText(cause: string): UrlmillError {
  return new UrlmillError(NOT_TEXT, `the input is not text: ${cause}`, { offset: 0, line: 1 });
}

const PICTURE_OR_FONT = /\.(?:png|jpe?g|gif|webp|avif|heic|bmp|ico|icns|tiff?|woff2?|[ot]tf|ttc|eot)$/i;

/** Whether a job's success says that no secret is left in its files, or that they have none. */
const vouchesForFiles = ({ masks, inPlace, output }: InputJob): boolean =>
  !!masks && (!!inPlace || output === 'findings');

export function expectFiles(files: unknown[], job: InputJob): void {
  if (files.length === 0 && vouchesForFiles(job))
    throw new UrlmillError('empty-folder', 'no file was found, so nothing has been searched for secrets');
}

/** The warning that takes an error's place, if that only says that a file is not text. */
export function skipWarning(file: string, error: unknown, job: InputJob): UrlmillError | undefined {
  if (job.strict || (vouchesForFiles(job) && !PICTURE_OR_FONT.test(file))) return undefined;
  if (!(error instanceof UrlmillError) || error.code !== NOT_TEXT) return undefined;
  return aboutFile(file, NOT_TEXT, error.message.replace(/^.*?the input is/s, 'skipped, since it is'));
}

/** Whether a job has its input checked for being text at all. */
export function expectsText({ raw, ends }: InputJob): boolean {
  return !raw && ends !== NUL_ENDS;
}

/** Throws unless the input is text. Gives false if it takes more bytes to tell. */
function isKnownText(head: Uint8Array, ended: boolean, { encoding, bomLength }: Saved, job: InputJob): boolean {
  const bytes = head.subarray(bomLength);
  const text = encoding.startsWith('utf-16') ? toUtf8(new TextDecoder(encoding).decode(bytes)) : bytes;
  let start = 0;
  while (start < MOST_LEADING_NULS && text[start] === 0) start++;
  if (start === MOST_LEADING_NULS) return true;
  const judged = Buffer.from(text.buffer, text.byteOffset + start, Math.min(text.length - start, JUDGED_BYTES));
  const cause =
    judged.toString('latin1', 0, PDF.length) === PDF
      ? 'it is a PDF'
      : judged.includes(0)
        ? 'it has NUL bytes'
        : undefined;
  if (cause) throw notText(cause + rawAdvice(job, ';'));
  return ended || judged.length === JUDGED_BYTES;
}

/** `sniff`, for an input that must be text once it is unpacked. */
export function sniffText(head: Uint8Array, ended: boolean, job: InputJob): Saved | undefined {
  let saved: Saved | undefined;
  try {
    saved = sniff(head, ended, job);
  } catch (error) {
    throw error instanceof UrlmillError ? notText(error.message.replace(/^the input/, 'it')) : error;
  }
  return !saved || saved.compression || isKnownText(head, ended, saved, job) ? saved : undefined;
}
