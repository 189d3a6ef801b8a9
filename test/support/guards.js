// A kernel whose every buffer is followed by guard bytes, which are checked after every call. The last buffer is only
// ever as long as its writer has reserved, so a write that was not reserved is seen however much memory there is.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { Arena } from '../../src/kernel/arena.ts';
import { ROOT } from './process.js';

const GUARD = Buffer.alloc(256, 0xa5);
const { Instance } = WebAssembly;

/** The names of the functions that have run so. */
export const calledUnderGuard = new Set();

class Guards {
  /** Their addresses. That of the last buffer moves as the buffer grows. */
  fixed = [];
  moving = undefined;
  arena = undefined;
  isRunning = false;

  constructor(module, imports) {
    this.extendRoom = imports.room.extendRoom;
    this.wasm = new Instance(module, { ...imports, room: { extendRoom: (end) => this.moveTo(end) } }).exports;
  }

  bytesAt(at) {
    return Buffer.from(this.wasm.memory.buffer, at, GUARD.length);
  }

  check(at) {
    if (at !== undefined && !this.bytesAt(at).equals(GUARD)) throw new Error(`the guard at ${at} was overwritten`);
  }

  moveTo(end) {
    this.check(this.moving);
    this.extendRoom(end + GUARD.length);
    this.moving = end + this.wasm.PADDING.value;
    this.bytesAt(this.moving).set(GUARD);
    return end;
  }

  call(run, args) {
    // A call from a callback runs under its caller's guards, since a new one would lie on the caller's output.
    if (this.isRunning) return run(...args);
    const { arena } = this;
    this.fixed = this.fixed.filter((at) => at < arena.free);
    this.moving = undefined;
    // `setResult` is given a result that JavaScript has just written.
    const written = run === this.wasm.setResult ? args[2] : (arena?.resultsEnd ?? 0);
    this.wasm.roomEnd.value = arena ? this.moveTo(Math.max(arena.free, written)) : 0;
    this.isRunning = true;
    try {
      const result = run(...args);
      for (const at of [...this.fixed, this.moving]) this.check(at);
      return result;
    } finally {
      this.isRunning = false;
    }
  }
}

/** Gives a module of the whole kernel whose instances are guarded until the test ends. */
export function guardedModule() {
  const module = new WebAssembly.Module(readFileSync(join(ROOT, 'build/full.wasm')));
  const guardsOf = new WeakMap();
  const { allot } = Arena.prototype;
  vi.spyOn(WebAssembly, 'Instance').mockImplementation(function (given, imports) {
    if (given !== module) return new Instance(given, imports);
    const guards = new Guards(module, imports);
    const wrap = (name, value) =>
      typeof value === 'function' ? (...args) => calledUnderGuard.add(name) && guards.call(value, args) : value;
    const exports = Object.fromEntries(Object.entries(guards.wasm).map(([name, value]) => [name, wrap(name, value)]));
    guardsOf.set(exports, guards);
    return { exports };
  });
  Arena.prototype.allot = function (size) {
    const guards = guardsOf.get(this.wasm);
    if (!guards) return allot.call(this, size);
    guards.arena = this;
    guards.fixed = guards.fixed.filter((at) => at < this.free);
    const at = allot.call(this, size + GUARD.length);
    guards.fixed.push(at + size + this.padding);
    guards.bytesAt(guards.fixed.at(-1)).set(GUARD);
    return at;
  };
  onTestFinished(() => {
    Arena.prototype.allot = allot;
    vi.restoreAllMocks();
  });
  return module;
}
