// Codes a file that has been read whole. For one of a few KiB, setting up a run would take longer than the work does.
import { Feeder } from '../../engine/feeder.js';
import { startOfInput } from '../../engine/place.js';
import { errorOf, WarningLog } from '../../errors/faults.js';
import { visible } from '../../errors/quote.js';
import { describeChoice } from '../../formats/choice.js';
import { BYTE_ORDER_MARK, ByteList } from '../../kernel/bytes.js';
import { textStart } from '../../streams/saved-text.js';
import type { Saved } from '../../streams/sniff.js';
import type { RunOutcome, RunRequest } from '../run.js';
import { inInput } from '../system/errors.js';
import type { ThreadContext } from '../threads/thread-context.js';

/** Output is gathered up to this length, so that a file which does not change needs no temporary one. */
const GATHERED_BYTES = 4 * 1024 * 1024;

interface ShortFile extends Pick<RunRequest, 'bom' | 'onWarning' | 'onInput'> {
  name: string;
  /** Plain UTF-8. */
  bytes: Uint8Array;
  saved: Saved;
  /** It is first called once there is something to write. */
  write: (bytes: Uint8Array) => Promise<void>;
  /** Whether an output that equals the input is written. */
  writesUnchanged: boolean;
}

/** Each thread has one reusable buffer. */
const gathered = new WeakMap<ThreadContext, ByteList>();

export async function codeShortFile(file: ShortFile, thread: ThreadContext): Promise<RunOutcome> {
  const { name, bytes, saved, bom, onWarning } = file;
  const log = new WarningLog((fault) => onWarning?.(inInput(name, errorOf(fault))));
  const feeder = new Feeder(thread.codec, thread.kernel, thread.job, log);
  const output = gathered.get(thread) ?? new ByteList();
  let bytesWritten = 0;
  async function flush(): Promise<void> {
    await file.write(output.bytes);
    bytesWritten += output.length;
    output.length = 0;
  }
  gathered.set(thread, output);
  output.length = 0;
  if (bom ?? saved.bomLength > 0) output.appendText(BYTE_ORDER_MARK);
  feeder.resume(startOfInput(textStart(saved), { source: visible(name) }));
  try {
    for (const part of feeder.write(bytes.subarray(saved.bomLength), true)) {
      output.append(part);
      if (output.length > GATHERED_BYTES) await flush();
    }
    log.finish();
    feeder.finish();
  } catch (error) {
    throw inInput(name, error);
  }
  const choice = describeChoice(thread.job, feeder.place.state);
  file.onInput?.({ choice, textBytes: bytes.length, ...feeder.records });
  const hasChanged = feeder.place.state.hasChanged === true;
  if (hasChanged || file.writesUnchanged) await flush();
  return {
    bytesRead: bytes.length,
    bytesWritten,
    last: { saved, hasChanged, unseen: feeder.place.state.layout?.unseen },
  };
}
