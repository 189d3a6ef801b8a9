// Tells the kernel which items to read, and decodes those that it cannot. The rules are in assembly/items/.

import { PATH } from '../../assembly/coding/contract.js';
import { Byte, CellFault } from '../../assembly/contract.js';
import { Reading } from '../../assembly/formats/contract.js';
import { Item, ItemKind, ItemSettings } from '../../assembly/items/contract.js';
import { Charset } from '../coding/charsets/charset.js';
import { createCodec } from '../coding/create-codec.js';
import { STRUCTURE } from '../coding/decoder.js';
import type { CodingJob } from '../coding/job.js';
import { passesOf, storePasses } from '../coding/passes.js';
import { controls } from '../coding/sets.js';
import { type Context, contextWithin, type Plugins } from '../engine/codec.js';
import type { Workload } from '../engine/command.js';
import { slotIn } from '../formats/format.js';
import { readingOf, shapeWarnings } from '../formats/shapes.js';
import type { CellWarning, PieceWork, Step } from '../formats/step.js';
import type { Callback } from '../kernel/arena.js';
import { asciiSet } from '../kernel/ascii-set.js';
import { fromLatin1, toLatin1, toUtf8 } from '../kernel/bytes.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Fields } from '../kernel/struct.js';
import { UTF8 } from '../options/charsets.js';
import { indexOfField, type InputJob, withAllFields } from '../options/input.js';
import { optionName } from '../options/reader.js';
import { firstBytesOf } from '../urls/pairs.js';
import { lowered } from '../urls/rules.js';
import { hostMappers } from './hosts.js';
import { type ChosenItem, fieldOf, hasNoCase, isField, type ItemJob } from './items.js';
import { storeSuffixes } from './suffixes.js';

const MADE_OF_PATHS = [ItemKind.PATH, ItemKind.ROUTE, ItemKind.EXTENSION];
const MADE_OF_PAIRS = [ItemKind.PARAM, ItemKind.NAMES, ItemKind.NAME, ItemKind.VALUE];

/** How an item is decoded, if it is one that is. Controls stay escaped, so that a row stays a row. */
function decodingOf(
  { kind }: ChosenItem,
  { decoding, isExact, key }: InputJob & ItemJob & { key?: Uint8Array },
): CodingJob | undefined {
  if (!decoding || ![...MADE_OF_PATHS, ...MADE_OF_PAIRS, ItemKind.FRAGMENT].includes(kind)) return undefined;
  const structure = MADE_OF_PATHS.includes(kind) ? (STRUCTURE[PATH] ?? '') : kind === ItemKind.NAMES ? '&' : '';
  return {
    ...decoding,
    // Fingerprints are made of bytes.
    isExact: isExact || !!key,
    kept: asciiSet(controls() + structure),
    plus: MADE_OF_PAIRS.includes(kind),
  };
}

/** A name counts as it is once decoded, and so is compared in the charset of the escapes. It has a character for each byte. */
function nameOf({ name }: ChosenItem, { charset, ignoreCase }: ItemJob, plugins: Plugins): string {
  const { parts = [] } = charset === UTF8 ? {} : new Charset(charset, plugins.charsets).encode(name);
  const bytes = fromLatin1(parts.length === 1 ? (parts[0] as Uint8Array) : toUtf8(name));
  return ignoreCase ? lowered(bytes) : bytes;
}

function numberWarning({ spelling }: InputJob): CellWarning {
  const reason = `the field is a number, which is no URL and has no items; the item field:NAME gives its text, and ${optionName(spelling, 'field')} is for the URL`;
  return { fault: CellFault.IS_NUMBER, code: 'json-number', unit: 'value', reason: () => reason };
}

type Decoder = (text: Uint8Array, context: Context) => Uint8Array;

/** For fingerprints. Each `%` that is data is written `%25`, so that it differs from an escape that is kept. */
function distinctDecoder(job: CodingJob, decoderFor: (job: CodingJob) => Decoder): Decoder {
  const earlier = job.rounds > 1 && decoderFor({ ...job, rounds: job.untilStable ? job.rounds : job.rounds - 1 });
  const last = decoderFor({
    ...job,
    rounds: 1,
    untilStable: false,
    plus: job.plus && !earlier,
    kept: asciiSet('%', '', job.kept),
  });
  return (text, context) =>
    last(toLatin1(fromLatin1(earlier ? earlier(text, context) : text).replace(/%(?![\da-f]{2})/gi, '%25')), context);
}

export class ItemReader {
  /** What a step on these items starts from. */
  readonly step: Omit<Step, 'begin'>;
  private readonly items: (ChosenItem & { decoding: CodingJob | undefined; decoder: Decoder | undefined })[];
  private readonly needsSuffixes: boolean;
  private readonly hostMappers = hostMappers();

