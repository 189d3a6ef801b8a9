// Standard input, output and error belong to other programs too. Node.js makes a pipe among them
// non-blocking as soon as anything looks at `process.stdout` or its kin, and the others then get EAGAIN.

import type { Readable, Writable } from 'node:stream';
import type { WriteStream } from 'node:tty';
import { fs } from './built-ins.js';

const STREAMS = [
  ['stdout', 1],
  ['stderr', 2],
] as const;

// These modules are slow to load and seldom needed.
const streams = (): typeof import('node:stream') => process.getBuiltinModule('node:stream');
const tty = (): typeof import('node:tty') => process.getBuiltinModule('node:tty');

function standIn(fd: number): Writable {
  return new (streams().Writable)({
    write(chunk: Uint8Array, _encoding, done) {
      fs.writeFileSync(fd, chunk);
      done();
    },
  });
}

/**
 * Puts plain writers in place of `process.stdout` and `process.stderr`, at which Node.js looks whenever a
 * worker starts or a socket closes. Returns the function that undoes this.
 */
export function shieldStandardStreams(): () => void {
  // Bun would make the streams just to describe them.
  if ('bun' in process.versions) return () => undefined;
  const undo = STREAMS.map(([name, fd]) => {
    const original = Object.getOwnPropertyDescriptor(process, name);
    if (!original?.configurable) return undefined;
    let stream: Writable | undefined;
    Object.defineProperty(process, name, { configurable: true, get: () => (stream ??= standIn(fd)) });
    return () => Object.defineProperty(process, name, original);
  });
  return () => undo.forEach((restore) => restore?.());
}

export function whileShielded<Result>(work: () => Result): Result {
  const unshield = shieldStandardStreams();
  try {
    return work();
  } finally {
    unshield();
  }
}

/** A socket closes at a time of its own, which in the library may be outside any shield. */
export function shieldClosing(socket: Readable | Writable): void {
  const destroy = socket._destroy.bind(socket);
  socket._destroy = (error, done) => whileShielded(() => destroy(error, done));
}

export function isTerminal(fd: number): boolean {
  return fs.fstatSync(fd).isCharacterDevice() && tty().isatty(fd);
}

const terminals = new Map<number, WriteStream>();

export function terminalStream(fd: number): WriteStream {
  const stream = terminals.get(fd) ?? new (tty().WriteStream)(fd);
  terminals.set(fd, stream);
  return stream;
}
