// The map of `rewrite`, as the kernel takes it: a line with each key, and after that one with a tab and its target.
import { KeyForm } from '../../../assembly/commands/contract.js';
import { Byte } from '../../../assembly/contract.js';
import { usageError } from '../../errors/errors.js';
import { quote } from '../../errors/quote.js';
import { ByteList, fromUtf8, NO_DATA } from '../../kernel/bytes.js';
import { AN_ADDRESS, asTarget, isAddress, keyOf } from './address.js';

export interface MapLines {
  lines: Uint8Array;
  count: number;
  /** A bit for each `KeyForm` that it has. */
  forms: number;
}

const MOST_MAP_BYTES = 512 * 1024 * 1024;
const FNV_PRIME = 0x01000193;

/** A `Map` of a million strings would take more memory than their text does, so this finds repeated keys in a table of places. */
export class UrlMap {
  private room = NO_DATA;
  private count = 0;
  private forms = 0;
  /** Two words for each entry: the hash of its key, and the place after its start. */
  private slots = new Int32Array(2 * 1024);
  private readonly seed = Math.floor(Math.random() * 2 ** 31);

  constructor(private readonly text = new ByteList()) {}

  get lines(): MapLines {
    return { lines: this.room, count: this.count, forms: this.forms };
  }

  private lineAt(at: number): string {
    return fromUtf8(this.room.slice(at, this.room.indexOf(Byte.LF, at)));
  }

  /** The slot that has the key which starts at `at`, or the free one that would get it. */
  private slotFor(hash: number, at?: number): number {
    const { slots } = this;
    let slot = (2 * (hash ^ (hash >>> 15))) & (slots.length - 1);
    while (
      slots[slot + 1] &&
      (slots[slot] !== hash || at === undefined || this.lineAt((slots[slot + 1] as number) - 1) !== this.lineAt(at))
    )
      slot = (slot + 2) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) {
      if (!old[slot + 1]) continue;
      const free = this.slotFor(old[slot] as number);
      this.slots[free] = old[slot] as number;
      this.slots[free + 1] = old[slot + 1] as number;
    }
  }

  /** Returns the end of the entry that starts at `start`. */
  private index(start: number): number {
    const { room } = this;
    let [at, hash, tail] = [start, this.seed, 0];
    for (let byte; (byte = room[at++] as number) !== Byte.LF; hash = Math.imul(hash ^ byte, FNV_PRIME)) {
      if (byte === Byte.HASH) tail |= KeyForm.WITH_FRAGMENT;
      else if (byte === Byte.QUESTION && !tail) tail = KeyForm.WITH_QUERY;
    }
    const slot = this.slotFor(hash, start);
    const earlier = this.slots[slot + 1] as number;
    const [other, target] = earlier ? [this.lineAt(room.indexOf(Byte.TAB, earlier) + 1), this.lineAt(at + 1)] : [];
    if (other !== target)
      throw usageError(
        `${quote(this.lineAt(start).replace(/(?<!^)\/(?=[?#]|$)/, ''))} has two targets, ${quote(other)} and ${quote(target)}`,
      );
    this.slots[slot] = hash;
    this.slots[slot + 1] = start + 1;
    this.forms |=
      1 <<
      (tail |
        (room[start] !== Byte.SLASH
          ? KeyForm.FROM_SCHEME
          : room[start + 1] === Byte.SLASH
            ? KeyForm.FROM_HOST
            : KeyForm.FROM_PATH));
    if (++this.count > 0.375 * this.slots.length) this.grow();
    while (room[at++] !== Byte.LF);
    return at;
  }

  /** Takes entries as the kernel has them. */
  addEntries(text: string): void {
    let at = this.text.length;
    if (at + text.length > MOST_MAP_BYTES) throw usageError('a map may have 512 MiB');
    this.text.appendText(text);
    for (this.room = this.text.bytes; at < this.room.length;) at = this.index(at);
  }

  add(from: string, to: string): void {
    const entry = keyOf(from);
    if (!entry || !isAddress(to)) throw usageError(`${quote(entry ? to : from)} is no URL of the form ${AN_ADDRESS}`);
    this.addEntries(`${entry.key}\n\t${asTarget(to)}\n`);
  }
}
