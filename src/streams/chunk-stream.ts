// Codes a text file that comes in chunks: what stands behind web streams, which have no threads.

import { owesBom, type Plugins, settledWith } from '../engine/codec.js';
import { type Collector, type Command, NO_COLLECTOR, type Summary } from '../engine/command.js';
import { Feeder } from '../engine/feeder.js';
import { startOfInput } from '../engine/place.js';
import type { UrlmillError } from '../errors/errors.js';
import { errorOf, type Fault, WarningLog } from '../errors/faults.js';
import { BYTE_ORDER_MARK, ByteList, copyOf, expectBytes, NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { sharedKernel } from '../kernel/kernel.js';
import type { InputJob } from '../options/input.js';
import { OptionReader } from '../options/reader.js';
import { type Converter, textStart, utf8Converter } from './saved-text.js';
import { sniff } from './sniff.js';

export const STREAM_OPTIONS = ['bom', 'onWarning'] as const;

export class ChunkStream {
  readonly job: InputJob;
  /** The first bytes, until they tell how the file was saved. */
  private readonly head = new ByteList();
  private convert: Converter | undefined;
  private readonly feeder: Feeder;
  private readonly collector: Collector;
  private readonly log: WarningLog | undefined;
  private readonly onWarning: ((warning: UrlmillError) => void) | undefined;
  private readonly untold: Fault[] = [];
  /** Whether a byte-order mark is to go before the first output. Nothing leaves that to the input. */
  private bom: boolean | undefined;

  constructor(
    command: Command,
    reader: OptionReader<string>,
    private readonly plugins: Plugins,
  ) {
    const job = (this.job = command.read(reader, 'text', plugins));
    this.bom = reader.boolean('bom');
    const kernel = sharedKernel(plugins.module());
    this.onWarning = reader.callback('onWarning');
    this.log = this.onWarning && new WarningLog((fault) => this.untold.push(fault));
    const codec = command.codec(job, kernel, plugins);
    this.feeder = new Feeder(codec, kernel, job, this.log);
    this.collector = command.collector?.(job, kernel) ?? NO_COLLECTOR;
  }

  private textsOf(chunk: Uint8Array, last: boolean): Iterable<Uint8Array> {
    if (this.convert) return this.convert(chunk, last);
    const isFirst = this.head.length === 0;
    if (!isFirst) this.head.append(chunk);
    const head = isFirst ? chunk : this.head.bytes;
    const saved = sniff(head, last, this.job);
    if (!saved && isFirst) this.head.append(chunk);
    if (!saved) return [];
    this.convert = utf8Converter(saved, this.job, this.plugins, (fault) => this.feeder.raise(fault));
    this.feeder.resume(startOfInput(textStart(saved), { isPipe: true, hadBom: saved.bomLength > 0 }));
    return this.convert(head.subarray(saved.bomLength), last);
  }

  /** Outputs are the caller's own. */
  *write(chunk: Uint8Array, last: boolean): Generator<Uint8Array<ArrayBuffer>, undefined> {
    for (const text of this.textsOf(chunk, last)) yield* this.feed(text, false);
    if (last) {
      yield* this.feed(NO_DATA, true);
      this.feeder.finish();
      this.log?.finish();
      if (this.collector.summary) yield* this.sumUp(this.collector.summary);
      yield* this.start();
    }
    this.tell();
  }

  private start(): Uint8Array<ArrayBuffer>[] {
    const isOwed = this.bom ?? owesBom(this.feeder.place.state);
    this.bom = false;
    return isOwed ? [copyOf(toUtf8(BYTE_ORDER_MARK))] : [];
  }

  private *sumUp(summary: Summary): Generator<Uint8Array<ArrayBuffer>, undefined> {
    const { separator } = settledWith(this.feeder.place.state);
    yield* this.copies([summary.header(separator)]);
    for (const rounds = summary.rounds(); !rounds.next().done;)
      for (let share; (share = summary.nextShare(separator));) yield* this.copies(share);
    if (this.onWarning) summary.warn(this.onWarning);
  }

  private *feed(text: Uint8Array, last: boolean): Generator<Uint8Array<ArrayBuffer>, undefined> {
    for (const output of this.feeder.write(text, last)) yield* this.copies(this.collector.take(output));
  }

  private *copies(outputs: Iterable<Uint8Array>): Generator<Uint8Array<ArrayBuffer>, undefined> {
    for (const output of outputs) {
      const copy = copyOf(output);
      this.tell();
      if (copy.length > 0) yield* [...this.start(), copy];
    }
  }

  /** The callback may use the shared kernel, so it runs only once the output has been copied out. */
  private tell(): void {
    for (const fault of this.untold.splice(0)) this.onWarning?.(errorOf(fault));
  }
}

export function createWebStream(
  command: Command,
  options: unknown,
  plugins: Plugins,
): TransformStream<Uint8Array, Uint8Array<ArrayBuffer>> {
  const stream = new ChunkStream(command, new OptionReader(options, [...command.options, ...STREAM_OPTIONS]), plugins);
  return new TransformStream({
    transform(chunk: unknown, controller) {
      expectBytes('a chunk', chunk);
      for (const output of stream.write(chunk, false)) controller.enqueue(output);
    },
    flush(controller) {
      for (const output of stream.write(NO_DATA, true)) controller.enqueue(output);
    },
  });
}
