// Chooses the format of each input that has none, by its name and by its first line. Nothing else is guessed.
import { Byte, CellFlag, TEXT_ENDS } from '../../assembly/contract.js';
import { LOG, REQUEST } from '../../assembly/formats/contract.js';
import { type Codec, type Context, outputBetween, type State } from '../engine/codec.js';
import { WHOLE_INPUT } from '../errors/faults.js';
import { quote } from '../errors/quote.js';
import { isLineEnd, lineEnd } from '../kernel/boundaries.js';
import { fromUtf8, NO_DATA } from '../kernel/bytes.js';
import { withCells } from '../kernel/cell-kernel.js';
import { Kernel } from '../kernel/kernel.js';
import { kindOfFile } from '../options/file-names.js';
import { type Choice, hasCells, type InputJob, isLines, isTable, type Records, URL_FIELD } from '../options/input.js';
import { optionName, optionNames } from '../options/reader.js';
import { type Head, numberedLayout, storeColumns } from './format.js';

/** `tsv` is `lines`, as a table between tabs. */
const BY_NAME: Record<string, string> = {
  csv: 'csv',
  tsv: 'tsv',
  text: 'json har html htm xml svg md sql yaml yml css js eml',
  jsonl: 'jsonl ndjson',
};

/** A first line is judged by this much, so that the verdict does not depend on how the input arrives. */
const JUDGED_BYTES = 1024 * 1024;

