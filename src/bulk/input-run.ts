// Takes one input from its first byte to its last: in shards if it is UTF-8 as it stands, otherwise
// as a stream on the main thread.

import { Unpacker } from '../compression/gzip.js';
import { readSome } from '../io/descriptor.js';
import type { Input } from '../io/input.js';
import { UTF8 } from '../job/job.js';
import { NO_DATA, toUtf8 } from '../kernel/bytes.js';
import { PIECE_BYTES } from '../kernel/kernel.js';
import { SAMPLE_BYTES, type Saved, sniff } from '../stream/sniff.js';
import { TextStream } from '../stream/text-stream.js';
import { Relay } from '../threads/relay.js';
import { type InputSetting, ShardRun } from './shard-run.js';

export class InputRun {
  private shards: ShardRun | undefined;
  private readonly streamed = { read: 0, produced: 0 };

  constructor(private readonly setting: InputSetting) {}

  get bytesRead(): number {
    return this.shards?.relay.place.offset ?? this.streamed.read;
  }

  /** Before any compression. */
  get bytesProduced(): number {
    return this.shards?.relay.bytesWritten ?? this.streamed.produced;
  }

  /** Call at each of the main thread's pauses. */
  attend(): void {
    this.shards?.attend();
  }

  async codeText(text: string): Promise<void> {
    const bytes = toUtf8(text);
    this.streamed.read = bytes.length;
    const stream = this.textStream();
    stream.skipSniffing();
    await this.write(stream.write(bytes, true));
  }

  /** Returns whether the input's last line lacks its end. */
  async codeInput(input: Input): Promise<boolean> {
    const { job, kernel, pacer } = this.setting;
    const sample = new Uint8Array(SAMPLE_BYTES);
    let saved: Saved | undefined;
    let ended = false;
    while (!(saved = sniff(sample.subarray(0, this.streamed.read), ended, job))) {
      const length = await readSome(input, sample.subarray(this.streamed.read), pacer);
      this.streamed.read += length;
      ended = length === 0;
    }
    const head = sample.subarray(0, this.streamed.read);
    // A terminal that has given its end of file would wait for more if it were read again.
    if (saved.encoding !== UTF8 || ended) return this.codeStream(input, head, ended);
    const relay = Relay.create(head.subarray(saved.markLength), saved.markLength, kernel.pieceBytes);
    this.shards = new ShardRun(this.setting, input, relay);
    return this.shards.run();
  }

  private textStream(): TextStream {
    const { codec, kernel, job, plugins, warn } = this.setting;
    return new TextStream(codec, kernel, job, plugins, warn);
  }

  private async write(outputs: Iterable<Uint8Array>): Promise<void> {
    for (const output of outputs) {
      await this.setting.sink.write(output);
      this.streamed.produced += output.length;
    }
  }

  private async codeStream(input: Input, head: Uint8Array, ended: boolean): Promise<boolean> {
    const { pacer } = this.setting;
    const stream = this.textStream();
    const unpacker = new Unpacker();
    const buffer = new Uint8Array(PIECE_BYTES);
    try {
      for (let chunk = head, last = ended; ; last = chunk.length === 0) {
        for await (const bytes of unpacker.write(chunk, last)) {
          await this.write(stream.write(bytes, false));
          await pacer.breathe();
        }
        if (last) break;
        chunk = buffer.subarray(0, await readSome(input, buffer, pacer));
        this.streamed.read += chunk.length;
      }
    } finally {
      unpacker.close();
    }
    await this.write(stream.write(NO_DATA, true));
    return stream.lineIsOpen;
  }
}
