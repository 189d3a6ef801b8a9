// A system program that works for us. It gets data on its descriptors, and no name of a file.

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { UrlmillError } from '../../errors/errors.js';
import { platform } from '../platform/platform.js';
import { IS_NODE } from '../system/built-ins.js';
import { shieldClosing } from '../system/standard-streams.js';
import { codeOf } from '../system/errors.js';
import type { Compression } from '../../streams/sniff.js';
import type { Chunks } from './chunk-queue.js';
import { DATA_AFTER_END } from './chunk-queue.js';

export type Program = Exclude<Compression, 'gzip'>;

/** Variables from which the programs would take further options. */
const OPTION_VARIABLES = /^(?:XZ_|BZIP|ZSTD_)/;
const MOST_COMPLAINT_UNITS = 1000;

function cannotRun(program: Program, code = 'ENOEXEC'): UrlmillError {
  const remedy = `install it, as with "${platform.installCommand(program)}"`;
  const cause = code === 'ENOENT' ? `is not on the PATH; ${remedy}` : `could not be started (${code})`;
  return new UrlmillError(code, `${program} data needs the program ${program}, which ${cause}`);
}

/** The first line of what it said, without its own name and its word for standard input. */
function causeOf(complaint: string): string {
  const [line = ''] = complaint.trim().split('\n');
  return line.replace(/^(?:[\w.]+: )?(?:(?:\/\*stdin\*\\|\(stdin\)) ?: )?/, '').trim();
}

export class Helper {
  readonly stdout: Readable;
  /** Those that `feed` has given it. */
  bytesFed = 0;
  private readonly ended: Promise<unknown>;
  private complaint = '';

  /** It reads the descriptor, or without one what `feed` gives it. */
  static async start(program: Program, args: string[], input: number | 'pipe' = 'pipe'): Promise<Helper> {
    const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !OPTION_VARIABLES.test(key)));
    const path = platform.findProgram(program);
    if (path === undefined) throw cannotRun(program, 'ENOENT');
    try {
      const child = spawn(path, args, {
        stdio: [input, 'pipe', 'pipe'],
        env: { ...env, LC_ALL: 'C' },
        windowsHide: true,
      });
      // This takes no round of the event loop, so nothing of its output has been read when it is over.
      await once(child, 'spawn');
      return new Helper(program, child);
    } catch (error) {
      throw cannotRun(program, codeOf(error));
    }
  }

  private constructor(
    private readonly program: Program,
    private readonly child: ChildProcess,
  ) {
    for (const socket of child.stdio) if (socket) shieldClosing(socket);
    const stderr = child.stderr as Readable;
    this.stdout = child.stdout as Readable;
    this.ended = Promise.all([once(child, 'exit'), once(stderr, 'close')]);
    stderr.on(
      'data',
      (data: Buffer) => (this.complaint = (this.complaint + data.toString()).slice(0, MOST_COMPLAINT_UNITS)),
    );
    // If it stops reading, its exit says why.
    child.stdin?.on('error', () => undefined);
  }

  async feed(input: Chunks): Promise<void> {
    const stdin = this.child.stdin as Writable;
    for await (const chunk of input) {
      if (await new Promise((resolve) => stdin.write(chunk, resolve))) break;
      this.bytesFed += chunk.length;
    }
    stdin.end();
  }

  /**
   * The descriptor of its output, which is then no longer read as a stream: that costs as much as zstd's own
   * work. Nothing where the runtime does not give it away.
   */
  takeOutput(): number | undefined {
    // Other runtimes imitate the handle, but its number is no descriptor there.
    if (!IS_NODE) return undefined;
    const { _handle: handle } = this.stdout as { _handle?: { fd?: number; readStop?(): void } };
    if (!handle?.readStop || (handle.fd ?? -1) < 0) return undefined;
    handle.readStop();
    return handle.fd;
  }

  /** Once it has ended: what it found wrong, if anything. */
  async verdict(): Promise<string | undefined> {
    await this.ended;
    const { exitCode, signalCode } = this.child;
    if (signalCode) throw new UrlmillError('worker-failed', `the program ${this.program} was ended by ${signalCode}`);
    if (exitCode !== 0) return causeOf(this.complaint) || `exit ${String(exitCode)}`;
    // bzip2 ignores data after its last stream with no more than a word.
    return this.program === 'bzip2' && this.complaint.includes('trailing garbage') ? DATA_AFTER_END : undefined;
  }

  async close(): Promise<void> {
    this.child.kill('SIGKILL');
    for (const stream of this.child.stdio) stream?.destroy();
    await this.ended;
  }
}