function isJsonObject(line: string, isCut: boolean): boolean {
  if (isCut || !/^\s*\{/.test(line)) return /^\s*\{\s*"/.test(line);
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

function hasRequest(line: Uint8Array, kernel: Kernel): boolean {
  if (!line.includes(Byte.QUOTE)) return false;
  return withCells(kernel.module, (cells) => {
    // Between spaces even if the line has tabs.
    cells.search.load(line.map((byte) => (byte === Byte.TAB ? Byte.SPACE : byte)));
    const fields = storeColumns(cells, { separator: '', columns: [REQUEST], queries: [] });
    cells.search.start({ format: LOG, fields, cellsARecord: 1, separator: '', ends: TEXT_ENDS, reading: 0 });
    cells.find(0);
    return cells.next(CellFlag.PRESENT) < cells.count;
  });
}

/** The first line that is not empty. Nothing if it has not all come. */
function firstLine({ bytes, ended }: Pick<Head, 'bytes' | 'ended'>): Uint8Array | undefined {
  const head = bytes.subarray(0, JUDGED_BYTES);
  let start = 0;
  while (isLineEnd(head[start])) start++;
  const end = lineEnd(head, start);
  return end < head.length || ended || end === JUDGED_BYTES ? head.subarray(start, end) : undefined;
}

function byFirstLine(line: Uint8Array, length: number, kernel: Kernel): Choice {
  const text = fromUtf8(line);
  if (isJsonObject(text, length > line.length && line.length > JUDGED_BYTES / 2))
    return { format: 'jsonl', chosenBy: 'first line' };
  if (/^#(?:Version|Software|Fields):/.test(text)) return { format: 'log' };
  return hasRequest(line, kernel) ? { format: 'log', chosenBy: 'first line' } : {};
}

function byName({ records }: InputJob, source: string): string | undefined {
  const kind = kindOfFile(source) ?? '';
  const named = Object.keys(BY_NAME).find((format) => BY_NAME[format]?.split(' ').includes(kind));
  if (named === 'csv' || named === 'tsv') return named;
  if (records.separator !== undefined) return 'lines';
  // Of the documents, only JSON can have fields.
  return named === 'text' && records.fields.length > 0 && kind !== 'json' ? undefined : named;
}

/** A job that takes each line whole would ruin an input whose name says that it has a structure. */
function refuseStructure(job: InputJob, named: string, line: Uint8Array, context: Context): void {
  const bare = fromUtf8(line).replace(/"[^"]*"/g, '');
  if (named === 'csv' ? !/[,;\t]/.test(bare) : named === 'tsv' && !bare.includes('\t')) return;
  const [format, field] = optionNames(job.spelling, 'format', 'field');
  const remedy =
    job.command === 'build'
      ? 'name a field in the template,'
      : `give ${field} for one field, ${format} text for its URLs,`;
  const what = named === 'text' || named === 'jsonl' ? 'JSON or a document' : 'a table';
  context.report(
    'needs-format',
    WHOLE_INPUT,
    `its name says that it is ${what}, and not a list; ${remedy} or ${format} lines for each whole line`,
  );
}

/** A job that needs records would ruin a document, unless that is JSON Lines. Nothing if it needs more bytes. */
function asJsonLines(job: InputJob, head: Omit<Head, 'reading'>, kernel: Kernel): Choice | undefined {
  const line = job.needsRecords ? firstLine(head) : NO_DATA;
  const remedy = `get url lists its URLs, jq -c '.[]' splits an array of JSON, and ${optionName(job.spelling, 'format')} lines takes each line`;
  if (line?.length && byFirstLine(line, head.bytes.length, kernel).format !== 'jsonl')
    head.context.report(
      'needs-format',
      WHOLE_INPUT,
      `its name says that it is a document, which has no records; ${remedy}`,
    );
  return line && { format: 'jsonl', chosenBy: 'name' };
}

/** Nothing if it needs more bytes. */
function choose(job: InputJob, head: Omit<Head, 'reading'>, kernel: Kernel): Choice | undefined {
  const { format, fields } = job.records;
  const named = format ? undefined : byName(job, head.context.state.source);
  const isTable = named === 'csv' || named === 'tsv' || named === 'lines';
  if (job.takes === 'whole lines') {
    const line = isTable ? firstLine(head) : NO_DATA;
    if (line && named && named !== 'lines' && !(named === 'tsv' && fields.length > 0))
      refuseStructure(job, named, line, head.context);
    return line && {};
  }
  if (job.masks && !format && !isTable && fields.length === 0) return { format: 'text' };
  if (named === 'tsv') return { separator: job.records.separator ?? '\t' };
  if (format || named === 'lines') return {};
  if (named === 'text' && (job.needsRecords || fields.length > 0)) return asJsonLines(job, head, kernel);
  if (named) return { format: named as Records['format'], chosenBy: 'name' };
  const line = firstLine(head);
  return line && byFirstLine(line, head.bytes.length, kernel);
}

/** Gives a job that names no field the fields that it takes in a format. */
function withFields(records: Records, { takes }: InputJob): Records {
  if (records.fields.length > 0 || records.format === 'text') return records;
  if (takes === 'whole records' && !isTable(records)) return { ...records, format: undefined };
  if (takes !== 'one field' || !(hasCells(records) || records.others)) return records;
  return { ...records, fields: [URL_FIELD] };
}

export const decodes = (job: InputJob): boolean => job.command === 'decode' || (job.steps ?? []).some(decodes);

/** `codecFor` gives the job's codec for records whose format is known. */
export function choosingCodec<Job extends InputJob>(job: Job, kernel: Kernel, codecFor: (job: Job) => Codec): Codec {
  const codecs = new Map<string, Codec>();
  /** It is asked for several times for each piece, nearly always with the very same choice. */
  let latest: { choice: Choice; codec: Codec } | undefined;
  function codecOf({
    choice = job.masks && !hasCells(job.records) && !job.records.format ? { format: 'text' } : {},
  }: Pick<State, 'choice'>): Codec {
    if (latest?.choice === choice) return latest.codec;
    const key = JSON.stringify(choice);
    const codec =
      codecs.get(key) ??
      codecFor({ ...job, records: withFields({ ...job.records, ...choice }, job), choosesFormat: false });
    codecs.set(key, codec);
    latest = { choice, codec };
    return codec;
  }
  if (!job.choosesFormat) return codecOf({ choice: {} });
  return {
    ...codecOf({}),
    open(bytes, ended, context) {
      let choice = choose(job, { bytes, ended, context }, kernel);
      if (!choice) return undefined;
      // A spreadsheet takes each text between tabs for a cell.
      if (
        decodes(job) &&
        kindOfFile(job.outputName ?? context.state.source) === 'tsv' &&
        isLines({ ...job.records, ...choice })
      )
        choice = { ...choice, separator: job.records.separator ?? '\t', isSheet: true };
      context.state = { ...context.state, choice };
      const { open } = codecOf(context.state);
      if (open) return open(bytes, ended, context);
      context.state = { ...context.state, layout: numberedLayout([]) };
      return 0;
    },
    cuttingAt: (state) => codecOf(state).cutting,
    between: (bytes, role, state) => outputBetween(codecOf(state), bytes, role, state),
    finish: (context) => codecOf(context.state).finish?.(context),
    code: (piece, context) => codecOf(context.state).code(piece, context),
  };
}

/** For `--stats`: how an input was read. */
export function describeChoice({ records }: InputJob, { choice, layout }: State): string {
  const { format = 'lines', separator = layout?.separator } = { ...records, ...choice };
  const between = separator && separator !== '\0' ? `, between ${quote(separator)}` : '';
  const field = layout?.urlField === undefined ? '' : `, the field ${quote(layout.urlField)}`;
  return `format ${format}${between}${layout?.header === undefined ? '' : ', with a header'}${field}`;
}