  /** With a `key`, they are read for fingerprints. */
  constructor(
    private readonly job: InputJob & ItemJob & { key?: Uint8Array },
    kernel: Kernel,
    plugins: Plugins,
  ) {
    function decoderFor(decoding: CodingJob): Decoder {
      const codec = createCodec(decoding, kernel, plugins);
      return (text, context) => codec.code(text, context);
    }
    this.items = job.items.map((item) => {
      const decoding = decodingOf(item, job);
      const decoder = decoding && (job.key ? distinctDecoder(decoding, decoderFor) : decoderFor(decoding));
      return { ...item, name: isField(item) ? item.name : nameOf(item, job, plugins), decoding, decoder };
    });
    this.needsSuffixes = job.items.some(({ kind }) => kind === ItemKind.DOMAIN);
    const readsUrls = !job.items.every(isField);
    this.step = {
      growth: 1,
      reading:
        (readsUrls ? readingOf(job, job.form) : Reading.FIRST_ONLY) |
        Reading.READS_SCALARS |
        Reading.READS_ESCAPES |
        (job.fallbackCharset ? Reading.TAKES_ANY_BYTES : 0),
      warnings: readsUrls ? [...shapeWarnings(job), numberWarning(job)] : [],
      ...(this.needsSuffixes && { prepare: (cells) => cells.keep(storeSuffixes) }),
    };
  }

  private callbackFor(decoder: Decoder, { cells, context }: PieceWork): Callback {
    const asWritten = this.job.spelling === 'flags' ? '--no-decode' : 'decode: false';
    let [cell, hasEscapes] = [0, false];
    // Raw bytes that are not UTF-8 have been reported already, at their exact place.
    const wants: Context['wants'] = (code) =>
      code !== 'malformed-escape' && (hasEscapes || code !== 'invalid-utf8') && context.wants(code);
    const within: Context = {
      ...contextWithin(context, () => 0, wants),
      report: (code, _index, reason, ...count) =>
        context.report(
          code,
          cells.start(cell),
          code === 'invalid-utf8' ? reason.replace(/, or use \S+ for its bytes$|$/, `, or use ${asWritten}`) : reason,
          ...count,
        ),
    };
    return (text, address) => {
      [cell, hasEscapes] = [cells.indexOf(address), text.includes(Byte.PERCENT)];
      return decoder(text, within);
    };
  }

  /** Returns the address of an `ItemSettings`. `fieldsOf` gives what the step needs of each item. */
  store(
    work: PieceWork,
    settings?: Fields<ItemSettings>,
    fieldsOf?: (item: ChosenItem, index: number) => Fields<Item>,
  ): number {
    const { cells, context } = work;
    const { job, items } = this;
    // What is not UTF-8 is the sign to use a fallback.
    const wants: Context['wants'] = (code) =>
      (code === 'invalid-utf8' && !!job.fallbackCharset) || (code !== 'malformed-escape' && context.wants(code));
    const structs = items.map((item, index) => ({
      kind: item.kind,
      slot: isField(item)
        ? slotIn(context.state.layout, indexOfField(withAllFields(job).records, fieldOf(item, job)))
        : 0,
      name: cells.storeSpans([toLatin1(item.name)]),
      firstBytes: cells.storeWords(firstBytesOf(job.ignoreCase ? [item.name, item.name.toUpperCase()] : [item.name])),
      pass: item.decoding ? storePasses(cells, passesOf(item.decoding, wants)) : 0,
      decoder: item.decoder ? cells.addCallbacks(this.callbackFor(item.decoder, work)) : 0,
      lowers:
        (job.decoding !== undefined && hasNoCase(item)) || item.kind === ItemKind.SITE || item.kind === ItemKind.KEY,
      ...fieldsOf?.(item, index),
    }));
    return cells.storeStructs(ItemSettings, [
      {
        search: cells.search.at,
        defaultScheme: cells.storeSpans([job.defaultScheme ?? '']),
        items: cells.storeStructs(Item, structs),
        itemCount: items.length,
        ignoresCase: job.ignoreCase,
        suffixes: this.needsSuffixes ? cells.keep(storeSuffixes) : 0,
        hostMapper: cells.addCallbacks(...this.hostMappers),
        hasCharset: job.charset !== UTF8,
        key: job.key ? cells.store(job.key) : 0,
        ...settings,
      },
    ]);
  }
}

export function rowsWorkload({ charset, fallbackCharset }: ItemJob): Workload {
  return charset !== UTF8 ? 'strings' : fallbackCharset ? 'varying' : 'cells';
}
